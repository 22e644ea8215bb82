"""One run of the ordinary GA."""

from kcolor.kernel.jit import kernel
from kcolor.kernel.rng import uniform
from kcolor.solvers.genetic.choices import Operator
from kcolor.solvers.genetic.crossover import cross
from kcolor.solvers.genetic.fitness import evaluate_changed, finish_evaluations, sort
from kcolor.solvers.genetic.generations import WITH_EXTRAS, grow_palette, has_room, populate, restart_is_due
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.mutation import mutate
from kcolor.solvers.genetic.search import GeneticSearch
from kcolor.solvers.genetic.selection import select
from kcolor.solvers.genetic.state import BEST_K, STEPS, Rules, State


class GASearch(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(evolve, until)


@inner_kernel
def _breed(state: State, rules: Rules) -> None:
    """Cross the selected in pairs by chance, mutate each, and then evaluate it once if it has changed."""
    size = len(state.order)
    for first in range(rules.elitism, size, 2):
        crossed = False, False
        can_cross = rules.crossover != Operator.NONE and first + 1 < size
        if can_cross and uniform(state.rng) < rules.crossover_rate:
            crossed = cross(state, rules, first, WITH_EXTRAS)
        for place in range(first, min(first + 2, size)):
            mutated = rules.mutation != Operator.NONE and mutate(state, rules, place, WITH_EXTRAS)
            if mutated or crossed[place - first]:
                evaluate_changed(state, rules, state.order[place])


@kernel
def evolve(state: State, rules: Rules, until: int) -> None:
    """Run generations up to step `until`, or to a valid individual with more colours."""
    best_k = state.counters[BEST_K]
    while has_room(state, rules, until, best_k):
        grow_palette(state, rules)
        if restart_is_due(state, rules):
            populate(state, rules)
        select(state, rules, WITH_EXTRAS)
        _breed(state, rules)
        finish_evaluations(state, rules)
        sort(state)
        state.counters[STEPS] += rules.stride
