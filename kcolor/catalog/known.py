"""Everything known about one n, as a value."""

from dataclasses import dataclass

from kcolor.bounds.literature import PAPER_GA, PUBLIC_RECORD, PUBLISHED_LOWER
from kcolor.bounds.theorems import FIRST_FORMULA_N, estimate
from kcolor.catalog.upper import Bound, published_upper, upper_bound
from kcolor.records.store import record


@dataclass(frozen=True, kw_only=True)
class KnownBounds:
    """`lower` ≤ ψ_c(n) ≤ `upper`, and the figures of others to compare them with.

    `best_known(n)` has `lower` colours. Above n = 7, `upper` rests on our own proofs, which are not peer-reviewed.
    A figure is None where its source gives none. `estimate` is the paper's Theorem 5.1, and is no bound.
    """

    n: int
    lower: Bound
    upper: Bound
    published_lower: int | None
    published_upper: int
    paper_ga: int | None
    public_record: int | None
    estimate: int | None

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that ψ_c(n) is known."""
        return self.lower.value == self.upper.value

    @property
    def exceeds_estimate(self) -> bool:
        """Whether a colouring is known with more colours than Theorem 5.1 estimates."""
        return self.estimate is not None and self.lower.value > self.estimate


def known_bounds(n: int) -> KnownBounds:
    """What is proved about ψ_c(n), for n from 2 to 128, and where each number comes from."""
    upper = upper_bound(n)  # checks n
    n = int(n)
    coloring, source = record(n)
    lower = Bound(coloring.k, source)
    if lower.value > upper.value:
        raise RuntimeError(f"the bounds at n={n} contradict each other: {lower} and {upper}")
    return KnownBounds(
        n=n,
        lower=lower,
        upper=upper,
        published_lower=PUBLISHED_LOWER.get(n),
        published_upper=published_upper(n).value,
        paper_ga=PAPER_GA.get(n),
        public_record=PUBLIC_RECORD.get(n),
        estimate=estimate(n) if n >= FIRST_FORMULA_N else None,
    )
