"""Selection: which ranks of a sorted population fill the places of the next one."""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel
from kcolor.kernel.rng import Rng, below, uniform
from kcolor.solvers.genetic.choices import Operator
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.own_calls import own_selection
from kcolor.solvers.genetic.population import as_index, clone
from kcolor.solvers.genetic.ranks import Table
from kcolor.solvers.genetic.state import CHOSEN, COPIES, FREE, PALETTE, Rules, State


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


@inner_kernel
def _choose_by_tournament(state: State, rules: Rules, chosen: NDArray[np.int64]) -> None:
    """Each place goes to the fittest of some random individuals, and to the first drawn among equals."""
    order, fitness = state.order, state.fitness
    for place in range(len(chosen)):
        winner = below(state.rng, len(order))
        for _ in range(rules.tournament_size - 1):
            rival = below(state.rng, len(order))
            if fitness[order[rival]] > fitness[order[winner]]:
                winner = rival
        chosen[place] = winner


@inner_kernel
def _choose_by_roulette(state: State, chosen: NDArray[np.int64]) -> None:
    """The odds are each one's lead over the worst, since a fitness may be negative. If none leads, all are even."""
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
def _clone_the_chosen(state: State) -> None:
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
def select(state: State, rules: Rules, extras: bool) -> None:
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
