"""How far an experiment is at one n. The terminal, MLflow and the list of studies all show this."""

from dataclasses import dataclass
from enum import Enum


class Phase(Enum):
    WAITING = "waiting"
    TRIALS = "trials"
    RACE = "final race"
    FRESH_SEEDS = "fresh seeds"
    BEGUN = "begun"  # a comparison, whether or not a command is at work on it
    FINISHED = "finished"


@dataclass(frozen=True, kw_only=True)
class Status:
    """`done` of `total` runs have ended. Until a study has its winner, the total is only an upper limit."""

    phase: Phase
    done: int
    total: int
    is_total_known: bool = True
    best_k: int = 0

    @property
    def is_finished(self) -> bool:
        return self.phase is Phase.FINISHED

    @property
    def share(self) -> float:
        """From 0 to 1, which it reaches only when it is finished."""
        return 1 if self.is_finished else self.done / (self.total + 1)

    def __str__(self) -> str:
        total = f"{self.total:,}" if self.is_total_known else f"at most {self.total:,}"
        return f"{self.phase.value}, {self.done:,} of {total} runs"
