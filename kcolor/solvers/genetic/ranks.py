"""What the paper's equations give each rank, best first."""

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]


def ranks(population: int) -> Table:
    """(3.1) r_i = i / (N − 1)."""
    return np.arange(population) / (population - 1)


def clone_numbers(population: int, pressure: float) -> Table:
    """(3.2) S (1 − r_i)^(S − 1), rounded so that a whole number does not lose a clone to floating point."""
    clones: Table = np.minimum(pressure * (1 - ranks(population)) ** (pressure - 1), population)
    return clones.round(12)


def first_extra_clone(fractions: Table) -> Table:
    """The distribution function of the first rank to win an extra clone, in a round in which some rank does.

    Drawing from it skips the rounds that add nothing, of which tiny fractions would make billions. Where no fraction
    is left at all, the best takes the open places.
    """
    first_win = fractions * np.cumprod(np.concatenate([[1.0], 1 - fractions[:-1]]))
    total = np.cumsum(first_win)
    return total / total[-1] if total[-1] > 0 else np.ones_like(fractions)


def mutation_rates(population: int, max_mutation: float, genes: int) -> Table:
    """(3.3) p_max · r_i^(ln(p_max G) / ln(N − 1)): 0 for the best, 1/G for the second, p_max for the worst."""
    exponent = np.log(max_mutation * genes) / np.log(population - 1)
    return np.concatenate([[0.0], max_mutation * ranks(population)[1:] ** exponent])
