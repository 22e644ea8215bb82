"""what tracking costs in a default study of 2-second runs on one worker."""

from kcolor import pipeline
from tests.benchmarks.measure import heading, row, scratch, timed, warm_up


def main():
    with scratch() as folder:
        warm_up(folder)
        wall = timed("sweep", "n=20", "budget.seconds=2", "workers=1", cwd=folder)
        (study,) = pipeline.open_store(folder / "mlruns").studies().itertuples()
    heading("runs", "seconds in all", "share that is not search")
    row(study.runs, f"{wall:.1f}", f"{1 - study.seconds / wall:.1%}")
