"""Studies and comparisons at the terminal, and where to look next."""

from collections.abc import Sequence
from pathlib import Path

from kcolor.api.upper import upper_bound
from kcolor.bounds.literature import figures_of_others
from kcolor.io.names import printable

from ..config.experiment import safe_name
from ..config.options import Tracking
from ..report.comparison.tables import summary_table, tests_table, tuning_table
from ..report.comparison.words import finding, remarks
from ..report.study import words
from ..report.table import Table
from ..store.files import across_folder
from ..store.folder import Store
from ..study.comparison.results import Results
from ..study.tuning.summary import StudySummary
from .terminal import command, record_news, store_words, ui_command

_WIDTH = 100  # of a comparison's tables


def print_studies(summaries: Sequence[StudySummary], tracking: Tracking, storage: str | None) -> None:
    _print_answers(summaries)
    verdict = f"tuned against default ({summaries[0].objective.unit}, 95% interval)"
    heading = ["n", "k found", "paper", "upper", verdict, "time a step"]
    print(Table(heading, [_study_cells(each) for each in summaries], [verdict]).terminal(), end="")
    store = Store(tracking.dir)
    studies = store.folder / store.studies.name
    for summary in summaries:
        for line in words.remarks(summary):
            print(f"n={summary.definition.n}: {line}")
        best_file = studies / summary.definition.folder_name / "best_coloring.json"
        if summary.best and (news := record_news(summary.best, best_file)):
            print(news)
    _print_methods(summaries)
    print()
    if finished := [summary for summary in summaries if summary.finished]:
        last = finished[-1]
        folder = studies / last.definition.folder_name
        if last.across:
            folder = studies / across_folder(store, last.definition.name).path.name
        if last.answers:
            print(f"The good ranges:     {folder / ('across.png' if last.across else 'responses.png')}")
        if settle := words.arguments_to_settle(summaries):
            print(f"Settle the rest:     {command(*settle, *store_words(tracking, storage))}")
        any_n = [f"n={last.definition.n}"] if last.across else []
        print(f"Run a winner:        {command('solve', str(folder / 'tuned.yaml'), *any_n)}")
        print(f"Colourings, tables:  {studies}")
    print(f"Curves and pictures: {ui_command(tracking)}")


def print_comparison(results: Results, tracking: Tracking, storage: str | None, out: Path | None = None) -> None:
    """Print its tables, its result at each n, and where its files are."""
    for table in tuning_table(results), summary_table(results), tests_table(results):
        if table.rows:
            print(table.terminal_within(_WIDTH))
    print(*(finding(section, results) for section in results.sections), *remarks(results), "", sep="\n")
    keys = store_words(tracking, storage)
    for label, study in results.sections[0].comparison.winners_of.items():
        if any(tuning.label == label for tuning in results.tunings):
            print(printable(f"The study of {label}: {command('studies', 'show', study, *keys)}"))
    print(f"Tables and figures: {out or Store(tracking.dir).folder / 'comparisons' / safe_name(results.name)}")
    print(f"Curves of each run: {ui_command(tracking)}")


def _study_cells(summary: StudySummary) -> list[str]:
    n, problem = summary.definition.n, summary.definition.problem
    others = figures_of_others(problem)
    return [
        str(n),
        str(summary.best.k) if summary.best else "-",
        str(others.paper_ga.get(n) or others.published.get(n) or "-"),
        str(upper_bound(n, problem).value),
        summary.verdict,
        words.time_ratio(summary.gain) if summary.gain else "",
    ]


def _print_answers(summaries: Sequence[StudySummary]) -> None:
    paragraphs = {"": words.answers_across_n(summaries)}
    paragraphs |= {f"n={each.definition.n}: ": words.answers_at_n(each) for each in summaries}
    for opening, sentences in paragraphs.items():
        for place, sentence in enumerate(sentences):
            print(f"{' ' * len(opening) if place else opening}{sentence}")
        if sentences:
            print()


def _print_methods(summaries: Sequence[StudySummary]) -> None:
    ns_by_method: dict[str, list[str]] = {}
    for summary in summaries:
        ns_by_method.setdefault(words.method(summary), []).append(str(summary.definition.n))
    for method, ns in ns_by_method.items():
        print(f"n={','.join(ns)}: {method}")
