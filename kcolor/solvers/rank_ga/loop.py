"""The Rank GA's loop: the paper's Algorithm 1, and the palette's growth."""

from typing import Any

import numpy as np

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import below
from kcolor.solvers.rank_ga.diagnostics import credit
from kcolor.solvers.rank_ga.fitness import evaluate, evaluate_by_own, sort
from kcolor.solvers.rank_ga.operators import mutate, mutate_by_own, recombine, select
from kcolor.solvers.rank_ga.population import erase, paint
from kcolor.solvers.rank_ga.state import (
    BEST_K,
    CROSSOVER,
    LAST_GROWTH,
    MUTATION,
    NEW_POPULATION,
    PALETTE,
    PALETTE_FILLED,
    STEPS,
    Rules,
    State,
)

# numba would compile the loop anew for each of the literals False and True; these two share one type.
_OFF: Any = np.False_
_ON: Any = np.True_


@inline_kernel
def _grow_palette(state: State, rules: Rules, extras: bool) -> None:
    """Add a colour once an individual has been valid on all of the palette."""
    if state.counters[PALETTE_FILLED] and state.counters[PALETTE] < rules.last_palette:
        state.counters[PALETTE] += 1
        state.counters[PALETTE_FILLED] = False
        state.counters[LAST_GROWTH] = state.counters[STEPS]
        for slot in range(len(state.order)):  # nobody is valid on the full palette any more
            evaluate(state, rules, slot)
        if extras and rules.own_fitness:
            evaluate_by_own(state, rules)
        sort(state)


@kernel
def populate(state: State, rules: Rules) -> None:
    """The first population: random, or copies of the warm start."""
    state.counters[PALETTE], state.counters[PALETTE_FILLED] = rules.first_palette, False
    state.counters[LAST_GROWTH], best_k = state.counters[STEPS], state.counters[BEST_K]
    for slot in range(len(state.order)):
        erase(state.population, slot)
        for gene in range(len(rules.ends)):
            color = rules.start[gene] if len(rules.start) else below(state.rng, rules.first_palette)
            paint(state.population, slot, rules.ends[gene, 0], rules.ends[gene, 1], color, rules.first_palette)
        evaluate(state, rules, slot)
    if state.counters[BEST_K] > best_k:
        state.credits.last_k[0], state.credits.last_k[1] = state.counters[BEST_K], NEW_POPULATION
    if rules.own_fitness:
        evaluate_by_own(state, rules)
    sort(state)


@inline_kernel
def _best_so_far(state: State) -> tuple[float, int]:
    return state.fitness[state.order[0]], state.counters[BEST_K]


@inline_kernel
def _sort_after(state: State, rules: Rules, extras: bool, operator: int, before: tuple[float, int]) -> None:
    if extras and rules.own_fitness:
        evaluate_by_own(state, rules)
    if extras and rules.diagnostics:
        credit(state.credits, state.order, state.fitness, state.counters, operator, before[0], before[1])
    sort(state)


@inline_kernel
def _generations(state: State, rules: Rules, until: int, extras: bool) -> None:
    """Run generations of 2N − 1 steps each, up to step `until` or a valid individual with more colours."""
    stride, best_k = 2 * len(state.order) - 1, state.counters[BEST_K]
    while state.counters[STEPS] + stride <= until and state.counters[BEST_K] == best_k:
        _grow_palette(state, rules, extras)
        if 0 < rules.restart_after <= state.counters[STEPS] - state.counters[LAST_GROWTH]:
            populate(state, rules)
        select(state, rules)
        sort(state)
        before = _best_so_far(state)
        recombine(state, rules)
        _sort_after(state, rules, extras, CROSSOVER, before)
        before = _best_so_far(state)
        if extras and rules.own_mutation:
            mutate_by_own(state, rules)
        else:
            mutate(state, rules)
        _sort_after(state, rules, extras, MUTATION, before)
        state.counters[STEPS] += stride


@kernel
def evolve(state: State, rules: Rules, until: int) -> None:
    """The paper's GA alone. The compiler drops the branches for the extras, which would cost a few percent."""
    _generations(state, rules, until, _OFF)


@kernel
def evolve_with_extras(state: State, rules: Rules, until: int) -> None:
    """The same GA with a user's functions, or with diagnostics."""
    _generations(state, rules, until, _ON)
