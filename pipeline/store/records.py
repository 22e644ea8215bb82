"""What the store knows of an experiment's trials and runs: a key for each run, and a record of each that has ended."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any


class Role(Enum):
    """Why a study does a run on a fresh seed."""

    DEFAULT = "default"  # the baseline
    TUNED = "tuned"  # the winner
    ABLATION = "ablation"  # the baseline with one setting at 0
    RESET = "reset"  # the winner with one setting at its default
    PROBE = "probe"  # any other settings near the winner, or another n's winner
    CHECK = "check"  # the winner for longer, until the paper's k


@dataclass(frozen=True)
class Variant:
    """The settings that a study tries on fresh seeds.

    An ablation and a reset have a `setting`, a probe a hash of its settings in that place, and a check `seconds`.
    """

    role: Role
    setting: str = ""
    seconds: float = 0

    @classmethod
    def check(cls, seconds: float) -> "Variant":
        """Two checks are the same variant if their labels are."""
        return cls(Role.CHECK, seconds=float(f"{seconds:g}"))

    @property
    def label(self) -> str:
        if self.role is Role.ABLATION:
            return f"{self.setting}=0"
        if self.role in (Role.RESET, Role.PROBE):
            return f"{self.role.value} {self.setting}"
        if self.role is Role.CHECK:
            return f"check {self.seconds:g}s"
        return self.role.value

    @property
    def is_compared(self) -> bool:
        """Whether it is the baseline, or is tested against that."""
        return self.role in (Role.DEFAULT, Role.TUNED, Role.ABLATION)

    @property
    def depends_on_winner(self) -> bool:
        return self.role in (Role.TUNED, Role.RESET, Role.PROBE, Role.CHECK)


DEFAULT, TUNED = Variant(Role.DEFAULT), Variant(Role.TUNED)


@dataclass(frozen=True)
class TrialKey:
    """A trial's run at n on the study's seed of this index. Past the trial's own seeds it is of the final race.

    In a pool, the lead's study holds those of every n.
    """

    trial: int
    index: int
    n: int


@dataclass(frozen=True)
class FreshKey:
    """A run on a fresh seed, done when so many trials had finished."""

    trials: int
    variant: Variant
    seed: int


@dataclass(frozen=True)
class ArmKey:
    """A comparison's run: the arm at this place in its list, on its seed of this index."""

    place: int
    index: int


RunKey = TrialKey | FreshKey | ArmKey


@dataclass(frozen=True)
class Improvement:
    """The moment at which a run first had k colours: as a share of its budget, and if known in steps and seconds."""

    share: float
    k: int
    steps: int | None = None
    seconds: float | None = None


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """A finished run. Those of trials keep only their last improvement.

    evaluations: the individuals that a genetic solver evaluated.
    area: its mean k over the budget.
    """

    seed: int
    k: int
    score: float
    steps: int
    seconds: float
    evaluations: int | None = None
    area: float | None = None
    improvements: tuple[Improvement, ...] = ()

    def columns(self) -> dict[str, Any]:
        """Its part of a row in a table of runs."""
        found = self.improvements[-1] if self.improvements else None
        return {
            "seed": self.seed,
            "k": self.k,
            "score": self.score,
            "steps": self.steps,
            "seconds": self.seconds,
            "found_at_steps": found and found.steps,
            "found_at_seconds": found and found.seconds,
            "evaluations": self.evaluations,
        }


@dataclass(frozen=True)
class RunFailure:
    """A run that raised an error or ended its process. It is not tried again.

    is_refusal: it never began, since the solver refuses its settings.
    """

    error: str
    is_refusal: bool = False


Outcome = RunRecord | RunFailure

BASELINE, SAMPLER = "baseline", "sampler"


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One of a study's trials, under its number in Optuna.

    origin: baseline, sampler, or n=… for a neighbour's winner.
    settings: all of the solver's, at the n whose study holds the trials.
    scores: one for each seed that it ran before the final race, once it has ended well.
    error: the fault in the user's code that ended it.
    """

    number: int
    origin: str
    settings: dict[str, Any]
    scores: Sequence[float] = ()
    error: str | None = None

    @property
    def is_baseline(self) -> bool:
        return self.origin == BASELINE

    @property
    def has_ended(self) -> bool:
        return bool(self.scores) or self.error is not None
