"""The best proved upper bound. It reads no certificate, so a search may use it."""

from dataclasses import dataclass
from functools import cache

from kcolor.bounds.degree import degree_bound
from kcolor.bounds.literature import PUBLISHED_UPPER
from kcolor.bounds.second_moment import second_moment_bound
from kcolor.bounds.theorems import FIRST_FORMULA_N, formula_upper
from kcolor.model.checks import MAX_BOUNDS_N, check_int
from kcolor.proofs.refuted import REFUTED


@dataclass(frozen=True)
class Bound:
    """A number, and where it comes from."""

    value: int
    source: str


def upper_bound(n: int) -> Bound:
    """The published exact value or the bound of a shipped proof log where there is one, else the second moments'."""
    check_int("n", n, 2, MAX_BOUNDS_N)
    return _upper_bound(int(n))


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
