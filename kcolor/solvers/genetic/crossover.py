"""Crossover: two neighbours in the population become their two offspring."""

from kcolor.kernel.bits import first_elements, lowest, shift_right, without_lowest
from kcolor.kernel.rng import random_word
from kcolor.kernel.vectors import GENE_BLOCK, different
from kcolor.solvers.genetic.choices import Operator
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.own_calls import own_crossover
from kcolor.solvers.genetic.population import Population, as_index, paint, row_offset
from kcolor.solvers.genetic.state import PALETTE, Rules, State


@inner_kernel
def _differences(population: Population, first: int, second: int, u: int) -> int:
    """The vertices v < u for which two individuals differ in the colour of uv."""
    one, other = row_offset(population, first, u), row_offset(population, second, u)
    found: int = different(population.genes, one, other)
    if u > GENE_BLOCK:
        found |= different(population.genes, one + GENE_BLOCK, other + GENE_BLOCK) << GENE_BLOCK
    return found & first_elements(u)


@inner_kernel
def _is_handed_over(state: State, color: int) -> bool:
    return shift_right(state.scratch.handed_over[color >> 6], color & 63) & 1 == 1


@inner_kernel
def _exchange(state: State, first: int, second: int, by_class: bool) -> tuple[bool, bool]:
    """A coin decides for each gene whether the two swap it. Only genes that differ need one.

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
def cross(state: State, rules: Rules, rank: int, extras: bool) -> tuple[bool, bool]:
    """Cross this rank with the next, straight after selection, and say whether each has changed.

    Two clones of one parent have nothing to exchange. Without `extras` it is the paper's uniform crossover.
    """
    first, second = as_index(state.order[rank]), as_index(state.order[rank + 1])
    if state.parent[first] == state.parent[second]:
        return False, False
    if extras and rules.crossover == Operator.OWN:
        return own_crossover(state, rules, rank)
    return _exchange(state, first, second, extras and rules.crossover == Operator.CLASS)
