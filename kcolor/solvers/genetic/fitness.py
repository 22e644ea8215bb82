"""The paper's five-term fitness, and the ranking by it."""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.solvers.genetic.choices import Gamma
from kcolor.solvers.genetic.own_calls import own_fitness
from kcolor.solvers.genetic.population import INDEX_SUM, SPLIT, SQUARES, UNMET, USED, Population, clashes
from kcolor.solvers.genetic.state import BEST_K, BEST_SLOT, EVALUATIONS, PALETTE, PALETTE_FILLED, Rules, State


@inline_kernel
def std_and_avg(terms: NDArray[np.int64], slot: int, genes: int, avg_is_index: bool) -> tuple[float, float]:
    """The last two terms: the standard deviation of the class sizes, and the mean colour index or class size."""
    used = terms[slot, USED]
    std = sqrt(used * terms[slot, SQUARES] - genes * genes) / used
    avg = terms[slot, INDEX_SUM] / genes if avg_is_index else genes / used
    return std, avg


@inline_kernel
def shape_faults(population: Population, slot: int, gamma: int, genes: int, palette: int) -> int:
    """γ: how far the classes are from the shape that the index asks of them."""
    if gamma == Gamma.SPLIT_CLASSES:
        return population.terms[slot, SPLIT]
    if gamma == Gamma.CLASHES:
        return clashes(population, slot, genes, palette)
    return 0


@inline_kernel
def evaluate(state: State, rules: Rules, slot: int) -> None:
    """α − β·w_pairs − γ·w_colors − std·w_std − avg·w_avg. A valid individual is noted before it can be lost."""
    terms, genes = state.population.terms, len(rules.ends)
    used, unmet = terms[slot, USED], terms[slot, UNMET]
    gamma = shape_faults(state.population, slot, rules.gamma, genes, state.counters[PALETTE])
    state.evaluated[slot] = True
    if unmet == 0 and gamma == 0:
        if used > state.counters[BEST_K]:
            state.counters[BEST_K], state.counters[BEST_SLOT] = used, slot
            for gene in range(genes):
                state.best[gene] = state.population.genes[slot, rules.ends[gene, 0], rules.ends[gene, 1]]
        if used == state.counters[PALETTE]:
            state.counters[PALETTE_FILLED] = True
            state.fitness[slot] = used
            return
    std, avg = std_and_avg(terms, slot, genes, rules.avg_is_index)
    state.fitness[slot] = used - unmet * rules.w_pairs - gamma * rules.w_colors - std * rules.w_std - avg * rules.w_avg


@inline_kernel
def evaluate_changed(state: State, rules: Rules, slot: int) -> None:
    """Evaluate an individual that a step has changed, and count that."""
    state.counters[EVALUATIONS] += 1
    evaluate(state, rules, slot)


@kernel
def evaluate_by_own(state: State, rules: Rules) -> None:
    """Put the user's fitness in place of the paper's. A pass of its own keeps it out of the operators' loops."""
    for slot in range(len(state.order)):
        if state.evaluated[slot]:
            std, avg = std_and_avg(state.population.terms, slot, len(rules.ends), rules.avg_is_index)
            gamma = shape_faults(state.population, slot, rules.gamma, len(rules.ends), state.counters[PALETTE])
            state.fitness[slot] = own_fitness(state, rules, slot, gamma, std, avg)
            state.evaluated[slot] = False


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
