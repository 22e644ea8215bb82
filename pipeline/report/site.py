"""The report's files, and writing them."""

import io
from collections.abc import Iterator
from importlib.metadata import version
from importlib.resources import files
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.figure import Figure

from kcolor.bounds import literature
from kcolor.catalog.known import known_bounds
from kcolor.formats import to_json
from kcolor.model.checks import MAX_SEARCH_N
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.records import best_known
from kcolor.render.viewer import Link, viewer_html

from ..tuning.figures import anytime_figure, history_figure, importance_figure
from ..tuning.summary import StudySummary
from .bounds_figure import bounds_figure
from .manifest import replace_report
from .proofs import proof_pages
from .record import RecordRow
from .studies import Study, show_value, tuned_values_figure

_NS = range(2, MAX_SEARCH_N + 1)

File = tuple[str, str | bytes]  # a path within the report, and its content


def write_report(folder: Path, summaries: list[StudySummary]) -> None:
    """Write the site. It replaces an earlier report, and leaves every other file alone."""
    replace_report(folder, dict(_files(summaries)))


def _files(summaries: list[StudySummary]) -> Iterator[File]:
    pages = _pages()
    rows = [RecordRow(known_bounds(n), best_known(n)) for n in _NS]
    studies = [Study(list(group)) for _, group in groupby(summaries, lambda summary: summary.definition.name)]
    checker = files("kcolor.pipeline.report").joinpath("check.py").read_text("utf-8")
    yield "index.html", pages.get_template("index.html").render(rows=rows, studies=studies, checker=checker)
    yield "check.py", checker
    for page in proof_pages():
        yield page.name, pages.get_template("proof.html").render(page=page, proofs=proof_pages())
    yield "bounds.svg", _svg(bounds_figure(_NS))
    yield "bounds-paper.svg", _svg(bounds_figure(literature.PUBLISHED_LOWER))
    for row in rows:
        n = row.bounds.n
        back = Link(f"../index.html#n{n}", "The table of record")
        yield from _coloring_files(row.coloring, f"certificates/n{n:02}.json", f"viewer/n{n:02}.html", back)
    for study in studies:
        yield f"{study.folder}/index.html", pages.get_template("study.html").render(study=study)
        yield from ((f"{study.folder}/{name}", content) for name, content in _study_files(study))


def _study_files(study: Study) -> Iterator[File]:
    if study.settings:
        yield "tuned-values.svg", _svg(tuned_values_figure(study))
    for summary in study.summaries:
        stem = f"n{summary.definition.n:02}"
        if summary.best:
            back = Link(f"index.html#n{summary.definition.n}", "The study")
            yield from _coloring_files(summary.best, f"{stem}.json", f"{stem}.html", back)
        if summary.arms:
            yield f"{stem}-anytime.svg", _small_svg(anytime_figure(summary))
        if summary.trials:
            yield f"{stem}-history.svg", _small_svg(history_figure(summary))
        if summary.importances:
            yield f"{stem}-importances.svg", _small_svg(importance_figure(summary))


def _coloring_files(coloring: Coloring, certificate: str, viewer: str, back: Link) -> Iterator[File]:
    if not verify(coloring):
        raise RuntimeError(f"the colouring for {certificate} is invalid")
    yield certificate, to_json(coloring)
    yield viewer, viewer_html(coloring, back=back)


def _pages() -> Environment:
    loader = PackageLoader("kcolor.pipeline.report", "pages")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.globals.update(version=version("kcolor"), literature=literature)
    pages.filters["value"] = show_value
    return pages


def _small_svg(figure: Figure) -> bytes:
    """For a row of three, in which the text of a full-size figure could not be read."""
    figure.set_size_inches(4.6, 3.5)
    return _svg(figure)


def _svg(figure: Figure) -> bytes:
    file = io.BytesIO()
    with rc_context({"svg.hashsalt": "kcolor"}):  # with no date either, the same store gives the same bytes
        figure.savefig(file, format="svg", metadata={"Date": None})
    return file.getvalue()
