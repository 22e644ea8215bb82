"""What happens around the generations of every genetic solver: the first population, the palette's growth, restarts."""

from typing import Any

import numpy as np

from kcolor.kernel.jit import kernel
from kcolor.kernel.rng import below
from kcolor.solvers.genetic.fitness import evaluate, finish_evaluations, sort
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.own_calls import own_init
from kcolor.solvers.genetic.population import erase, paint
from kcolor.solvers.genetic.state import (
    BEST_K,
    LAST_GROWTH,
    NEW_POPULATION,
    PALETTE,
    PALETTE_FILLED,
    STEPS,
    Rules,
    State,
)

# The values of `extras`, which lets the compiler drop every branch that the paper's GA does not take.
# numba would compile each function anew for each of the literals False and True; these two share one type.
PAPER_ONLY: Any = np.False_
WITH_EXTRAS: Any = np.True_


@kernel
def _evaluate_all(state: State, rules: Rules) -> None:
    for slot in range(len(state.order)):
        evaluate(state, rules, slot)
    finish_evaluations(state, rules)
    sort(state)


@kernel
def populate(state: State, rules: Rules) -> None:
    """A new population: copies of the warm start, or else the user's own individuals, or else random ones."""
    state.counters[PALETTE], state.counters[PALETTE_FILLED] = rules.first_palette, False
    state.counters[LAST_GROWTH], best_k = state.counters[STEPS], state.counters[BEST_K]
    for slot in range(len(state.order)):
        erase(state.population, slot)
        is_own = rules.own.init and not len(rules.start)
        if is_own:
            own_init(state, rules, slot, rules.first_palette)
        for gene in range(len(rules.ends)):
            if is_own:
                color = rules.call.values[gene]
            elif len(rules.start):
                color = rules.start[gene]
            else:
                color = below(state.rng, rules.first_palette)
            paint(state.population, slot, rules.ends[gene, 0], rules.ends[gene, 1], color, state.counters[PALETTE])
    _evaluate_all(state, rules)
    if state.counters[BEST_K] > best_k:
        state.credits.last_k[0], state.credits.last_k[1] = state.counters[BEST_K], NEW_POPULATION


@inner_kernel
def has_room(state: State, rules: Rules, until: int, best_k: int) -> bool:
    """Whether another generation fits before step `until`, and no valid individual has more than `best_k` colours."""
    return state.counters[STEPS] + rules.stride <= until and state.counters[BEST_K] == best_k


@inner_kernel
def grow_palette(state: State, rules: Rules) -> None:
    """Add a colour once an individual has been valid on all of the palette."""
    if state.counters[PALETTE_FILLED] and state.counters[PALETTE] < rules.last_palette:
        state.counters[PALETTE] += 1
        state.counters[PALETTE_FILLED] = False
        state.counters[LAST_GROWTH] = state.counters[STEPS]
        _evaluate_all(state, rules)  # nobody is valid on the full palette any more


@inner_kernel
def restart_is_due(state: State, rules: Rules) -> bool:
    return 0 < rules.restart_after <= state.counters[STEPS] - state.counters[LAST_GROWTH]
