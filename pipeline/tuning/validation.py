"""The runs on fresh seeds that follow a study's trials."""

from dataclasses import dataclass

from kcolor.bounds.literature import PAPER_GA
from kcolor.search.protocols import Solver
from kcolor.search.values import Budget

from ..config.definition import Definition
from ..config.options import StudyOptions
from ..config.values import changed

TUNED, DEFAULT, CHECK = "tuned", "default", "check"


@dataclass(frozen=True)
class FreshRun:
    note: str  # the key of its outcome among the study's notes
    arm: str
    solver: Solver
    seed: int
    budget: Budget


def fresh_runs(definition: Definition, options: StudyOptions, trials: int, winner: Solver) -> list[FreshRun]:
    """The winner, the baseline and its ablations on shared seeds; then the winner's long checks."""
    arms = {DEFAULT: definition.baseline} | ({} if winner == definition.baseline else {TUNED: winner})
    arms |= {f"{key}=0": changed(definition.baseline, {key: 0}) for key in options.ablations}
    runs = [
        FreshRun(f"run/{trials}/{arm}/{seed}", arm, solver, seed, definition.budget)
        for seed in definition.validation_seeds(trials, options.validation_seeds)
        for arm, solver in arms.items()
    ]
    if definition.n in PAPER_GA:
        arm = f"{CHECK} {options.check_seconds:g}s"
        budget = Budget(seconds=options.check_seconds, target=PAPER_GA[definition.n])
        seeds = definition.check_seeds(trials, options.check_seeds)
        runs += [FreshRun(f"run/{trials}/{arm}/{seed}", arm, winner, seed, budget) for seed in seeds]
    return runs


def most_runs(definition: Definition, options: StudyOptions) -> tuple[int, int]:
    """The most runs that a study can take on its own budget, and its long checks."""
    own = options.trials * definition.seeds + options.validation_seeds * (2 + len(options.ablations))
    return own, options.check_seeds if definition.n in PAPER_GA else 0
