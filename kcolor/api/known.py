"""Everything known about one n, as a value."""

from dataclasses import dataclass

from kcolor.api.host_search import search_host
from kcolor.api.upper import Bound, published_upper, upper_bound
from kcolor.bounds.literature import figures_of_others
from kcolor.bounds.theorems import FIRST_FORMULA_N, estimate
from kcolor.io.hosts import HostLike, problem_at
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import DEFAULT, Problem
from kcolor.records.store import Record, record


@dataclass(frozen=True, kw_only=True)
class KnownBounds:
    """`lower` ≤ ψ_c(n) ≤ `upper`, or the same for another `problem`, and the figures of others to compare with.

    `best_known(n)` has `lower` colours. Unless `upper.published`, it rests on our own proofs, which no peer reviewed.
    A figure is None where its source gives none. `estimate` is the paper's Theorem 5.1, and is no bound.
    """

    n: int
    lower: Bound
    upper: Bound
    published_lower: int | None
    published_upper: int | None
    paper_ga: int | None
    public_record: int | None
    estimate: int | None
    problem: Problem = DEFAULT

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that ψ_c(n) is known."""
        return self.lower.value == self.upper.value

    @property
    def exceeds_estimate(self) -> bool:
        """Whether a colouring is known with more colours than Theorem 5.1 estimates."""
        return self.estimate is not None and self.lower.value > self.estimate


def best_known(n: int | None = None, *, index: str = CONNECTED, host: HostLike = None) -> Coloring:
    """The colouring with the most colours known to us, verified: of K_n for n up to 1000, or 64 for another index.

    No records are kept for other hosts, so for them it is the result of a short search, the same each time.
    """
    return best_record(*problem_at(n, index, host)).coloring


def known_bounds(n: int | None = None, *, index: str = CONNECTED, host: HostLike = None) -> KnownBounds:
    """What is proved about ψ_c(n) for n from 2 to 1000, or about another index or host, and each number's source.

    For a host it tries a short exact search, which settles most small graphs and gives the same answer each time.
    """
    return bounds_of(*problem_at(n, index, host))


def best_record(n: int, problem: Problem) -> Record:
    if problem.host:
        return Record(search_host(problem.host, problem.index).coloring, "a short search")
    return record(n, problem)


def bounds_of(n: int, problem: Problem) -> KnownBounds:
    upper = search_host(problem.host, problem.index).upper if problem.host else upper_bound(n, problem)  # checks n
    n = int(n)
    coloring, source = best_record(n, problem)
    lower = Bound(coloring.k, source)
    others = figures_of_others(problem)
    if lower.value > upper.value:
        raise RuntimeError(f"the bounds at n={n} contradict each other: {lower} and {upper}")
    return KnownBounds(
        n=n,
        lower=lower,
        upper=upper,
        published_lower=others.published.get(n),
        published_upper=published_upper(n).value if problem.is_default else None,
        paper_ga=others.paper_ga.get(n),
        public_record=others.public.get(n),
        estimate=estimate(n) if n >= FIRST_FORMULA_N and problem.is_default else None,
        problem=problem,
    )
