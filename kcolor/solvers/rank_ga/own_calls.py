"""How the kernels call a user's mutation or fitness: through an address, so that their cached code serves them all."""

from collections.abc import Mapping
from math import isfinite

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel
from kcolor.kernel.vectors import call_at
from kcolor.solvers.rank_ga.population import SPLIT, UNMET, USED, clashes, paint
from kcolor.solvers.rank_ga.state import PALETTE, Call, Rules, State

N_GIVEN, PALETTE_GIVEN, RANK_GIVEN, USED_GIVEN, UNMET_GIVEN, SPLIT_GIVEN, CLASHES_GIVEN = range(7)  # Call.counts
RATE_GIVEN, STD_GIVEN, AVG_GIVEN, RESULT = range(4)  # Call.numbers


class CallFailed(Exception):
    """A user's function failed. The arguments are "mutation" or "fitness", and whether it raised an exception."""


def new_call(n: int, ends: NDArray[np.int8], params: Mapping[str, float]) -> Call:
    call = Call(
        colors=np.zeros(len(ends), np.int64),
        before=np.zeros(len(ends), np.int16),
        ends=ends.astype(np.int64),
        counts=np.zeros(CLASHES_GIVEN + 1, np.int64),
        numbers=np.zeros(RESULT + 1),
        params=np.array([np.array(value).view(np.int64) for value in params.values()], np.int64),
        rng=np.zeros(1, np.int64),
    )
    call.counts[N_GIVEN], call.ends.flags.writeable = n, False
    return call


@inline_kernel
def _hand_over(state: State, rules: Rules, slot: int) -> None:
    call, genes = rules.call, state.population.genes[slot]
    call.counts[PALETTE_GIVEN] = state.counters[PALETTE]
    for gene in range(len(call.before)):
        call.before[gene] = genes[rules.ends[gene, 0] & 127, rules.ends[gene, 1] & 127]  # the mask saves a sign test
    for gene in range(len(call.before)):
        call.colors[gene] = call.before[gene]


@inline_kernel
def own_fitness(state: State, rules: Rules, slot: int, std: float, avg: float) -> float:
    call, terms = rules.call, state.population.terms
    _hand_over(state, rules, slot)
    call.counts[USED_GIVEN], call.counts[UNMET_GIVEN] = terms[slot, USED], terms[slot, UNMET]
    call.counts[SPLIT_GIVEN] = terms[slot, SPLIT] * rules.connected
    call.numbers[STD_GIVEN], call.numbers[AVG_GIVEN] = std, avg
    if rules.proper:
        call.counts[CLASHES_GIVEN] = clashes(state.population, slot, len(rules.ends), state.counters[PALETTE])
    if call_at(rules.own_fitness, call):
        raise CallFailed("fitness", True)
    fitness: float = call.numbers[RESULT]
    if not isfinite(fitness):
        raise CallFailed("fitness", False)
    return fitness


@inline_kernel
def own_mutation(state: State, rules: Rules, rank: int) -> bool:
    """Let the user's function change a copy of the genes, and paint what it changed. False if that is nothing."""
    call, slot, palette = rules.call, state.order[rank], state.counters[PALETTE]
    _hand_over(state, rules, slot)
    call.counts[RANK_GIVEN], call.numbers[RATE_GIVEN], call.rng[0] = rank, rules.rates[rank], state.rng[0]
    if call_at(rules.own_mutation, call):
        raise CallFailed("mutation", True)  # `before` and the state's generator are enough to repeat the call
    state.rng[0], changed = call.rng[0], False
    for gene in range(len(call.before)):
        color = call.colors[gene]
        if color != call.before[gene]:
            if not 0 <= color < palette:
                raise CallFailed("mutation", False)
            paint(state.population, slot, rules.ends[gene, 0], rules.ends[gene, 1], color, palette)
            changed = True
    return changed
