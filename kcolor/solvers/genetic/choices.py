"""The choices that settings make, as the numbers that the kernels branch on. Reading them loads no numba."""

from enum import IntEnum

from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import Problem


class Operator(IntEnum):
    """The shipped operators, under their names in settings, and OWN for a user's function."""

    NONE = 0
    OWN = 1
    RANK = 2
    TOURNAMENT = 3
    ROULETTE = 4
    UNIFORM = 5
    CLASS = 6
    FLAT = 7
    RANDOM = 8


class Gamma(IntEnum):
    """What the fitness's term γ counts."""

    NOTHING = 0
    SPLIT_CLASSES = 1
    CLASHES = 2
    CYCLES = 3  # and β then counts the pairs that hold no cycle together


def gamma_of(problem: Problem, who: str) -> Gamma:
    """It refuses an index for which the fitness has no terms."""
    cases = {
        CONNECTED: Gamma.SPLIT_CLASSES,
        PSEUDOACHROMATIC: Gamma.NOTHING,
        ACHROMATIC: Gamma.CLASHES,
        ARBORICITY: Gamma.CYCLES,
    }
    return problem.rules.choose(who, cases)
