"""The best upper bound that needs no search. It reads no certificate, so a search may use it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from operator import attrgetter

from kcolor.bounds.counting import (
    REFUTED_ARBORICITY,
    arboricity_bound,
    host_bound,
    smallest_class_bound,
    two_edge_family_bound,
)
from kcolor.bounds.degree import degree_bound
from kcolor.bounds.literature import (
    FIRST_FORMULA_N,
    PUBLISHED_ACHROMATIC_UPPER,
    PUBLISHED_UPPER,
    formula_upper,
)
from kcolor.bounds.moments import bisected_bound, second_moment_bound, sister_moment_bound, square_sum_upper
from kcolor.model.checks import check_int
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Edge, Host, Problem
from kcolor.proofs.refuted import REFUTED

LAST_DEGREE_N = 128  # the degree bound searches over sequences of degrees, which grows slow
_LAST_CHAINED_N = 128  # up to here each bound feeds the next. To chain them all would take seconds, for little gain

_SISTERS = "problems.md#the-sister-indices-of-k_n"
_value = attrgetter("value")


@dataclass(frozen=True)
class Bound:
    """A number, and where it comes from. Two bounds are equal if their values and sources are.

    anchor: the section of the manual that proves or cites it, such as "proofs.md#second-moments"; None for a colouring.
    published: whether it is taken from the literature. An upper bound that is not is ours, and is not peer-reviewed.
    """

    value: int
    source: str
    anchor: str | None = field(default=None, compare=False, kw_only=True)
    published: bool = field(default=False, compare=False, kw_only=True)


def upper_bound(n: int, problem: Problem = DEFAULT) -> Bound:
    check_int("n", n, 2, problem.rules.largest_n)
    if problem.host:
        return _host_upper(problem)
    methods: dict[str, Callable[[int], Bound]] = {
        CONNECTED: _connected_upper,
        PSEUDOACHROMATIC: _pseudoachromatic_upper,
        ACHROMATIC: _achromatic_upper,
        ARBORICITY: _arboricity_upper,
    }
    return problem.rules.choose("an upper bound", methods)(int(n))


def published_upper(n: int) -> Bound:
    """What the literature proves of ψ_c(n). At n = 30 that is the formula's 108, although the paper prints 106."""
    if n < FIRST_FORMULA_N:
        return Bound(PUBLISHED_UPPER[n], "Abrams and Berman 2014", anchor="bounds.md#sources", published=True)
    return Bound(formula_upper(n), "Araujo-Pardo and Rubio-Montiel 2017", anchor="bounds.md#sources", published=True)


def exact_search_bound(value: int) -> Bound:
    """The bound that the exact search gives by refuting one more colour."""
    return Bound(value, "exact search, no log", anchor="problems.md#the-exact-search")


def smaller_uppers(n: int) -> list[int]:
    """The upper bounds on ψ_c(0), …, ψ_c(n−1) on which that of ψ_c(n) rests."""
    return [0, 0, *(_connected_upper(a).value if a <= _LAST_CHAINED_N else square_sum_upper(a) for a in range(2, n))]


@cache
def degree_upper(n: int) -> int:
    """The degree bound, which the tables show for comparison. It rests on the logs and on itself."""
    smaller = [REFUTED[a] - 1 if a in REFUTED else degree_upper(a) for a in range(2, n)]
    return degree_bound(n, [0, 0, *smaller])


@cache
def _connected_upper(n: int) -> Bound:
    """The bound of a shipped proof log, or else that of the second moments. The literature keeps its credit."""
    if n in REFUTED:
        logged = Bound(REFUTED[n] - 1, "exhaustive search", anchor="exhaustive.md#exhaustive-search")
        return published_upper(n) if published_upper(n).value == logged.value else logged
    if n <= _LAST_CHAINED_N:
        value = second_moment_bound(n, smaller_uppers(n))
    else:
        value = bisected_bound(n, smaller_uppers(n), square_sum_upper(n))
    return Bound(value, "second moments", anchor="proofs.md#second-moments")


def _pseudoachromatic_upper(n: int) -> Bound:
    bounds = [Bound(smallest_class_bound(n), "counting", anchor=_SISTERS)]
    for x in range(2, n):
        if 4 * x * x - x <= n <= 4 * x * x + 3 * x - 3:
            source = "Araujo-Pardo et al., arXiv 1507.08338"
            bounds.append(Bound(2 * x * (n - x - 1), source, anchor=_SISTERS, published=True))
    if value := {4: 4, 6: 8}.get(n):
        bounds.append(Bound(value, "classes of one edge", anchor="problems.md#classes-of-one-edge"))
    if n == 12:
        achromatic = PUBLISHED_ACHROMATIC_UPPER[n]
        bounds.append(Bound(achromatic, "classes of two edges", anchor="problems.md#classes-of-two-edges"))
    if value := two_edge_family_bound(n):
        bounds.append(Bound(value, "a family of two-edge classes", anchor="problems.md#a-family-of-two-edge-classes"))
    best = min(bounds, key=_value)
    moments = Bound(sister_moment_bound(n, best.value), "second moments", anchor="proofs.md#the-sister-indices")
    return min(best, moments, key=_value)


def _achromatic_upper(n: int) -> Bound:
    if n == 4:
        return Bound(3, "classes of one edge", anchor="problems.md#classes-of-one-edge")
    if n in PUBLISHED_ACHROMATIC_UPPER:
        return Bound(PUBLISHED_ACHROMATIC_UPPER[n], "published exact value", anchor=_SISTERS, published=True)
    return _pseudoachromatic_upper(n)


def _arboricity_upper(n: int) -> Bound:
    if n in REFUTED_ARBORICITY:
        return exact_search_bound(REFUTED_ARBORICITY[n] - 1)
    return _counted_forests(Problem(ARBORICITY).edges(n))


@lru_cache(maxsize=64)
def _host_upper(problem: Problem) -> Bound:
    return max((_part_upper(part.host, part) for part in problem.parts() if part.host), key=_value)


def _part_upper(host: Host, problem: Problem) -> Bound:
    """The bound of a host by counting, or that of the complete graph on its vertices if it is lower."""
    n = len({vertex for edge in host.edges for vertex in edge})
    around = upper_bound(n, replace(problem, host=None))
    inherited = replace(around, source=f"that of K_{n}: {around.source}")
    counts: dict[str, Callable[[Host], Bound]] = {
        CONNECTED: partial(_counted, connected=True),
        PSEUDOACHROMATIC: partial(_counted, connected=False),
        ACHROMATIC: partial(_counted, connected=False),
        ARBORICITY: lambda host: _counted_forests(host.edges),
    }
    counted = problem.rules.choose("an upper bound", counts)(host)
    return min(counted, inherited, key=_value)


def _counted(host: Host, connected: bool) -> Bound:
    return Bound(host_bound(host, connected), "counting", anchor="problems.md#any-host")


def _counted_forests(edges: Sequence[Edge]) -> Bound:
    return Bound(arboricity_bound(edges), "counting", anchor="problems.md#the-arboricity")
