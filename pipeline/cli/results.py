"""Studies and comparisons at the terminal, and where to look next."""

from collections.abc import Sequence
from pathlib import Path

from kcolor.api.upper import upper_bound
from kcolor.bounds.literature import figures_of_others

from ..config.experiment import safe_name
from ..config.options import Tracking
from ..report.comparison.tables import summary_table, tests_table
from ..report.comparison.words import finding, remarks
from ..report.study.words import method
from ..report.table import Table
from ..store.folder import Store
from ..study.comparison.results import Results
from ..study.tuning.summary import StudySummary
from .terminal import command, record_news, ui_command

_VERDICT = "tuned against default (score, 95% interval)"
_WIDTH = 100  # of a comparison's tables


def print_studies(summaries: Sequence[StudySummary], tracking: Tracking) -> None:
    heading = ["n", "k found", "paper", "upper", _VERDICT, "time a step"]
    print(Table(heading, [_study_cells(each) for each in summaries], [_VERDICT]).terminal(), end="")
    studies = Store(tracking.dir).folder / "studies"
    for summary in summaries:
        for line in [*summary.remarks, *_what_matters(summary)]:
            print(f"n={summary.definition.n}: {line}")
        best_file = studies / summary.definition.folder_name / "best_coloring.json"
        if summary.best and (news := record_news(summary.best, best_file)):
            print(news)
    _print_methods(summaries)
    print(f"\nCurves and pictures: {ui_command(tracking)}")
    if finished := [summary for summary in summaries if summary.finished]:
        winner = studies / finished[-1].definition.folder_name / "tuned.yaml"
        print(f"Colourings, trials:  {studies}")
        print(f"Run a winner:        {command('solve', str(winner))}")


def print_comparison(parts: Sequence[Results], tracking: Tracking, out: Path | None = None) -> None:
    for results in parts:
        for table in summary_table(results), tests_table(results):
            if table.rows:
                print(table.terminal_within(_WIDTH))
        print(*(finding(section, results) for section in results.sections), *remarks(results), "", sep="\n")
    print(f"Tables and figures: {out or Store(tracking.dir).folder / 'comparisons' / safe_name(parts[0].name)}")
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
        f"{summary.gain.time_ratio:.2f} x" if summary.gain else "",
    ]


def _what_matters(summary: StudySummary) -> list[str]:
    shown = {each.setting: each.loss for each in summary.effects if each.loss and each.loss.excludes_zero}
    losses = [f"{setting} {loss.gain:+.2f}" for setting, loss in shown.items()]
    return [f"score lost if reset to its default: {', '.join(losses)}"] if losses else []


def _print_methods(summaries: Sequence[StudySummary]) -> None:
    ns_by_method: dict[str, list[str]] = {}
    for summary in summaries:
        ns_by_method.setdefault(method(summary), []).append(str(summary.definition.n))
    for words, ns in ns_by_method.items():
        print(f"n={','.join(ns)}: {words}")
