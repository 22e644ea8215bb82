"""Figures and formulas that others have published. No solver reads them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from math import isqrt

from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Problem

PAPER = "Cervantes-Ojeda, Gómez-Fuentes and Rubio-Montiel, arXiv 2405.01811"
PUBLIC_RECORDS = "Mendoza Villar and Rubio-Montiel, github.com/richi1325/graph-invariants-visualizer"
PUBLIC_CHECKER = "That collection's own checker asks only that the union of two classes be connected."
_ABOUT_SISTERS = (
    "The values that Jamison's problem page reports, and those of arXiv 1507.08338. "
    "We have not seen Jamison's table of 1989, nor Hornak, Pcola and Wozniak on n = q(q + 1)."
)
_ABOUT_ARBORICITY = "We have not compared with the values of arXiv 2103.12225, which defines this index."

# fmt: off
# The paper's Table 1, after Abrams and Berman (2014) and Araujo-Pardo and Rubio-Montiel (2017).
PUBLISHED_LOWER = {
    2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10, 8: 11, 9: 12, 10: 13, 11: 14, 12: 19, 13: 26, 14: 27, 15: 28, 16: 29,
    17: 30, 18: 31, 19: 32, 20: 33, 21: 42, 22: 43, 23: 44, 24: 45, 25: 46, 26: 47, 27: 48, 28: 49, 29: 50, 30: 51,
    31: 93,
}
PUBLISHED_UPPER = {
    2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10, 8: 14, 9: 18, 10: 22, 11: 25, 12: 28, 13: 31, 14: 34, 15: 37, 16: 40,
    17: 45, 18: 51, 19: 57, 20: 63, 21: 70, 22: 74, 23: 78, 24: 82, 25: 86, 26: 90, 27: 94, 28: 98, 29: 102,
    30: 106, 31: 116,
}

# The paper's Table 2: the n at which its Rank GA improved on Table 1.
PAPER_GA = {
    9: 13, 10: 16, 11: 18, 12: 21, 17: 32, 18: 35, 19: 37, 20: 39, 21: 43, 22: 46, 23: 50, 24: 52, 25: 54, 26: 55,
    27: 59, 28: 62, 29: 64, 30: 66,
}

# Read from the file names of the public records, which have none for n = 31. The listing may be incomplete.
PUBLIC_RECORD = {
    8: 11, 9: 14, 10: 16, 11: 19, 12: 21, 13: 26, 14: 28, 15: 31, 16: 35, 17: 38, 18: 41, 19: 44, 20: 48, 21: 51,
    22: 54, 23: 57, 24: 61, 25: 65, 26: 67, 27: 71, 28: 75, 29: 78, 30: 82, 32: 95, 33: 95, 34: 104,
    35: 107, 36: 111, 37: 116, 38: 120, 39: 124, 40: 127, 41: 130, 42: 134, 43: 137, 44: 142, 45: 146, 46: 149,
    47: 155, 48: 159, 49: 163, 50: 167,
}

# The same collection's sister indices. Its file that claims 40 achromatic colours at n = 14 is invalid, and left out.
_PUBLIC_ACHROMATIC = {
    2: 1, 3: 3, 4: 3, 5: 7, 6: 8, 7: 11, 8: 14, 9: 18, 10: 22, 11: 27, 12: 32, 13: 39, 14: 39, 15: 45, 16: 49,
    17: 54, 18: 59, 19: 63, 20: 62, 21: 68, 22: 74, 26: 107, 27: 113, 28: 119, 29: 128, 30: 137, 34: 163, 40: 194,
    41: 197, 42: 197, 46: 222,
}
_PUBLIC_PSEUDOACHROMATIC = {
    2: 1, 3: 3, 4: 3, 5: 7, 6: 8, 7: 11, 8: 14, 9: 18, 10: 22, 11: 27, 12: 32, 13: 39, 14: 41, 15: 45, 16: 49,
    17: 54, 18: 59, 19: 63, 20: 67, 21: 71, 27: 116, 28: 122, 29: 129, 30: 138, 31: 155, 32: 157, 33: 162, 34: 165,
    35: 167, 36: 171, 40: 195, 41: 202, 42: 202, 47: 226, 48: 227,
}
_PUBLIC_ARBORICITY = {
    3: 2, 4: 3, 5: 4, 6: 6, 7: 7, 8: 9, 9: 10, 10: 12, 11: 14, 12: 16, 13: 18, 14: 19, 15: 21, 16: 24, 17: 25,
    18: 28, 19: 29, 20: 31, 21: 34, 22: 37, 23: 39, 24: 42, 25: 44, 26: 46, 27: 47, 28: 49, 29: 52, 30: 54, 31: 53,
    32: 56, 33: 57, 34: 58, 36: 61, 37: 65, 38: 66, 39: 67, 40: 70, 42: 73, 43: 72, 44: 76, 45: 77, 46: 80, 47: 80,
    48: 81, 49: 84, 50: 86,
}

# Jamison's problem page says that the exact values are known up to n = 13, and gives Bouchet's K_25 and his planes.
_PUBLISHED_ACHROMATIC = {
    2: 1, 3: 3, 4: 3, 5: 7, 6: 8, 7: 11, 8: 14, 9: 18, 10: 22, 11: 27, 12: 32, 13: 39, 25: 100, 31: 155, 57: 399,
}
# fmt: on

# The paper's Theorem 5.2, for the planes of odd order that Table 1 does not reach.
_PUBLISHED_PLANES = {q * q + q + 1: (q + 1) // 2 * (q * q + q + 1) for q in (7, 9, 11, 13, 17, 19, 23, 25, 27, 29, 31)}

PUBLISHED_ACHROMATIC_UPPER = {12: 32}  # Horňák's, which lies below the counting bound
# ψ_c(4) = 4 counts here too. arXiv 1507.08338 gives (n − a)q at n = (q+1)² − a, for q = 4 and a = −1..3.
_PUBLISHED_PSEUDOACHROMATIC = _PUBLISHED_ACHROMATIC | {4: 4, 22: 76, 23: 84, 24: 92, 26: 108}

FIRST_FORMULA_N = 8  # the published bound and the estimate are stated from here on


@dataclass(frozen=True)
class Figures:
    """The lower bounds of others for one problem, by n. `about_published` says which publications we have seen."""

    published: Mapping[int, int] = field(default_factory=dict)
    paper_ga: Mapping[int, int] = field(default_factory=dict)
    public: Mapping[int, int] = field(default_factory=dict)
    about_published: str = ""

    def best_at(self, n: int) -> int:
        """The largest figure for this n, or 0 if there is none."""
        return max(source.get(n, 0) for source in (self.published, self.paper_ga, self.public))


_FIGURES = {
    DEFAULT: Figures(PUBLISHED_LOWER | _PUBLISHED_PLANES, PAPER_GA, PUBLIC_RECORD),
    Problem(ACHROMATIC): Figures(_PUBLISHED_ACHROMATIC, public=_PUBLIC_ACHROMATIC, about_published=_ABOUT_SISTERS),
    Problem(PSEUDOACHROMATIC): Figures(
        _PUBLISHED_PSEUDOACHROMATIC, public=_PUBLIC_PSEUDOACHROMATIC, about_published=_ABOUT_SISTERS
    ),
    Problem(ARBORICITY): Figures(public=_PUBLIC_ARBORICITY, about_published=_ABOUT_ARBORICITY),
}


# The indices whose colourings count for this one.
_STRICTER = {CONNECTED: (), PSEUDOACHROMATIC: (CONNECTED, ACHROMATIC), ACHROMATIC: (), ARBORICITY: ()}


def figures_of_others(problem: Problem) -> Figures:
    return _FIGURES.get(problem, Figures())


def best_of_others(n: int, problem: Problem) -> int | None:
    """The best lower bound that the sources state or imply, for an n at which one of them has a figure."""
    return _implied(problem.index)[n] if figures_of_others(problem).best_at(n) else None


@cache
def _implied(index: str) -> tuple[int, ...]:
    """For each n, what follows from the figures for smaller n, and from those of an index that asks more."""
    problem = Problem(index)
    stricter = problem.rules.choose("comparing with the literature", _STRICTER)
    implied = [0, 0]
    for n in range(2, problem.rules.largest_n + 1):
        stated = figures_of_others(problem).best_at(n)
        inherited = [_implied(other)[n] for other in stricter]
        implied.append(max(stated, implied[-1] + int(problem.rules.grows_by_stars), *inherited))
    return tuple(implied)


def formula_upper(n: int) -> int:
    """Araujo-Pardo and Rubio-Montiel's upper bound, for n ≥ 8; x is the number of edges of a smallest class."""
    return max(min(n * (n - 1) // (2 * x), (x + 1) * (2 * n - 2 * x - 1) // 2) for x in range(1, n))


def estimate(n: int) -> int:
    """Theorem 5.1: ⌊n(n−1) / (√(4n−3) − 1)⌋ = ⌊n(√(4n−3) + 1) / 4⌋. It argues by averages and is no bound."""
    return (isqrt(n * n * (4 * n - 3)) + n) // 4
