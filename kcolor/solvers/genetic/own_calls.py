"""How the kernels call a user's functions: through an address, so that their cached code serves them all."""

from collections.abc import Mapping
from math import isfinite

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inner_kernel
from kcolor.kernel.vectors import call_at
from kcolor.solvers.genetic.population import (
    PALETTE,
    STEPS,
    USED,
    Call,
    GeneticRules,
    GeneticState,
    as_index,
    note_change,
    paint,
)
from kcolor.solvers.genetic.settings import Gamma

# Call.counts. A function's values must be below LIMIT.
N_GIVEN, PALETTE_GIVEN, RANK_GIVEN, PLACES_GIVEN, LIMIT = range(5)
USED_GIVEN, UNMET_GIVEN, SPLIT_GIVEN, CLASHES_GIVEN, CYCLES_GIVEN = range(5, 10)
GENERATION_GIVEN, OTHER_STEPS, PLANNED_STEPS = range(10, 13)  # the last two are those of a Schedule, or 0
# Call.numbers. The fitness of every rank follows from FITNESS_GIVEN on.
RATE_GIVEN, STD_GIVEN, AVG_GIVEN, RESULT, PROGRESS_GIVEN, FITNESS_GIVEN = range(6)
MEMORY_SIZE = 16


class CallFailed(Exception):
    """A user's function failed. The arguments are its role, such as "mutation", and whether it raised an exception."""


def new_call(n: int, ends: NDArray[np.int8], size: int, params: Mapping[str, object]) -> Call:
    most_values = max(2 * len(ends), size)
    call = Call(
        values=np.zeros(most_values, np.int64),
        before=np.zeros(most_values, np.int16),
        ends=ends.astype(np.int64),
        counts=np.zeros(PLANNED_STEPS + 1, np.int64),
        numbers=np.zeros(FITNESS_GIVEN + size),
        params=np.array([np.array(value).view(np.int64) for value in params.values()], np.int64),
        memory=np.zeros(2 * MEMORY_SIZE),
        rng=np.zeros(1, np.int64),
    )
    call.counts[N_GIVEN] = n
    call.ends.flags.writeable = False
    return call


@inner_kernel
def _hand_over(state: GeneticState, rules: GeneticRules, slot: int, offset: int) -> None:
    """Copy an individual's genes into the call, from `offset` on."""
    call, genes = rules.call, state.population.genes[slot]
    values, before = call.values[offset:], call.before[offset:]
    call.counts[PALETTE_GIVEN] = call.counts[LIMIT] = state.counters[PALETTE]
    for gene in range(len(rules.ends)):
        before[gene] = genes[as_index(rules.ends[gene, 0]), as_index(rules.ends[gene, 1])]
    for gene in range(len(rules.ends)):
        values[gene] = before[gene]


@inner_kernel
def _note_time(state: GeneticState, rules: GeneticRules) -> None:
    """Put the generation and the progress into the call. Without planned steps, `set_schedule` has put the latter."""
    counts, steps = rules.call.counts, state.counters[STEPS]
    counts[GENERATION_GIVEN] = steps // rules.stride
    if counts[PLANNED_STEPS]:
        rules.call.numbers[PROGRESS_GIVEN] = min(1.0, (counts[OTHER_STEPS] + steps) / counts[PLANNED_STEPS])


@inner_kernel
def _call(state: GeneticState, rules: GeneticRules, address: int) -> bool:
    """Call a function that draws random numbers. False if it raises: `before` and the generator can then repeat it."""
    _note_time(state, rules)
    rules.call.rng[0] = state.rng[0]
    if call_at(address, rules.call):
        return False
    state.rng[0] = rules.call.rng[0]
    return True


@inner_kernel
def _take_back(state: GeneticState, rules: GeneticRules, slot: int, offset: int) -> int:
    """Paint the genes that the function has changed, and count them. −1 if one has a colour outside the palette."""
    values, before = rules.call.values[offset:], rules.call.before[offset:]
    palette, changes = state.counters[PALETTE], 0
    for gene in range(len(rules.ends)):
        color = values[gene]
        if color != before[gene]:
            if not 0 <= color < palette:
                return -1
            paint(state.population, slot, rules.ends[gene, 0], rules.ends[gene, 1], color, palette)
            changes += 1
            if rules.notes_changes:
                note_change(state, slot, gene)
    return changes


