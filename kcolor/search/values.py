"""What goes into a search and what comes out: the run's description, its budget, its progress and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from kcolor.model.checks import check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import Solver

DEFAULT_SECONDS = 10.0

Reason = Literal["seconds", "steps", "target", "upper_bound", "interrupt"]


@dataclass(frozen=True, kw_only=True)
class Budget:
    """When a run ends: at the first limit reached. Without seconds or steps it has 10 seconds."""

    seconds: float | None = None
    steps: int | None = None
    target: int | None = None

    def __post_init__(self) -> None:
        if self.seconds is None and self.steps is None:
            object.__setattr__(self, "seconds", DEFAULT_SECONDS)
        if self.seconds is not None:
            check_real("budget.seconds", self.seconds, 0, above=True)
        if self.steps is not None:
            check_int("budget.steps", self.steps, 1)
        if self.target is not None:
            check_int("budget.target", self.target, 1)

    def spent(self, steps: int, seconds: float) -> float:
        """The share of the budget that so many steps and seconds use up, from 0 to 1."""
        return min(1.0, max(steps / (self.steps or inf), seconds / (self.seconds or inf)))


@dataclass(frozen=True, kw_only=True)
class RunSpec:
    """All that decides the course of one search.

    start: a colouring to begin from.
    planned_steps: the steps of which own operators are told their `progress`, if not `budget.steps`. With the step
        budget of an earlier run here, a run with fewer steps repeats the beginning of that one.
    """

    n: int
    solver: Solver
    seed: int = 0
    budget: Budget = field(default_factory=Budget)
    start: Coloring | None = None
    problem: Problem = DEFAULT
    planned_steps: int | None = None


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """What a search needs to tell how far the run is, at any step of the next chunk.

    The share spent is (`other_steps` + its own steps) / `planned_steps`. Without those it is `share_of_seconds`.
    """

    planned_steps: int | None
    other_steps: int  # taken on other components, or before a resume that had to begin the search again
    share_of_seconds: float


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A run so far. `coloring` is the best one, verified; `improved` says that it is new in this report."""

    coloring: Coloring
    k: int
    improved: bool
    steps: int
    seconds: float
    metrics: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Result:
    """A run's best colouring, verified; what the whole run took; and when that colouring was found.

    evaluations: the individuals that a genetic solver changed, and so evaluated. None if the solver does not count.
    """

    coloring: Coloring
    steps: int
    seconds: float
    found_at_steps: int
    found_at_seconds: float
    stopped_by: Reason
    evaluations: int | None = None

    @property
    def k(self) -> int:
        return self.coloring.k
