"""Selection, crossover and mutation, and what the paper's equations give each rank for them, best first."""

from math import log

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import first_elements, lowest, shift_right, without_lowest
from kcolor.kernel.jit import inline_kernel, inner_kernel
from kcolor.kernel.rng import Rng, below, random_word, uniform
from kcolor.kernel.vectors import GENE_BLOCK, different
from kcolor.solvers.genetic.own_calls import own_crossover, own_mutation, own_selection
from kcolor.solvers.genetic.population import (
    CHOSEN,
    COPIES,
    FREE,
    NO_COLOR,
    PALETTE,
    GeneticRules,
    GeneticState,
    Population,
    Table,
    as_index,
    clone,
    ends_of,
    note_change,
    paint,
    row_offset,
)
from kcolor.solvers.genetic.settings import Operator


def ranks(population: int) -> Table:
    """The ranks r_i = i / (N − 1) of (3.1)."""
    return np.arange(population) / (population - 1)


def clone_numbers(population: int, pressure: float) -> Table:
    """The clone numbers S (1 − r_i)^(S − 1) of (3.2), rounded so that none loses a clone to floating point."""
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
    """The rates p_max · r_i^(ln(p_max G) / ln(N − 1)) of (3.3): 0 for the best, 1/G next, p_max for the worst."""
    exponent = np.log(max_mutation * genes) / np.log(population - 1)
    return np.concatenate([[0.0], max_mutation * ranks(population)[1:] ** exponent])


@inline_kernel
def choose_ranks(clones: Table, first_extra: Table, rng: Rng, chosen: NDArray[np.int64]) -> None:
    """Fill `chosen` by (3.2): each rank gets the floor of its clone number, and the fractions are chances for more."""
    size, count = len(clones), 0
    for rank in range(size):
        for _ in range(min(int(clones[rank]), size - count)):
            chosen[count] = rank
            count += 1
    while count < size:
        draw, first = uniform(rng), 0
        while first_extra[first] <= draw:
            first += 1
        for rank in range(first, size):
            if rank == first or uniform(rng) < clones[rank] - int(clones[rank]):
                chosen[count] = rank
                count += 1
                if count == size:
                    break


@inner_kernel
def _choose_by_tournament(state: GeneticState, rules: GeneticRules, chosen: NDArray[np.int64]) -> None:
    """Give each place to the fittest of some random individuals, and to the first drawn among equals."""
    order, fitness = state.order, state.fitness
    for place in range(len(chosen)):
        winner = below(state.rng, len(order))
        for _ in range(rules.tournament_size - 1):
            rival = below(state.rng, len(order))
            if fitness[order[rival]] > fitness[order[winner]]:
                winner = rival
        chosen[place] = winner


@inner_kernel
def _choose_by_roulette(state: GeneticState, chosen: NDArray[np.int64]) -> None:
    """Fill the places by lot.

    The odds are each one's lead over the worst, since a fitness may be negative. If none leads, all are even.
    """
    order, wheel, total = state.order, state.scratch.wheel, 0.0
    for rank in range(len(order)):
        total += state.fitness[order[rank]] - state.fitness[order[-1]]
        wheel[rank] = total
    for place in range(len(chosen)):
        if total > 0:
            chosen[place] = _first_above(wheel, uniform(state.rng) * total)
        else:
            chosen[place] = below(state.rng, len(order))


