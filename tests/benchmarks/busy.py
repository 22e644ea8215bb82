"""how busy simulated workers stay in a study of 300 trials at one n, whose runs take from 0.5 to 1.5 units of time."""

import random
import sys
from pathlib import Path

from tests.benchmarks.measure import heading, row, scratch
from tests.pipeline.simulated import simulate

STUDY = "n=14", "study.name=a", "study.trials=300", "study.sampler=random", "study.validation_seeds=0"
HILL = "solver._target_=toy.Hill", "space.params={x:{low:0.0,high:1.0},idle:{low:0.0,high:1.0}}", "budget.steps=100"


def main():
    sys.path.append(str(Path(__file__).parents[1] / "pipeline"))
    heading("workers", "`study.parallel`", "share of the time that they run")
    for workers, parallel in (2, 4), (8, 4), (8, 16), (64, 4), (64, 128):
        rng = random.Random(0)
        with scratch() as folder:
            words = *STUDY, *HILL, f"study.parallel={parallel}"
            found = simulate(folder, *words, workers=workers, seconds=lambda rng=rng: rng.uniform(0.5, 1.5))
        row(workers, parallel, f"{found.busy_share:.0%}")
