"""Everything that a run of the Rank GA holds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.rng import Rng
from kcolor.solvers.rank_ga.population import Population
from kcolor.solvers.rank_ga.ranks import Table

STEPS, PALETTE, BEST_K, PALETTE_FILLED, LAST_GROWTH = range(5)


class Rules(NamedTuple):
    """The settings, as the kernels need them."""

    w_pairs: float
    w_colors: float
    w_std: float
    w_avg: float
    avg_is_index: bool
    first_palette: int
    last_palette: int
    local_mutation: float
    restart_after: int  # 0: never
    ends: NDArray[np.int8]  # [gene]: its edge's two vertices
    clones: Table  # [rank], by (3.2)
    first_extra: Table
    skip_scales: Table  # [rank]: 1 / ln(1 − p_i), by (3.3)
    start: NDArray[np.int16]  # the genes of a warm start, or none


class State(NamedTuple):
    population: Population
    fitness: Table  # [slot]
    order: NDArray[np.int64]  # [rank]: a slot
    parent: NDArray[np.int64]  # [slot]: the slot that the last selection cloned it from
    scratch: NDArray[np.int64]  # three rows for selection
    best: NDArray[np.int16]  # the genes of the valid individual with the most colours so far
    counters: NDArray[np.int64]  # [STEPS … LAST_GROWTH]
    rng: Rng
