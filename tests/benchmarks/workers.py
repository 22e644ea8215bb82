"""the default study at one n, on one worker and on two."""

from tests.benchmarks.measure import heading, row, scratch, timed, warm_up
from tests.pipeline.harness import client_of, runs_of

SWEEP = "sweep", "n=20"


def working_seconds(store, name):
    """From the start of its first run to the end of its last."""
    runs = [run for run in runs_of(client_of(store)) if "mlflow.parentRunId" in run.data.tags]
    times = [run.info for run in runs if run.data.tags["kcolor.study"] == name]
    return (max(each.end_time for each in times) - min(each.start_time for each in times)) / 1000


def main():
    heading("workers", "seconds of runs", "speed-up", "seconds of the whole command", "speed-up")
    with scratch() as folder:
        warm_up(folder)
        seconds = {}
        for workers in 1, 2:
            whole = timed(*SWEEP, f"study.name=w{workers}", f"workers={workers}", cwd=folder)
            seconds[workers] = working_seconds(folder / "mlruns", f"w{workers}"), whole
            pairs = zip(seconds[workers], seconds[1], strict=True)
            row(workers, *(cell for took, alone in pairs for cell in (f"{took:.1f}", f"{alone / took:.2f}")))
