"""Studies and comparisons at the terminal, and where to look next."""

from pathlib import Path

from kcolor.bounds.literature import figures_of_others
from kcolor.catalog.upper import upper_bound

from ..comparisons.results import Results
from ..comparisons.tables import remarks, summary_table, tests_table
from ..config.definition import safe_name
from ..config.options import Tracking
from ..report.text_tables import terminal_table
from ..store.folder import Store
from ..tuning.plan import TUNED
from ..tuning.summary import StudySummary
from .hints import command, record_news, ui_command


def print_studies(summaries: list[StudySummary], tracking: Tracking) -> None:
    rows = [["n", "k found", "paper", "upper", "tuned against default (score, 95% interval)", "time a step"]]
    for each in summaries:
        n, tuned = each.definition.n, each.comparisons.get(TUNED)
        others = figures_of_others(each.definition.problem)
        figures = (
            n,
            each.best.k if each.best else "-",
            others.paper_ga.get(n) or others.published.get(n) or "-",
            upper_bound(n, each.definition.problem).value,
        )
        rows.append([*map(str, figures), each.verdict, f"{tuned.time_ratio:.2f} x" if tuned else ""])
    print(terminal_table(rows), end="")
    studies = Store(tracking.dir).folder / "studies"
    folders = [studies / summary.definition.folder_name for summary in summaries]
    for summary, folder in zip(summaries, folders, strict=True):
        matter = [
            f"{each.setting} {each.loss.gain:+.2f}" for each in summary.effects if each.loss and each.loss.excludes_zero
        ]
        for line in [
            *summary.remarks,
            *([f"score lost if reset to its default: {', '.join(matter)}"] if matter else []),
        ]:
            print(f"n={summary.definition.n}: {line}")
        if summary.best and (news := record_news(summary.best, folder / "best_coloring.json")):
            print(news)
    print(f"\nCurves and pictures: {ui_command(tracking)}")
    if winners := [folder / "tuned.yaml" for each, folder in zip(summaries, folders, strict=True) if each.finished]:
        print(f"Colourings, trials:  {studies}")
        print(f"Run a winner:        {command('solve', str(winners[-1]))}")


def print_comparison(results: Results, tracking: Tracking, out: Path | None = None) -> None:
    for table in summary_table(results.summary), tests_table(results.tests):
        if len(table) > 1:
            print(terminal_table(table))
    print(*remarks(results), sep="\n")
    print(f"\nTables and figures: {out or Store(tracking.dir).folder / 'comparisons' / safe_name(results.name)}")
    print(f"Curves of each run: {ui_command(tracking)}")
