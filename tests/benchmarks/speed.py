"""short tracked commands beside the last release's, taking turns in warm stores."""

from statistics import median

from tests.benchmarks.measure import LAST_RELEASE, heading, last_release, row, scratch, timed

STUDY = "sweep n=12 budget.steps=50000 workers=1"
STUDY += " study.trials=40 study.sampler=tpe study.pruner=none study.validation_seeds=0"


def side_by_side(cases):
    heading("command", f"seconds at {LAST_RELEASE}", "seconds now", "ratio")
    with last_release() as timed_then, scratch() as old, scratch() as new:
        sides = (timed_then, old), (timed, new)
        for watch, folder in sides:  # creates the databases, and compiles
            watch("sweep", "n=9", "budget.steps=100", "study.trials=1", "study.validation_seeds=2", cwd=folder)
        for label, command, repeats in cases:
            turns = [
                [watch(*command.format(turn).split(), cwd=folder) for watch, folder in sides] for turn in range(repeats)
            ]
            then, now = map(median, zip(*turns, strict=True))
            row(label, f"{then:.1f}", f"{now:.1f}", f"{now / then:.2f}")


def main():
    side_by_side(
        [
            ("`kcolor solve` of 10,000 steps", "solve n=12 budget.steps=10000", 5),
            ("a study of 120 runs of 50,000 steps, one worker", STUDY + " study.name=s{}", 1),
        ]
    )
