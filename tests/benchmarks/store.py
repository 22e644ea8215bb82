"""memory, resuming, the report and loading the curves, as one study grows from 500 to 5,000 runs."""

import time
from contextlib import suppress

import psutil

from kcolor import pipeline
from tests.benchmarks.measure import heading, row, scratch, timed, warm_up
from tests.pipeline.harness import background_kcolor

SWEEP = "sweep", "n=12", "study.name=a", "budget.steps=2000", "study.pruner=none", "study.validation_seeds=0"
SEEDS = 5


def peak_megabytes(*arguments, cwd):
    """The most memory that the command and its children held together."""
    peak = 0
    with background_kcolor(*arguments, cwd=cwd) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.2)
        assert process.returncode == 0, process.log.read_text()
    return peak / 2**20


def main():
    heading("runs", "peak memory", "resume for one more trial", "report", "`curves()`", "on disk")
    with scratch() as folder:
        warm_up(folder)
        for runs in 500, 5000:
            sweep, trials = (*SWEEP, f"study.seeds={SEEDS}", "workers=1"), runs // SEEDS
            memory = peak_megabytes(*sweep, f"study.trials={trials}", cwd=folder)
            seconds = [
                timed(*sweep, f"study.trials={trials + 1}", cwd=folder),
                timed("report", "--out", "site", cwd=folder),
            ]
            began = time.perf_counter()
            pipeline.open_store(folder / "mlruns").curves()
            seconds.append(time.perf_counter() - began)
            size = sum(path.stat().st_size for path in (folder / "mlruns").rglob("*") if path.is_file())
            row(f"{runs:,}", f"{memory:.0f} MB", *(f"{each:.1f} s" for each in seconds), f"{size / 2**20:.0f} MB")
