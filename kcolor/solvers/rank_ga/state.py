"""Everything that a run of the Rank GA holds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.rng import Rng
from kcolor.solvers.rank_ga.population import Population
from kcolor.solvers.rank_ga.ranks import Table

STEPS, PALETTE, BEST_K, PALETTE_FILLED, LAST_GROWTH, BEST_SLOT = range(6)
NEW_POPULATION, CROSSOVER, MUTATION = range(3)  # what can produce an individual


class Call(NamedTuple):
    """What passes between the kernels and a user's function. Nothing in it outlasts one call."""

    colors: NDArray[np.int64]  # [gene]: a copy of an individual
    before: NDArray[np.int16]  # [gene]: another, which the function does not see
    ends: NDArray[np.int64]  # as in Rules, and read-only
    counts: NDArray[np.int64]
    numbers: Table
    params: NDArray[np.int64]  # the bits of each value, whole or not
    rng: Rng


class Credits(NamedTuple):
    """Where improvements came from. The operators' are noted only while diagnostics are on."""

    improvements: NDArray[np.int64]  # [operator, rank]: how often it beat the best fitness
    last_k: NDArray[np.int64]  # the latest k, with the operator and the rank that reached it


class Rules(NamedTuple):
    """The settings, as the kernels need them."""

    w_pairs: float
    w_colors: float
    w_std: float
    w_avg: float
    avg_is_index: bool
    connected: bool  # γ counts the split classes
    proper: bool  # γ counts the clashes
    first_palette: int
    last_palette: int
    local_mutation: float
    restart_after: int  # 0: never
    ends: NDArray[np.int8]  # [gene]: its edge's two vertices
    clones: Table  # [rank], by (3.2)
    first_extra: Table
    rates: Table  # [rank]: p_i, by (3.3)
    skip_scales: Table  # [rank]: 1 / ln(1 − p_i)
    start: NDArray[np.int16]  # the genes of a warm start, or none
    call: Call
    own_mutation: int = 0  # the address of a user's function; 0 for the paper's
    own_fitness: int = 0
    diagnostics: bool = False


class State(NamedTuple):
    population: Population
    fitness: Table  # [slot]
    evaluated: NDArray[np.bool_]  # [slot]: whether it has been, since a user's fitness last saw it
    order: NDArray[np.int64]  # [rank]: a slot
    parent: NDArray[np.int64]  # [slot]: the slot that the last selection cloned it from
    scratch: NDArray[np.int64]  # three rows for selection
    best: NDArray[np.int16]  # the genes of the valid individual with the most colours so far
    counters: NDArray[np.int64]  # [STEPS … BEST_SLOT]
    credits: Credits
    rng: Rng
