"""A comparison's page in MLflow, of which there is one for each n."""

from kcolor.io import to_json

from ...study.comparison.results import Results, Section
from ...tracking.publishing import Conclusion, Files, Page, Place
from ...tracking.views import AFTER_A_RELOAD, View, arms_view
from ..text import escape_markdown
from .files import IOH_FOLDER
from .files import comparison_files as comparison_files
from .tables import summary_table, tests_table
from .words import ended_by_clock, finding, remarks

_MOST_ROWS = 20  # of a table in its report


def comparison_page(section: Section, results: Results | None, place: Place) -> Page:
    """`results` has the other n too. While the command runs it is None, and the page has no tests and no figures."""
    metrics = {"k_best": section.best.k, "runs": len(section.records)} if section.best else {}
    return Page(
        progress=str(section.status),
        headline=escape_markdown(finding(section, results)) if results and section.status.is_finished else "",
        description=_description(section, results, place),
        metrics=[(len(section.seeds), metrics)],
        views=[_view(section, place)] if _has_mean_curves(section) else [],
        files=_linked_files(section, results),
    )


def comparison_conclusion(section: Section, results: Results, files: Files, place: Place) -> Conclusion:
    artifacts = {name: content for name, content in files.items() if not name.startswith(IOH_FOLDER)}
    if section.best:
        artifacts["best_coloring.json"] = to_json(section.best)
    page = comparison_page(section, results, place)
    ending = "FAILED" if section.failed_arms else "FINISHED"
    return Conclusion(page=page, artifacts=artifacts, ending=ending if section.status.is_finished else None)


def _view(section: Section, place: Place) -> View:
    return arms_view(place.parent_run, f"n={section.n} {section.comparison.name}")


def _description(section: Section, results: Results | None, place: Place) -> str:
    shown = results or Results([section])
    ended = f"{section.status.done:,} of {section.status.total:,} runs have ended"
    headline = (
        finding(section, results) if results else f"At n = {section.n}, {ended}. The tests follow with the last n."
    )
    tables = [summary_table(shown, [section]), *([tests_table(results, [section])] if results else [])]
    links = [place.link_to_file(label, name) for label, name in _linked_files(section, results).items()]
    paragraphs = [f"**{escape_markdown(headline)}** {' · '.join(links)}".strip()]
    paragraphs += [table.markdown() for table in tables if 0 < len(table.rows) <= _MOST_ROWS]
    paragraphs.append(escape_markdown(" ".join(remarks(shown, [section]))))
    if section.records and _has_mean_curves(section):
        paragraphs.append(AFTER_A_RELOAD)
    return "\n\n".join(paragraphs)


def _linked_files(section: Section, results: Results | None) -> dict[str, str]:
    files = {}
    if section.records and results and not _has_mean_curves(section):
        files["Mean curves"] = "anytime.png"
    if results and results.pair_tests:
        files["All tests, in tests.csv"] = "tests.csv"
    return files


def _has_mean_curves(section: Section) -> bool:
    """Whether MLflow can average the runs' curves, for which they must all have had the same steps."""
    return bool(section.comparison.budget.steps) and not ended_by_clock(section)
