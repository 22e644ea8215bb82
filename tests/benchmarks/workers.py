"""the same 30 trials of three runs of 3 million steps on one worker and on two."""

from tests.benchmarks.measure import heading, row, scratch, timed, warm_up
from tests.pipeline.harness import study_of

TRIALS = 30
# Steps and one population size keep the work the same, even if two workers slow each other down.
SWEEP = "sweep", "n=20", "budget.steps=3e6", "study.sampler=random", "study.pruner=none", "study.validation_seeds=0"


def working_seconds(study):
    """From the start of the first trial to the end of the last."""
    began = min(trial.datetime_start for trial in study.trials)
    return (max(trial.datetime_complete for trial in study.trials) - began).total_seconds()


def main():
    heading("workers", "seconds of trials", "speed-up", "seconds of the whole command", "speed-up")
    with scratch() as folder:
        warm_up(folder)
        seconds = {}
        for workers in 1, 2:
            keys = f"study.trials={TRIALS}", f"study.name=w{workers}", f"workers={workers}"
            whole = timed(*SWEEP, "space.params.population=null", *keys, cwd=folder)
            seconds[workers] = working_seconds(study_of(folder / "mlruns", f"w{workers}-n20")), whole
            pairs = zip(seconds[workers], seconds[1], strict=True)
            row(workers, *(cell for took, alone in pairs for cell in (f"{took:.1f}", f"{alone / took:.2f}")))
