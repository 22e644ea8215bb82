"""One run of the (1+λ) EA.

Between generations the parent, at rank 0, and its λ offspring are equal. So a generation copies only what it changed.
"""

from kcolor.kernel.jit import kernel
from kcolor.solvers.genetic.changes import copy_changes
from kcolor.solvers.genetic.fitness import evaluate_changed, finish_evaluations
from kcolor.solvers.genetic.generations import WITH_EXTRAS, grow_palette, has_room, populate, restart_is_due
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.mutation import mutate
from kcolor.solvers.genetic.population import clone
from kcolor.solvers.genetic.search import GeneticSearch
from kcolor.solvers.genetic.state import BEST_K, PALETTE, STEPS, Rules, State


class EASearch(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(evolve, until)


@inner_kernel
def _clone_the_fittest(state: State) -> None:
    parent = state.order[0]
    for offspring in state.order[1:]:
        clone(state.population, parent, offspring, state.counters[PALETTE])
        state.fitness[offspring] = state.fitness[parent]


@inner_kernel
def _keep_the_fittest(state: State, rules: Rules) -> None:
    """The fittest changed offspring replaces the parent unless it is worse. The others' changes are undone."""
    order, change_counts = state.order, state.scratch.change_counts
    parent = winner = order[0]
    for rank in range(1, len(order)):
        if change_counts[order[rank]] and state.fitness[order[rank]] >= state.fitness[winner]:
            winner = order[rank]
    for rank in range(1, len(order)):
        if change_counts[order[rank]] and order[rank] != winner:
            copy_changes(state, rules, order[rank], parent, order[rank])
    if winner != parent:
        for slot in range(len(order)):
            if slot != winner:
                copy_changes(state, rules, winner, winner, slot)


@kernel
def evolve(state: State, rules: Rules, until: int) -> None:
    """Run generations up to step `until`, or to a valid individual with more colours."""
    best_k = state.counters[BEST_K]
    while has_room(state, rules, until, best_k):
        grow_palette(state, rules)
        restarts = restart_is_due(state, rules)
        if restarts:
            populate(state, rules)
        if restarts or state.counters[STEPS] == 0:
            _clone_the_fittest(state)
        for rank in range(1, len(state.order)):
            state.scratch.change_counts[state.order[rank]] = 0
            if mutate(state, rules, rank, WITH_EXTRAS):
                evaluate_changed(state, rules, state.order[rank])
        finish_evaluations(state, rules)
        _keep_the_fittest(state, rules)
        state.counters[STEPS] += rules.stride
