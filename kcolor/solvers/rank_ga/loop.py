"""The Rank GA's loop: the paper's Algorithm 1."""

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.solvers.genetic.choices import Operator
from kcolor.solvers.genetic.crossover import cross
from kcolor.solvers.genetic.fitness import evaluate_changed, finish_evaluations, sort
from kcolor.solvers.genetic.generations import (
    PAPER_ONLY,
    WITH_EXTRAS,
    grow_palette,
    has_room,
    populate,
    restart_is_due,
)
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.mutation import mutate
from kcolor.solvers.genetic.selection import select
from kcolor.solvers.genetic.state import BEST_K, CROSSOVER, MUTATION, STEPS, Rules, State
from kcolor.solvers.rank_ga.diagnostics import credit


@inline_kernel
def cross_neighbors(state: State, rules: Rules, extras: bool) -> None:
    """Neighbours in rank are replaced by their offspring."""
    for rank in range(0, len(state.order) - 1, 2):
        first_changed, second_changed = cross(state, rules, rank, extras)
        if first_changed:
            evaluate_changed(state, rules, state.order[rank])
        if second_changed:
            evaluate_changed(state, rules, state.order[rank + 1])


@inline_kernel
def mutate_all_but_the_best(state: State, rules: Rules, extras: bool) -> None:
    """(3.3) Each gene of the individual at rank i gets a random colour with probability p_i."""
    for rank in range(1, len(state.order)):
        if mutate(state, rules, rank, extras):
            evaluate_changed(state, rules, state.order[rank])


@inner_kernel
def _best_so_far(state: State) -> tuple[float, int]:
    return state.fitness[state.order[0]], state.counters[BEST_K]


@inner_kernel
def _sort_after(state: State, rules: Rules, extras: bool, operator: int, before: tuple[float, int]) -> None:
    if extras:
        finish_evaluations(state, rules)
    if extras and rules.diagnostics:
        credit(state.credits, state.order, state.fitness, state.counters, operator, before[0], before[1])
    sort(state)


@inner_kernel
def _generations(state: State, rules: Rules, until: int, extras: bool) -> None:
    """Run generations up to step `until`, or to a valid individual with more colours."""
    best_k = state.counters[BEST_K]
    while has_room(state, rules, until, best_k):
        grow_palette(state, rules)
        if restart_is_due(state, rules):
            populate(state, rules)
        if not extras or rules.selection != Operator.NONE:
            select(state, rules, extras)
            sort(state)
        if not extras or rules.crossover != Operator.NONE:
            before = _best_so_far(state)
            cross_neighbors(state, rules, extras)
            _sort_after(state, rules, extras, CROSSOVER, before)
        if not extras or rules.mutation != Operator.NONE:
            before = _best_so_far(state)
            mutate_all_but_the_best(state, rules, extras)
            _sort_after(state, rules, extras, MUTATION, before)
        state.counters[STEPS] += rules.stride


@kernel
def evolve(state: State, rules: Rules, until: int) -> None:
    """The paper's GA alone. The compiler drops the branches for the extras, which would cost a few percent."""
    _generations(state, rules, until, PAPER_ONLY)


@kernel
def evolve_with_extras(state: State, rules: Rules, until: int) -> None:
    """The same GA with other operators, with a user's functions, or with diagnostics."""
    _generations(state, rules, until, WITH_EXTRAS)
