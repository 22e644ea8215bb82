"""Everything known about one n or host, as a value. For a host, that takes searches that are limited in steps."""

from dataclasses import dataclass, replace
from functools import lru_cache

from kcolor.api.solvers import run
from kcolor.api.upper import Bound, exact_search_bound, published_upper, upper_bound
from kcolor.bounds.literature import FIRST_FORMULA_N, estimate, figures_of_others
from kcolor.io.hosts import HostLike, problem_at
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import DEFAULT, Host, Problem
from kcolor.proofs.exact import Outcome, decide
from kcolor.proofs.prove import with_proof_command
from kcolor.records.replay import with_command
from kcolor.records.store import Record, record
from kcolor.search.loop import Observer
from kcolor.search.values import Budget, RunSpec
from kcolor.solvers.auto import Auto

_SOLVER_STEPS = 10_000_000  # a second or two
_EXACT_STEPS = 10_000_000  # for each k; a tenth of a second
_MOST_EDGES = 64  # the exact search seldom settles a larger graph, for which it would be compiled a second time


@dataclass(frozen=True, kw_only=True)
class KnownBounds:
    """`lower` ≤ ψ_c(n) ≤ `upper`, or the same for another `problem`, and the figures of others to compare with.

    `best_known(n)` has `lower` colours. Unless `upper.published`, it rests on our own proofs, which no peer reviewed.
    A figure is None where its source gives none. `estimate` is the paper's Theorem 5.1, and is no bound.
    """

    n: int
    lower: Bound
    upper: Bound
    published_lower: int | None = None
    published_upper: int | None = None
    paper_ga: int | None = None
    public_record: int | None = None
    estimate: int | None = None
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


@dataclass(frozen=True)
class HostBounds:
    """A verified colouring, and a proved upper bound."""

    coloring: Coloring
    upper: Bound


def search_host(host: Host, index: str) -> HostBounds:
    """Both bounds for a host. Hosts that differ only in their names are equal, so the cache is given the names too."""
    return _host_bounds(Problem(index, host), host.n, host.name, host.vertex_names)


@lru_cache(maxsize=16)
def _host_bounds(problem: Problem, n: int, _name: str, _vertex_names: tuple[str, ...] | None) -> HostBounds:
    """Search for both bounds.

    The exact search settles a small graph alone. On a larger one it is poor at finding, so a solver helps.
    """
    upper = upper_bound(n, problem)
    if max(part.edge_count(n) for part in problem.parts()) > _MOST_EDGES:
        return HostBounds(_solve(n, problem, upper.value), upper)
    climbed = _climb(n, problem, None, upper)
    if climbed.coloring.k == climbed.upper.value:
        return climbed
    upper = _descend(n, problem, climbed.coloring.k + 1, upper)
    solved = _solve(n, problem, upper.value)
    if solved.k <= climbed.coloring.k:
        return replace(climbed, upper=upper)
    return _climb(n, problem, solved, upper)


def _climb(n: int, problem: Problem, best: Coloring | None, upper: Bound) -> HostBounds:
    """Ask for one more colour until that is refuted, undecided or above the bound."""
    while (k := best.k + 1 if best else 1) <= upper.value:
        decision = decide(n, problem, k, _EXACT_STEPS)
        if decision.outcome is Outcome.REFUTED:
            upper = exact_search_bound(k - 1)
        if decision.outcome is not Outcome.FOUND:
            break
        best = with_proof_command(decision, problem, k)
    assert best is not None  # one edge is a class
    return HostBounds(best, upper)


def _descend(n: int, problem: Problem, undecided: int, upper: Bound) -> Bound:
    """Lower the bound for as long as it is refuted, down to the k that is known to be `undecided`."""
    while upper.value > undecided and decide(n, problem, upper.value, _EXACT_STEPS).outcome is Outcome.REFUTED:
        upper = exact_search_bound(upper.value - 1)
    return upper


def _solve(n: int, problem: Problem, upper: int) -> Coloring:
    spec = RunSpec(n=n, problem=problem, solver=Auto(), budget=Budget(steps=_SOLVER_STEPS, target=upper))
    return with_command(run(spec, Observer()).coloring)
