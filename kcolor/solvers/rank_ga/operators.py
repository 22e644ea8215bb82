"""The three rank operators. Each takes a sorted population, and evaluates the individuals that it changes."""

from math import log

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import first_elements, lowest, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, random_word, uniform
from kcolor.kernel.vectors import GENE_BLOCK, different
from kcolor.solvers.rank_ga.fitness import evaluate
from kcolor.solvers.rank_ga.own_calls import own_mutation
from kcolor.solvers.rank_ga.population import NO_COLOR, clone, paint, row_offset
from kcolor.solvers.rank_ga.ranks import Table
from kcolor.solvers.rank_ga.state import PALETTE, Rules, State

_CHOSEN, _COPIES, _FREE = range(3)  # the rows of State.scratch


@inline_kernel
def choose_ranks(clones: Table, first_extra: Table, rng: Rng, chosen: NDArray[np.int64]) -> None:
    """(3.2) Each rank gets the floor of its clone number; the fractions are chances for the places left."""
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


@inline_kernel
def select(state: State, rules: Rules) -> None:
    """(3.2) Replace the population by the clones of the chosen ranks."""
    choose_ranks(rules.clones, rules.first_extra, state.rng, state.scratch[_CHOSEN])
    scratch, size, free = state.scratch, len(state.order), 0
    for slot in range(size):
        scratch[_COPIES, slot] = 0
    for place in range(size):
        scratch[_CHOSEN, place] = state.order[scratch[_CHOSEN, place]]
        scratch[_COPIES, scratch[_CHOSEN, place]] += 1
    for slot in range(size):
        scratch[_FREE, free] = slot
        free += scratch[_COPIES, slot] == 0
    for place in range(size):
        slot = parent = scratch[_CHOSEN, place]
        scratch[_COPIES, parent] -= 1
        if scratch[_COPIES, parent]:  # the last clone is the parent itself
            free -= 1
            slot = scratch[_FREE, free]
            clone(state.population, parent, slot, state.counters[PALETTE])
            state.fitness[slot] = state.fitness[parent]
        state.order[place], state.parent[slot] = slot, parent


@inline_kernel
def recombine(state: State, rules: Rules) -> None:
    """Uniform crossover of neighbours in rank, straight after selection. Only genes that differ need a coin."""
    population, palette = state.population, state.counters[PALETTE]
    for rank in range(0, len(state.order) - 1, 2):
        first, second = state.order[rank], state.order[rank + 1]
        if state.parent[first] == state.parent[second]:
            continue
        changed = False
        for u in range(1, population.genes.shape[1]):
            one, other = row_offset(population, first, u), row_offset(population, second, u)
            swapped = different(population.genes, one, other)
            if u > GENE_BLOCK:
                swapped |= different(population.genes, one + GENE_BLOCK, other + GENE_BLOCK) << GENE_BLOCK
            swapped &= first_elements(u) & random_word(state.rng)
            while swapped:
                v, swapped, changed = lowest(swapped), without_lowest(swapped), True
                color = population.genes[first, u, v]
                paint(population, first, u, v, population.genes[second, u, v], palette)
                paint(population, second, u, v, color, palette)
        if changed:
            evaluate(state, rules, first)
            evaluate(state, rules, second)


@inline_kernel
def _genes_skipped(state: State, rules: Rules, rank: int) -> int:
    """How many genes pass before one mutates: a geometric draw in place of a coin for each gene."""
    return int(log(1.0 - uniform(state.rng)) * rules.skip_scales[rank])


@inline_kernel
def _new_color(state: State, rules: Rules, slot: int, u: int, v: int) -> int:
    if rules.local_mutation and uniform(state.rng) < rules.local_mutation:
        end = u if random_word(state.rng) < 0 else v
        while True:  # until it draws an edge of the host, as uv is
            other = below(state.rng, state.population.genes.shape[1] - 1)
            color: int = state.population.genes[slot, end, other + (other >= end)]
            if color != NO_COLOR:
                return color
    return below(state.rng, state.counters[PALETTE])


@inline_kernel
def mutate(state: State, rules: Rules) -> None:
    """(3.3) Each gene of the individual at rank i gets a random colour with probability p_i."""
    for rank in range(1, len(state.order)):
        slot, gene = state.order[rank], _genes_skipped(state, rules, rank)
        if gene >= len(rules.ends):
            continue
        while gene < len(rules.ends):
            u, v = rules.ends[gene, 0], rules.ends[gene, 1]
            gene += 1 + _genes_skipped(state, rules, rank)
            paint(state.population, slot, u, v, _new_color(state, rules, slot, u, v), state.counters[PALETTE])
        evaluate(state, rules, slot)


@kernel
def mutate_by_own(state: State, rules: Rules) -> None:
    """The user's function mutates every individual but the best."""
    for rank in range(1, len(state.order)):
        if own_mutation(state, rules, rank):
            evaluate(state, rules, state.order[rank])
