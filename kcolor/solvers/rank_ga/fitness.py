"""The paper's five-term fitness, and the ranking by it."""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.solvers.rank_ga.own_calls import own_fitness
from kcolor.solvers.rank_ga.population import INDEX_SUM, SPLIT, SQUARES, UNMET, USED, clashes
from kcolor.solvers.rank_ga.state import BEST_K, BEST_SLOT, PALETTE, PALETTE_FILLED, Rules, State


@inline_kernel
def std_and_avg(terms: NDArray[np.int64], slot: int, genes: int, avg_is_index: bool) -> tuple[float, float]:
    """The last two terms: the standard deviation of the class sizes, and the mean colour index or class size."""
    used = terms[slot, USED]
    std = sqrt(used * terms[slot, SQUARES] - genes * genes) / used
    return std, terms[slot, INDEX_SUM] / genes if avg_is_index else genes / used


@inline_kernel
def evaluate(state: State, rules: Rules, slot: int) -> None:
    """α − β·w_pairs − γ·w_colors − std·w_std − avg·w_avg. A valid individual is noted before it can be lost."""
    terms, genes = state.population.terms, len(rules.ends)
    used, unmet, split = terms[slot, USED], terms[slot, UNMET], terms[slot, SPLIT]
    if not rules.connected:
        split = clashes(state.population, slot, genes, state.counters[PALETTE]) if rules.proper else 0
    state.evaluated[slot] = True
    if unmet == 0 and split == 0:
        if used > state.counters[BEST_K]:
            state.counters[BEST_K], state.counters[BEST_SLOT] = used, slot
            for gene in range(genes):
                state.best[gene] = state.population.genes[slot, rules.ends[gene, 0], rules.ends[gene, 1]]
        if used == state.counters[PALETTE]:
            state.counters[PALETTE_FILLED] = True
            state.fitness[slot] = used
            return
    std, avg = std_and_avg(terms, slot, genes, rules.avg_is_index)
    state.fitness[slot] = used - unmet * rules.w_pairs - split * rules.w_colors - std * rules.w_std - avg * rules.w_avg


@kernel
def evaluate_by_own(state: State, rules: Rules) -> None:
    """Put the user's fitness in place of the paper's. A pass of its own keeps it out of the operators' loops."""
    for slot in range(len(state.order)):
        if state.evaluated[slot]:
            std, avg = std_and_avg(state.population.terms, slot, len(rules.ends), rules.avg_is_index)
            state.fitness[slot], state.evaluated[slot] = own_fitness(state, rules, slot, std, avg), False


@inline_kernel
def sort(state: State) -> None:
    """Best first. Of equals the later goes first, which lets the best drift across plateaus."""
    order, fitness = state.order, state.fitness
    for rank in range(1, len(order)):
        slot, place = order[rank], rank
        while place and fitness[order[place - 1]] <= fitness[slot]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = slot
