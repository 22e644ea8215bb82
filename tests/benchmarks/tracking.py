"""what tracking costs: a default study of 2-second runs on one worker, and the start of a warm `kcolor solve`."""

import time
from statistics import median

from tests.benchmarks.measure import heading, row, scratch, timed, warm_up
from tests.pipeline.harness import background_kcolor, client_of, runs_of, wait_for

SWEEP = "sweep", "n=20", "budget.seconds=2", "workers=1"
EMPTY_SWEEP = "sweep", "n=20", "budget.steps=100", "study.trials=1", "study.validation_seeds=2", "workers=1"


def seconds_to_first_coloring(folder):
    began = time.perf_counter()
    with background_kcolor("solve", "n=20", "budget.seconds=1", cwd=folder) as process:
        wait_for(lambda: list(folder.glob("mlruns/pending/*/artifacts/best_coloring.json")))
        seconds = time.perf_counter() - began
        assert process.wait() == 0
    return seconds


def main():
    with scratch() as folder:
        warm_up(folder)
        wall = timed(*SWEEP, cwd=folder)
        searches = [run.data.metrics.get("seconds") for run in runs_of(client_of(folder / "mlruns"))[1:]]
        searches = [seconds for seconds in searches if seconds]
        fixed = timed(*EMPTY_SWEEP, cwd=folder)
        start = median(seconds_to_first_coloring(folder) for _ in range(3))
    heading("measure", "value")
    row(f"wall time of a sweep of {len(searches)} runs", f"{wall:.1f} s")
    row("of which not searching: start-up, Optuna, logging, pictures", f"{1 - sum(searches) / wall:.1%}")
    row("of which every sweep pays, however short", f"{fixed:.1f} s")
    row("from `kcolor solve` to its first colouring", f"{start:.1f} s")
