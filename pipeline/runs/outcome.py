"""What a study or a comparison keeps of one run."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """`curve` has [share of the budget, k, steps, seconds] for each improvement; older runs have the first two."""

    seed: int
    k: int
    score: float
    steps: int
    seconds: float
    curve: list[list[float]] = field(default_factory=list)