@inner_kernel
def _first_above(rising: Table, value: float) -> int:
    low, high = 0, len(rising) - 1
    while low < high:
        middle = (low + high) // 2
        if rising[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low


@inner_kernel
def _clone_the_chosen(state: GeneticState) -> None:
    """Fill each place with its chosen rank. Clones take the slots of those who were not chosen."""
    slots, size, free = state.scratch.slots, len(state.order), 0
    for slot in range(size):
        slots[COPIES, slot] = 0
    for place in range(size):
        parent = as_index(state.order[as_index(slots[CHOSEN, place])])
        slots[CHOSEN, place] = parent
        slots[COPIES, parent] += 1
    for slot in range(size):
        slots[FREE, free] = slot
        free += slots[COPIES, slot] == 0
    for place in range(size):
        slot = parent = as_index(slots[CHOSEN, place])
        slots[COPIES, parent] -= 1
        if slots[COPIES, parent]:  # the last clone is the parent itself
            free -= 1
            slot = as_index(slots[FREE, free])
            clone(state.population, parent, slot, state.counters[PALETTE])
            state.fitness[slot] = state.fitness[parent]
        state.order[place], state.parent[slot] = slot, parent


@inline_kernel
def select(state: GeneticState, rules: GeneticRules, extras: bool) -> None:
    """Replace the population by its elite, and then clones in the order chosen. Without `extras` it is the paper's."""
    chosen = state.scratch.slots[CHOSEN]
    if not extras or rules.selection == Operator.RANK:
        choose_ranks(rules.clones, rules.first_extra, state.rng, chosen)
    else:
        for place in range(rules.elitism):
            chosen[place] = place
        if rules.selection == Operator.TOURNAMENT:
            _choose_by_tournament(state, rules, chosen[rules.elitism :])
        elif rules.selection == Operator.ROULETTE:
            _choose_by_roulette(state, chosen[rules.elitism :])
        else:
            own_selection(state, rules, chosen[rules.elitism :])
    _clone_the_chosen(state)


@inner_kernel
def _differences(population: Population, first: int, second: int, u: int) -> int:
    """The vertices v < u for which two individuals differ in the colour of uv."""
    one, other = row_offset(population, first, u), row_offset(population, second, u)
    found: int = different(population.genes, one, other)
    if u > GENE_BLOCK:
        found |= different(population.genes, one + GENE_BLOCK, other + GENE_BLOCK) << GENE_BLOCK
    return found & first_elements(u)


@inner_kernel
def _is_handed_over(state: GeneticState, color: int) -> bool:
    return shift_right(state.scratch.handed_over[color >> 6], color & 63) & 1 == 1


@inner_kernel
def _exchange(state: GeneticState, first: int, second: int, by_class: bool) -> tuple[bool, bool]:
    """Swap by a coin each gene in which two individuals differ, and say whether each has changed.

    By class, a coin decides for each colour whether each individual receives the other's whole class of that colour.
    """
    population, palette = state.population, state.counters[PALETTE]
    if by_class:
        for word in range((palette + 63) // 64):
            state.scratch.handed_over[word] = random_word(state.rng)
    first_changed = second_changed = False
    for u in range(1, population.genes.shape[1]):
        waiting = _differences(population, first, second, u)
        if not by_class:
            waiting &= random_word(state.rng)
        while waiting:
            v, waiting = lowest(waiting), without_lowest(waiting)
            of_first, of_second = population.genes[first, u, v], population.genes[second, u, v]
            if not by_class or _is_handed_over(state, of_second):
                paint(population, first, u, v, of_second, palette)
                first_changed = True
            if not by_class or _is_handed_over(state, of_first):
                paint(population, second, u, v, of_first, palette)
                second_changed = True
    return first_changed, second_changed


@inner_kernel
def cross(state: GeneticState, rules: GeneticRules, rank: int, extras: bool) -> tuple[bool, bool]:
    """Cross this rank with the next, straight after selection, and say whether each has changed.

    Two clones of one parent have nothing to exchange. Without `extras` it is the paper's uniform crossover.
    """
    first, second = as_index(state.order[rank]), as_index(state.order[rank + 1])
    if state.parent[first] == state.parent[second]:
        return False, False
    if extras and rules.crossover == Operator.OWN:
        return own_crossover(state, rules, rank)
    return _exchange(state, first, second, extras and rules.crossover == Operator.CLASS)


@inner_kernel
def _genes_skipped(state: GeneticState, rules: GeneticRules, rank: int) -> int:
    """How many genes pass before one mutates: a geometric draw in place of a coin for each gene."""
    return int(log(1.0 - uniform(state.rng)) * rules.skip_scales[rank])


@inner_kernel
def color_at(state: GeneticState, slot: int, end: int) -> int:
    """The colour between a vertex and a random other one; NO_COLOR if they have no edge."""
    other = below(state.rng, state.population.genes.shape[1] - 1)
    color: int = state.population.genes[slot, end, as_index(other + (other >= end))]
    return color


@inner_kernel
def _new_color(state: GeneticState, rules: GeneticRules, slot: int, u: int, v: int) -> int:
    if rules.local_mutation and uniform(state.rng) < rules.local_mutation:
        end = u if random_word(state.rng) < 0 else v
        while True:  # until it draws an edge of the host, as uv is
            color = color_at(state, slot, end)
            if color != NO_COLOR:
                return color
    return below(state.rng, state.counters[PALETTE])


@inner_kernel
def mutate(state: GeneticState, rules: GeneticRules, rank: int, extras: bool) -> bool:
    """Mutate one individual at the rate of its rank. False if that has changed nothing."""
    if extras and rules.mutation == Operator.OWN:
        return own_mutation(state, rules, rank)
    slot, palette = as_index(state.order[rank]), state.counters[PALETTE]
    gene, changed = _genes_skipped(state, rules, rank), False
    while gene < len(rules.ends):
        u, v = ends_of(rules, gene)
        following = gene + 1 + _genes_skipped(state, rules, rank)
        color = _new_color(state, rules, slot, u, v)
        if color != state.population.genes[slot, u, v]:
            paint(state.population, slot, u, v, color, palette)
            changed = True
            if extras and rules.notes_changes:
                note_change(state, slot, gene)
        gene = following
    return changed
