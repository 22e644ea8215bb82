"""The table that a sweep ends with, and where to look next."""

from statistics import median

from rich import box
from rich.console import Console
from rich.table import Table

from kcolor.bounds.literature import PAPER_GA, PUBLISHED_LOWER
from kcolor.catalog.upper import upper_bound

from ..config.jobs import SweepJob
from ..tuning.summary import StudySummary
from ..tuning.validation import TUNED
from .hints import command, record_news, ui_command


def print_results(summaries: list[StudySummary], job: SweepJob) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in "n", "k found", "paper", "upper":
        table.add_column(heading, justify="right")
    table.add_column("tuned against default (score, 95% interval)")
    for summary in summaries:
        n = summary.definition.n
        paper = PAPER_GA.get(n) or PUBLISHED_LOWER.get(n) or "-"
        table.add_row(
            *map(str, (n, summary.best.k if summary.best else "-", paper, upper_bound(n).value, summary.verdict))
        )
    console = Console(markup=False, highlight=False)
    console.width = console.width if console.is_terminal else 120
    console.print(table)
    folders = [job.tracking.dir / "studies" / summary.definition.folder_name for summary in summaries]
    for summary, folder in zip(summaries, folders, strict=True):
        for line in _remarks(summary):
            print(f"n={summary.definition.n}: {line}")
        if summary.best and (news := record_news(summary.best, folder / "best_coloring.json")):
            print(news)
    print(f"\nCurves and pictures: {ui_command(job.tracking)}")
    if published := [folder for folder in folders if folder.exists()]:
        print(f"Colourings, trials:  {job.tracking.dir / 'studies'}")
        print(f"Run a winner:        {command('solve', str(published[-1] / 'tuned.yaml'))}")


def _remarks(summary: StudySummary) -> list[str]:
    lines = [f"the baseline with {arm}, {each}" for arm, each in summary.comparisons.items() if arm != TUNED]
    for arm, runs in summary.checks.items():
        reached = sum(run.k >= PAPER_GA[summary.definition.n] for run in runs)
        lines.append(
            f"{arm}: {reached} of {len(runs)} seeds reach the paper's k; "
            f"median k={median(run.k for run in runs):g} after {median(run.seconds for run in runs):.2f} s"
        )
    return lines
