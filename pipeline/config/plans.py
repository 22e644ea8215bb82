"""What may change from one command to the next while an experiment stays the same."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class StudyPlan:
    """The numbers of trials and fresh seeds that the user asked for, and what to measure on those seeds."""

    trials: int
    validation_seeds: int = 0
    effects: bool = False
    from_neighbor: bool = False
    ablations: list[str] = field(default_factory=list)
    check_seeds: int = 0
    check_seconds: float = 60


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan:
    """The number of seeds that the user asked for, and the arm that the others are tested against, if there is one."""

    seeds: int
    control: str | None = None


Plan = StudyPlan | ComparisonPlan
