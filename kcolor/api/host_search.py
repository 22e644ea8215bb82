"""Both bounds for a graph that has no records, from searches that are limited in steps and so repeat."""

from dataclasses import dataclass, replace
from functools import lru_cache

from kcolor.api.solvers import run
from kcolor.api.upper import Bound, exact_search_bound, upper_bound
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host, Problem
from kcolor.proofs.exact.decide import Outcome, decide
from kcolor.proofs.unlogged import with_proof_command
from kcolor.records.replay import with_command
from kcolor.search.loop import Observer
from kcolor.search.values import Budget, RunSpec
from kcolor.solvers.auto import Auto

_SOLVER_STEPS = 10_000_000  # a second or two
_EXACT_STEPS = 10_000_000  # for each k; a tenth of a second
_MOST_EDGES = 64  # the exact search seldom settles a larger graph, for which it would be compiled a second time


@dataclass(frozen=True)
class HostBounds:
    """A verified colouring, and a proved upper bound."""

    coloring: Coloring
    upper: Bound


def search_host(host: Host, index: str) -> HostBounds:
    """Hosts that differ only in their names are equal, so the cache is given the names too."""
    return _search(Problem(index, host), host.n, host.name, host.vertex_names)


@lru_cache(maxsize=16)
def _search(problem: Problem, n: int, _name: str, _vertex_names: tuple[str, ...] | None) -> HostBounds:
    """The exact search settles a small graph alone. On a larger one it is poor at finding, so a solver helps."""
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
