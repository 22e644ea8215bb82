"""The best proved upper bound. It reads no certificate, so a search may use it."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from operator import attrgetter

from kcolor.bounds.counting import host_bound, smallest_class_bound
from kcolor.bounds.degree import degree_bound
from kcolor.bounds.literature import PUBLISHED_ACHROMATIC_UPPER, PUBLISHED_UPPER
from kcolor.bounds.second_moment import second_moment_bound
from kcolor.bounds.theorems import FIRST_FORMULA_N, formula_upper
from kcolor.model.checks import MAX_BOUNDS_N, MAX_HOST_N, check_int
from kcolor.model.problem import DEFAULT, Problem
from kcolor.proofs.refuted import REFUTED


@dataclass(frozen=True)
class Bound:
    """A number, and where it comes from."""

    value: int
    source: str


def upper_bound(n: int, problem: Problem = DEFAULT) -> Bound:
    """For ψ_c of K_n: the published exact value, else the bound of a shipped proof log, else the second moments'."""
    check_int("n", n, 2, MAX_BOUNDS_N if problem.is_default else MAX_HOST_N)
    if problem.host:
        return _host_upper(problem)
    return _upper_bound(int(n)) if problem.is_connected else _sister_upper(int(n), problem)


def published_upper(n: int) -> Bound:
    """What the literature proves. At n = 30 that is the formula's 108, although the paper prints 106."""
    if n < FIRST_FORMULA_N:
        return Bound(PUBLISHED_UPPER[n], "Abrams and Berman 2014")
    return Bound(formula_upper(n), "Araujo-Pardo and Rubio-Montiel 2017")


def smaller_uppers(n: int) -> list[int]:
    """The best upper bounds on ψ_c(0), …, ψ_c(n−1)."""
    return [0, 0, *(_upper_bound(a).value for a in range(2, n))]


@cache
def degree_upper(n: int) -> int:
    """The degree bound, which the tables show for comparison. It rests on the cited values, the logs and itself."""
    return degree_bound(
        n, [0, 0, *(known.value if (known := _cited_or_logged(a)) else degree_upper(a) for a in range(2, n))]
    )


@cache
def _upper_bound(n: int) -> Bound:
    return _cited_or_logged(n) or Bound(second_moment_bound(n, smaller_uppers(n)), "second moments")


def _cited_or_logged(n: int) -> Bound | None:
    if n < FIRST_FORMULA_N:
        return published_upper(n)
    return Bound(REFUTED[n] - 1, "exhaustive search") if n in REFUTED else None


def _sister_upper(n: int, problem: Problem) -> Bound:
    """docs/problems.md gives the sources, and the two short arguments for n = 4 and 6."""
    bounds = [Bound(smallest_class_bound(n), "counting")]
    bounds += [
        Bound(2 * x * (n - x - 1), "Araujo-Pardo et al., arXiv 1507.08338")
        for x in range(2, n)
        if 4 * x * x - x <= n <= 4 * x * x + 3 * x - 3
    ]
    if n in (4, 6):
        bounds.append(Bound(8 if n == 6 else 4 - problem.is_proper, "classes of one edge"))
    if problem.is_proper and n in PUBLISHED_ACHROMATIC_UPPER:
        bounds.append(Bound(PUBLISHED_ACHROMATIC_UPPER[n], "published exact value"))
    return min(bounds, key=attrgetter("value"))


@lru_cache(maxsize=64)
def _host_upper(problem: Problem) -> Bound:
    """No index of a graph exceeds that of the complete graph on its vertices."""
    bounds = []
    for host in filter(None, (part.host for part in problem.parts())):
        n = len({vertex for edge in host.edges for vertex in edge})
        around = upper_bound(n, replace(problem, host=None))
        counted = Bound(host_bound(host, problem.is_connected), "counting")
        bounds.append(min(counted, Bound(around.value, f"that of K_{n}: {around.source}"), key=attrgetter("value")))
    return max(bounds, key=attrgetter("value"))
