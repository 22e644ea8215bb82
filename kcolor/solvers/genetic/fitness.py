"""The paper's five-term fitness, and the ranking by it.

For the arboricity, classes are forests and any two must hold a cycle together. A graph has edges − vertices +
components independent cycles. Unlike the other terms, these are counted afresh.
"""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import inline_kernel, inner_kernel, kernel
from kcolor.solvers.genetic.own_calls import own_fitness
from kcolor.solvers.genetic.population import (
    BEST_K,
    BEST_SLOT,
    EVALUATIONS,
    INDEX_SUM,
    PALETTE,
    PALETTE_FILLED,
    PARTS,
    SIZE,
    SPLIT,
    SQUARES,
    UNMET,
    USED,
    GeneticRules,
    GeneticState,
    Population,
    as_index,
    clashes,
    neighbors,
)
from kcolor.solvers.genetic.settings import Gamma


@inner_kernel
def _cycles_in(population: Population, slot: int, color: int) -> int:
    edges, parts = population.classes[slot, color, SIZE], population.classes[slot, color, PARTS]
    return edges - popcount(population.vertices[slot, color]) + parts


@inner_kernel
def _forests_hold_a_cycle(population: Population, slot: int, first: int, second: int) -> bool:
    one, other = population.vertices[slot, first], population.vertices[slot, second]
    if popcount(one & other) < 2:
        return False
    edges = population.classes[slot, first, SIZE] + population.classes[slot, second, SIZE]
    parts_for_a_cycle = popcount(one | other) - edges + 1
    unreached = one | other
    while parts_for_a_cycle > 1 and unreached:  # take one component away; what is left is at least one more
        waiting = bit(lowest(unreached))
        unreached &= ~waiting
        while waiting:
            vertex = lowest(waiting)
            fresh = unreached & (
                neighbors(population, slot, first, vertex) | neighbors(population, slot, second, vertex)
            )
            unreached &= ~fresh
            waiting = without_lowest(waiting) | fresh
        parts_for_a_cycle -= 1
    return unreached != 0


@inner_kernel
def cycle_faults(population: Population, slot: int, palette: int) -> tuple[int, int]:
    """β and γ: the pairs of classes that hold no cycle together, and the independent cycles inside classes."""
    unmet = cycles = 0
    for first in range(palette):
        own_cycles = _cycles_in(population, slot, first)
        cycles += own_cycles
        if own_cycles or not population.vertices[slot, first]:
            continue
        for second in range(first):
            is_forest = population.vertices[slot, second] and not _cycles_in(population, slot, second)
            if is_forest and not _forests_hold_a_cycle(population, slot, first, second):
                unmet += 1
    return unmet, cycles


@inline_kernel
def std_and_avg(terms: NDArray[np.int64], slot: int, genes: int, avg_is_index: bool) -> tuple[float, float]:
    """The last two terms: the standard deviation of the class sizes, and the mean colour index or class size."""
    used = terms[slot, USED]
    std = sqrt(used * terms[slot, SQUARES] - genes * genes) / used
    avg = terms[slot, INDEX_SUM] / genes if avg_is_index else genes / used
    return std, avg


@inner_kernel
def _gamma(population: Population, slot: int, gamma: int, genes: int, palette: int) -> int:
    """γ, for the indices whose terms are kept up to date."""
    if gamma == Gamma.SPLIT_CLASSES:
        return population.terms[slot, SPLIT]
    if gamma == Gamma.CLASHES:
        return clashes(population, slot, genes, palette)
    return 0


@kernel
def faults(population: Population, slot: int, gamma: int, genes: int, palette: int) -> tuple[int, int]:
    """β and γ for any index: the pairs that do not meet, and how far the classes are from their due shape."""
    if gamma == Gamma.CYCLES:
        return cycle_faults(population, slot, palette)
    return population.terms[slot, UNMET], _gamma(population, slot, gamma, genes, palette)


@inner_kernel
def _score(state: GeneticState, rules: GeneticRules, slot: int, unmet: int, gamma: int) -> None:
    """Set an individual's fitness.

    α − β·w_pairs − γ·w_colors − std·w_std − avg·w_avg. A valid individual is noted before it can be lost.
    """
    terms, genes = state.population.terms, len(rules.ends)
    used = terms[slot, USED]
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


@inner_kernel
def evaluate(state: GeneticState, rules: GeneticRules, slot: int) -> None:
    """Give an individual its fitness, apart from what `finish_evaluations` does."""
    state.evaluated[slot] = True
    if rules.gamma != Gamma.CYCLES:
        gamma = _gamma(state.population, slot, rules.gamma, len(rules.ends), state.counters[PALETTE])
        _score(state, rules, slot, state.population.terms[slot, UNMET], gamma)


@inner_kernel
def evaluate_changed(state: GeneticState, rules: GeneticRules, slot: int) -> None:
    """Evaluate an individual that a step has changed, and count that."""
    state.counters[EVALUATIONS] += 1
    evaluate(state, rules, as_index(slot))


@kernel
def _evaluate_slowly(state: GeneticState, rules: GeneticRules) -> None:
    for slot in range(len(state.order)):
        if not state.evaluated[slot]:
            continue
        unmet, gamma = faults(state.population, slot, rules.gamma, len(rules.ends), state.counters[PALETTE])
        if rules.gamma == Gamma.CYCLES:
            _score(state, rules, slot, unmet, gamma)
        if rules.own.fitness:
            std, avg = std_and_avg(state.population.terms, slot, len(rules.ends), rules.avg_is_index)
            state.fitness[slot] = own_fitness(state, rules, slot, unmet, gamma, std, avg)
        state.evaluated[slot] = False


@inner_kernel
def finish_evaluations(state: GeneticState, rules: GeneticRules) -> None:
    """Count cycles, and put a user's fitness in place of the paper's. This keeps both out of the inner loops."""
    if rules.own.fitness or rules.gamma == Gamma.CYCLES:
        _evaluate_slowly(state, rules)


@inline_kernel
def sort(state: GeneticState) -> None:
    """Sort the ranks, best first. Of equals the later goes first, which lets the best drift across plateaus."""
    order, fitness = state.order, state.fitness
    for rank in range(1, len(order)):
        slot, place = as_index(order[rank]), rank
        while place > 0 and fitness[as_index(order[place - 1])] <= fitness[slot]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = slot
