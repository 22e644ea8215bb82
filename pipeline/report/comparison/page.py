"""A comparison's page in MLflow, of which there is one for each n."""

from kcolor.io import to_json

from ...study.comparison.results import Results, Section
from ...tracking.publishing import Conclusion, Files, Page, Place
from ...tracking.views import AFTER_A_RELOAD, View, arms_view
from ..table import description_table
from ..text import escape_markdown
from .files import IOH_FOLDER
from .files import comparison_files as comparison_files
from .tables import summary_table, tests_table
from .words import finding, remarks

_MOST_ROWS = 20  # of a table in a description, whose length MLflow limits


def comparison_page(section: Section, results: Results | None, place: Place) -> Page:
    """`results` has the other n too. While the command runs it is None, and the page has no tests and no figures."""
    metrics = {"k_best": section.best.k, "runs": len(section.records)} if section.best else {}
    return Page(
        progress=str(section.status),
        description=_description(section, results, place),
        metrics=[(len(section.seeds), metrics)],
        views=[_view(section, place)] if section.comparison.budget.steps else [],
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
    tables = [summary_table([row for row in shown.summary if row["n"] == section.n])]
    if results or not section.status.is_finished:
        headline = finding(section, shown)
    else:
        headline = f"At n = {section.n} all {section.status.done} runs have ended. The tests follow with the last n."
    if results:
        tables.append(tests_table([test for test in results.pair_tests if test.section.n == section.n]))
    paragraphs = [f"**{escape_markdown(headline)}** {_link(section, results, place)}".strip()]
    paragraphs += [description_table(table) for table in tables if 0 < len(table.rows) <= _MOST_ROWS]
    paragraphs.append(escape_markdown(" ".join(remarks(shown, [section]))))
    if section.records and section.comparison.budget.steps:
        paragraphs.append(AFTER_A_RELOAD)
    return "\n\n".join(paragraphs)


def _link(section: Section, results: Results | None, place: Place) -> str:
    """Runs without a budget of steps log at different steps, so MLflow cannot average them."""
    if section.records and section.comparison.budget.steps:
        return place.link_to_view("The arms' mean curves", _view(section, place))
    if section.records and results:
        return place.link_to_file("The arms' mean curves", "anytime.png")
    return ""
