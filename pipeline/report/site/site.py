"""The report's files, and writing them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from kcolor import __version__
from kcolor.api.known import KnownBounds, best_known, best_record, bounds_of, known_bounds
from kcolor.bounds import literature
from kcolor.bounds.literature import best_of_others
from kcolor.io import to_json
from kcolor.model.checks import MAX_SEARCH_N, InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.model.verify import verify
from kcolor.render.image import figure_bytes
from kcolor.render.viewer import Link, viewer_html

from ...archive.contents import Contents
from ...config.problem import name_part
from ...store.files import Files, Folder
from ...study.objectives import SCORE
from ..bounds import bounds_figure, title
from ..comparison import tables, words
from ..records import checker_files, log_files, log_name
from ..study import words as study_words
from ..text import show_value
from .comparisons import ComparisonPage
from .proofs import proof_link, proof_pages
from .studies import StudyPage

MANIFEST = "kcolor-report.json"
_NS = range(2, MAX_SEARCH_N + 1)

File = tuple[str, str | bytes]  # a path within the report, and its content


@dataclass(frozen=True)
class RecordRow:
    """A row of the table of record."""

    bounds: KnownBounds
    coloring: Coloring

    @property
    def proof(self) -> str:
        """The link to the proof of the upper bound, or to its citation."""
        return proof_link(self.bounds.upper)

    @property
    def log(self) -> str | None:
        """The link to the proof log, if the upper bound rests on one."""
        return log_name(self.bounds.n) if self.bounds.problem.is_default else None

    @property
    def upper_is_ours(self) -> bool:
        """Whether the upper bound is kcolor's own, and so not peer-reviewed."""
        return not self.bounds.upper.published

    @property
    def others_best(self) -> int | None:
        """The largest k that the figures of others state or imply, if any of them is for this n."""
        return best_of_others(self.bounds.n, self.bounds.problem)

    @property
    def lead(self) -> int:
        """How far the certificate is above `others_best`; 0 where there is nothing to compare with."""
        return self.coloring.k - (self.others_best or self.coloring.k)


def write_report(folder: Path, contents: Contents, problems: Sequence[Problem] = ()) -> None:
    """Write the site, with a page for each further problem. It replaces an earlier report, and no other file."""
    replace_report(folder, dict(_files(contents, problems)))


def write_experiments(folder: Path, contents: Contents) -> None:
    """Write a site of these experiments alone, in the same way."""
    pages, experiments = _pages(home="All experiments"), _Experiments.of(contents)
    files: dict[str, str | bytes] = dict(_experiment_files(experiments, pages))
    files["index.html"] = pages.get_template("only.html").render(**vars(experiments))
    replace_report(folder, files | {"check.py": checker_files()["check.py"]})


def replace_report(path: Path, files: Files) -> None:
    """Write these files in place of an earlier report's, unless a file of the user's is in the way."""
    folder = Folder(path, MANIFEST)
    if taken := folder.in_the_way_of(files):
        raise InputError(f"{path / taken[0]} is not as a report left it; move it away, or choose another folder")
    folder.replace(files)


@dataclass(frozen=True)
class _Experiments:
    studies: list[StudyPage]
    comparisons: list[ComparisonPage]

    @classmethod
    def of(cls, contents: Contents) -> "_Experiments":
        by_name = groupby(contents.studies, lambda summary: summary.definition.name)
        studies = [StudyPage(list(summaries)) for _, summaries in by_name]
        return cls(studies, [ComparisonPage(results) for results in contents.comparisons])


def _files(contents: Contents, problems: Sequence[Problem]) -> Iterator[File]:
    pages, experiments = _pages(home="The table of record"), _Experiments.of(contents)
    rows = [RecordRow(known_bounds(n), best_known(n)) for n in _NS]
    index = pages.get_template("index.html")
    checker = checker_files()["check.py"].decode()
    yield "index.html", index.render(rows=rows, checker=checker, problems=problems, **vars(experiments))
    yield from _record_files(rows, pages)
    for problem in problems:
        yield from _within(_folder(problem), _problem_files(problem, pages))
    yield from _experiment_files(experiments, pages)