@inner_kernel
def own_fitness(
    state: GeneticState, rules: GeneticRules, slot: int, unmet: int, gamma: int, std: float, avg: float
) -> float:
    call = rules.call
    _hand_over(state, rules, slot, 0)
    call.counts[USED_GIVEN], call.counts[UNMET_GIVEN] = state.population.terms[slot, USED], unmet
    call.counts[SPLIT_GIVEN] = gamma if rules.gamma == Gamma.SPLIT_CLASSES else 0
    call.counts[CLASHES_GIVEN] = gamma if rules.gamma == Gamma.CLASHES else 0
    call.counts[CYCLES_GIVEN] = gamma if rules.gamma == Gamma.CYCLES else 0
    call.numbers[STD_GIVEN], call.numbers[AVG_GIVEN] = std, avg
    _note_time(state, rules)
    if call_at(rules.own.fitness, call):
        raise CallFailed("fitness", True)
    fitness: float = call.numbers[RESULT]
    if not isfinite(fitness):
        raise CallFailed("fitness", False)
    return fitness


@inner_kernel
def own_mutation(state: GeneticState, rules: GeneticRules, rank: int) -> bool:
    """Let the user's function change a copy of the genes, and paint what it changed. False if that is nothing."""
    slot = state.order[rank]
    _hand_over(state, rules, slot, 0)
    rules.call.counts[RANK_GIVEN], rules.call.numbers[RATE_GIVEN] = rank, rules.rates[rank]
    if not _call(state, rules, rules.own.mutation):
        raise CallFailed("mutation", True)
    changes = _take_back(state, rules, slot, 0)
    if changes < 0:
        raise CallFailed("mutation", False)
    return changes > 0


@inner_kernel
def own_crossover(state: GeneticState, rules: GeneticRules, rank: int) -> tuple[bool, bool]:
    """Let the user's function cross this rank with the next, and say whether each has changed."""
    for side in range(2):
        _hand_over(state, rules, state.order[rank + side], side * len(rules.ends))
    rules.call.counts[RANK_GIVEN] = rank
    if not _call(state, rules, rules.own.crossover):
        raise CallFailed("crossover", True)
    earlier_changes = changes = 0
    for side in range(2):  # a loop, so that painting is inlined only once
        earlier_changes = changes
        changes = _take_back(state, rules, state.order[rank + side], side * len(rules.ends))
        if changes < 0:
            raise CallFailed("crossover", False)
    return earlier_changes > 0, changes > 0


@inner_kernel
def own_selection(state: GeneticState, rules: GeneticRules, chosen: NDArray[np.int64]) -> None:
    """Let the user's function choose a rank for each place. Each place begins with its own."""
    call, size = rules.call, len(state.order)
    call.counts[PALETTE_GIVEN], call.counts[PLACES_GIVEN], call.counts[LIMIT] = (
        state.counters[PALETTE],
        len(chosen),
        size,
    )
    for rank in range(size):
        call.numbers[FITNESS_GIVEN + rank] = state.fitness[state.order[rank]]
    for place in range(len(chosen)):
        call.values[place] = call.before[place] = rules.elitism + place
    if not _call(state, rules, rules.own.selection):
        raise CallFailed("selection", True)
    for place in range(len(chosen)):
        if not 0 <= call.values[place] < size:
            raise CallFailed("selection", False)
        chosen[place] = call.values[place]


@inner_kernel
def own_init(state: GeneticState, rules: GeneticRules, place: int, palette: int) -> None:
    """Let the user's function fill the call's values with an individual's genes. The palette grows to hold them."""
    call, most_colors = rules.call, state.population.vertices.shape[1]
    call.counts[PALETTE_GIVEN], call.counts[RANK_GIVEN], call.counts[LIMIT] = palette, place, most_colors
    for gene in range(len(rules.ends)):
        call.values[gene] = call.before[gene] = 0
    if not _call(state, rules, rules.own.init):
        raise CallFailed("init", True)
    for gene in range(len(rules.ends)):
        if not 0 <= call.values[gene] < most_colors:
            raise CallFailed("init", False)
        state.counters[PALETTE] = max(state.counters[PALETTE], call.values[gene] + 1)
