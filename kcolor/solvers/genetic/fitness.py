"""The paper's five-term fitness, and the ranking by it."""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.solvers.genetic.choices import Gamma
from kcolor.solvers.genetic.cycles import cycle_faults
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.own_calls import own_fitness
from kcolor.solvers.genetic.population import INDEX_SUM, SPLIT, SQUARES, UNMET, USED, Population, as_index, clashes
from kcolor.solvers.genetic.state import BEST_K, BEST_SLOT, EVALUATIONS, PALETTE, PALETTE_FILLED, Rules, State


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
def _score(state: State, rules: Rules, slot: int, unmet: int, gamma: int) -> None:
    """α − β·w_pairs − γ·w_colors − std·w_std − avg·w_avg. A valid individual is noted before it can be lost."""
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
def evaluate(state: State, rules: Rules, slot: int) -> None:
    """Give an individual its fitness, apart from what `finish_evaluations` does."""
    state.evaluated[slot] = True
    if rules.gamma != Gamma.CYCLES:
        gamma = _gamma(state.population, slot, rules.gamma, len(rules.ends), state.counters[PALETTE])
        _score(state, rules, slot, state.population.terms[slot, UNMET], gamma)


@inner_kernel
def evaluate_changed(state: State, rules: Rules, slot: int) -> None:
    """Evaluate an individual that a step has changed, and count that."""
    state.counters[EVALUATIONS] += 1
    evaluate(state, rules, as_index(slot))


@kernel
def _evaluate_slowly(state: State, rules: Rules) -> None:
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
def finish_evaluations(state: State, rules: Rules) -> None:
    """Count cycles, and put a user's fitness in place of the paper's. This keeps both out of the inner loops."""
    if rules.own.fitness or rules.gamma == Gamma.CYCLES:
        _evaluate_slowly(state, rules)


@inline_kernel
def sort(state: State) -> None:
    """Best first. Of equals the later goes first, which lets the best drift across plateaus."""
    order, fitness = state.order, state.fitness
    for rank in range(1, len(order)):
        slot, place = as_index(order[rank]), rank
        while place > 0 and fitness[as_index(order[place - 1])] <= fitness[slot]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = slot