def _within(folder: str, files: Iterable[File]) -> Iterator[File]:
    return ((f"{folder}/{name}", content) for name, content in files)


def _record_files(rows: Sequence[RecordRow], pages: Environment) -> Iterator[File]:
    yield from checker_files().items()
    yield from log_files(row.bounds.n for row in rows if row.log).items()
    for page in proof_pages():
        yield page.name, pages.get_template("proof.html").render(page=page, proofs=proof_pages())
    bounds = [row.bounds for row in rows]
    in_the_paper = [each for each in bounds if each.n in literature.PUBLISHED_LOWER]
    yield "bounds.svg", figure_bytes(bounds_figure(bounds), "svg")
    yield "bounds-paper.svg", figure_bytes(bounds_figure(in_the_paper), "svg")
    for row in rows:
        n = row.bounds.n
        back = Link(f"../index.html#n{n}", "The table of record")
        yield from _coloring_files(row.coloring, f"certificates/n{n:02}.json", f"viewer/n{n:02}.html", back)


def _experiment_files(experiments: _Experiments, pages: Environment) -> Iterator[File]:
    for study in experiments.studies:
        yield f"{study.folder}/index.html", pages.get_template("study.html").render(study=study)
        yield from _within(study.folder, _study_files(study))
    folders = {study.name: study.folder for study in experiments.studies}
    for comparison in experiments.comparisons:
        links = {label: folders[name] for label, name in comparison.studies.items() if name in folders}
        page = pages.get_template("comparison.html").render(page=comparison, links_to_studies=links)
        yield f"{comparison.folder}/index.html", page
        yield from _within(comparison.folder, comparison.files().items())


def _folder(problem: Problem) -> str:
    name = name_part(problem).removeprefix("-")
    return f"hosts/{name}" if problem.host else name


def _problem_files(problem: Problem, pages: Environment) -> Iterator[File]:
    ns = [problem.host.n] if problem.host else _NS
    rows = [RecordRow(bounds_of(n, problem), best_record(n, problem).coloring) for n in ns]
    root = "../../" if problem.host else "../"
    yield "index.html", pages.get_template("problem.html").render(problem=problem, rows=rows, root=root)
    if len(rows) > 1:
        yield "bounds.svg", figure_bytes(bounds_figure([row.bounds for row in rows]), "svg")
    for n, row in zip(ns, rows, strict=True):
        back = Link(f"index.html#n{n}", "The table")
        yield from _coloring_files(row.coloring, f"n{n:02}.json", f"n{n:02}.html", back)


def _study_files(study: StudyPage) -> Iterator[File]:
    yield from study.shared_data.items()
    if study.across_figure:
        yield "across.svg", figure_bytes(study.across_figure, "svg")
    for summary in study.summaries:
        stem = f"n{summary.definition.n:02}"
        if summary.best:
            back = Link(f"index.html#n{summary.definition.n}", "The study")
            yield from _coloring_files(summary.best, f"{stem}.json", f"{stem}.html", back)
        yield from study.data[summary.definition.n].items()
        for name, figure in study.figures[summary.definition.n].items():
            yield f"{stem}-{name}.svg", figure_bytes(figure, "svg")


def _coloring_files(coloring: Coloring, certificate: str, viewer: str, back: Link) -> Iterator[File]:
    if not verify(coloring):
        raise RuntimeError(f"the colouring for {certificate} is invalid")
    yield certificate, to_json(coloring)
    yield viewer, viewer_html(coloring, back=back)


def _pages(home: str) -> Environment:
    """Return the templates. `home` is what the pages call index.html."""
    loader = PackageLoader("kcolor.pipeline.report", "pages")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.globals.update(version=__version__, literature=literature, study_words=study_words, home=home)
    pages.globals.update(score_rule=SCORE.rule, words=words, tables=tables)
    pages.filters.update(value=show_value, folder=_folder, heading=title)
    return pages
