"""the same 30 trials of three runs of 3 million steps on one worker and on two, start-up included."""

from tests.benchmarks.measure import heading, row, scratch, timed, warm_up

TRIALS = 30
# Steps and one population size keep the work the same, even if two workers slow each other down.
SWEEP = "sweep", "n=20", "budget.steps=3e6", "study.sampler=random", "study.pruner=none", "study.validation_seeds=0"


def main():
    heading("workers", "seconds", "trials a minute", "times one worker's")
    with scratch() as folder:
        warm_up(folder)
        seconds = {}
        for workers in 1, 2:
            keys = f"study.trials={TRIALS}", f"study.name=w{workers}", f"workers={workers}"
            took = seconds[workers] = timed(*SWEEP, "space.params.population=null", *keys, cwd=folder)
            row(workers, f"{took:.1f}", f"{60 * TRIALS / took:.1f}", f"{seconds[1] / took:.2f}")
