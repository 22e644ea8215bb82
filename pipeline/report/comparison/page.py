"""A comparison's page in MLflow, of which there is one for each n."""

from urllib.parse import quote

from kcolor.io import to_json
from kcolor.io.names import counted

from ...study.comparison.results import ArmTuning, Results, Section
from ...tracking import names
from ...tracking.publishing import Conclusion, Files, Page, ParentRun
from ...tracking.views import AFTER_A_RELOAD, View, arms_view
from ..text import escape_markdown, listed
from .files import IOH_FOLDER
from .files import comparison_files as comparison_files
from .tables import settings_words, summary_table, tests_table
from .words import ended_by_clock, finding, remarks

_MOST_ROWS = 20  # of a table in its report
_COLUMNS_LEFT_OUT = "n", "sd", "range", "seconds", "evals", "effect size"  # or the UI would cut the headings


def comparison_page(section: Section, results: Results | None, parent: ParentRun) -> Page:
    """Return the page of one n. `results` has the other n too, but is None while the command runs."""
    metrics = {"k_best": section.best.k, "runs": len(section.records)} if section.best else {}
    return Page(
        progress=str(section.status),
        headline=_headline(section, results) if results and section.status.is_finished else "",
        description=_description(section, results, parent),
        metrics=[(len(section.seeds), metrics)],
        views=[_view(section, parent)] if _has_mean_curves(section) else [],
        files=_linked_files(section, results),
    )


def comparison_conclusion(section: Section, results: Results, files: Files, parent: ParentRun) -> Conclusion:
    artifacts = {name: content for name, content in files.items() if not name.startswith(IOH_FOLDER)}
    if section.best:
        artifacts["best_coloring.json"] = to_json(section.best)
    page = comparison_page(section, results, parent)
    ending = "FAILED" if section.failed_arms else "FINISHED"
    return Conclusion(page=page, artifacts=artifacts, ending=ending if section.status.is_finished else None)


def _headline(section: Section, results: Results) -> str:
    """Return its result, with the runs of all n, since the tests at each are corrected for the others."""
    return f"After {counted(len(results.runs), 'run')} in all: {escape_markdown(finding(section, results))}"


def _view(section: Section, parent: ParentRun) -> View:
    return arms_view(parent.run_id, f"n={section.n} {section.comparison.name}")


def _description(section: Section, results: Results | None, parent: ParentRun) -> str:
    shown = results or Results([section])
    ended = f"{section.status.done:,} of {section.status.total:,} runs have ended"
    headline = (
        finding(section, results) if results else f"At n = {section.n}, {ended}. The tests follow with the last n."
    )
    tables = {"summary.csv": summary_table(shown, [section])}
    if results:
        tables["tests.csv"] = tests_table(results, [section])
    links = [parent.link_to_file(label, name) for label, name in _linked_files(section, results).items()]
    paragraphs = [f"**{escape_markdown(headline)}** {' · '.join(links)}".strip()]
    for name, table in tables.items():
        if results and len(table.rows) > _MOST_ROWS:
            paragraphs.append(f"{parent.link_to_file(name, name)} has the {len(table.rows)} rows of this n.")
        elif table.rows:
            paragraphs.append(table.without(*_COLUMNS_LEFT_OUT).markdown())
    paragraphs += [_tuning_words(each, parent) for each in shown.tunings if each.n == section.n]
    paragraphs.append(escape_markdown(" ".join(remarks(shown, [section]))))
    if section.records and _has_mean_curves(section):
        paragraphs.append(AFTER_A_RELOAD)
    return "\n\n".join(paragraphs)


def _tuning_words(tuning: ArmTuning, parent: ParentRun) -> str:
    """Return an arm's effort and tuned values, with a link to the list of its study's parent runs."""
    name = tuning.study.name
    quoted = f'"{name}"' if "'" in name else f"'{name}'"
    search = quote(f"tags.`{names.ROLE}` = 'study' and tags.`{names.STUDY}` = {quoted}", safe="")
    address = f"#/experiments/{parent.experiment_id}/runs?workflowType=machine_learning&searchFilter={search}"
    effort = f"{counted(tuning.trials, 'trial')}, {counted(tuning.runs, 'run')} and {tuning.seconds:,.1f} s"
    spent = f"spent {effort} at n = {listed(tuning.study.tuned_ns)}"
    values = escape_markdown(settings_words(tuning.values))
    return f"[The study of {escape_markdown(tuning.label)}]({address}) {spent}. Tuned values: {values}."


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
