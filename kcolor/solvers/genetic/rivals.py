"""The loops of the Rank GA's rivals: the ordinary GA, the (1+λ) EA and random search.

Between the EA's generations the parent, at rank 0, and its λ offspring are equal, so a generation copies only what it
changed. In random search, rank 0 holds the fittest sample so far, and rank 1 the next sample.
"""

from kcolor.kernel.jit import inner_kernel, kernel
from kcolor.kernel.rng import below, random_word, uniform
from kcolor.solvers.genetic.fitness import evaluate_changed, finish_evaluations, sort
from kcolor.solvers.genetic.generations import (
    WITH_EXTRAS,
    GeneticSearch,
    grow_palette,
    has_room,
    populate,
    restart_is_due,
)
from kcolor.solvers.genetic.operators import color_at, cross, mutate, select
from kcolor.solvers.genetic.own_calls import own_init
from kcolor.solvers.genetic.population import (
    BEST_K,
    NO_COLOR,
    PALETTE,
    STEPS,
    GeneticRules,
    GeneticState,
    clone,
    copy_changes,
    erase,
    paint,
)
from kcolor.solvers.genetic.settings import Operator


class GASearch(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(evolve_ga, until)


@inner_kernel
def _breed(state: GeneticState, rules: GeneticRules) -> None:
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
def evolve_ga(state: GeneticState, rules: GeneticRules, until: int) -> None:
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


class EASearch(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(evolve_ea, until)


@inner_kernel
def _clone_the_fittest(state: GeneticState) -> None:
    parent = state.order[0]
    for offspring in state.order[1:]:
        clone(state.population, parent, offspring, state.counters[PALETTE])
        state.fitness[offspring] = state.fitness[parent]


@inner_kernel
def _keep_the_fittest(state: GeneticState, rules: GeneticRules) -> None:
    """Replace the parent by the fittest changed offspring unless that is worse, and undo the others' changes."""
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
def evolve_ea(state: GeneticState, rules: GeneticRules, until: int) -> None:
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


class Sampling(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(draw_samples, until)


@inner_kernel
def _draw_color(state: GeneticState, rules: GeneticRules, slot: int, u: int, v: int) -> int:
    """A colour for the edge uv. A local draw looks n times for an adjacent edge that has its colour already."""
    if rules.local_mutation and uniform(state.rng) < rules.local_mutation:
        for _ in range(state.population.genes.shape[1]):
            color = color_at(state, slot, u if random_word(state.rng) < 0 else v)
            if color != NO_COLOR:
                return color
    return below(state.rng, state.counters[PALETTE])


@kernel
def draw_samples(state: GeneticState, rules: GeneticRules, until: int) -> None:
    """Draw individuals up to step `until`, or to a valid one with more colours."""
    best_k = state.counters[BEST_K]
    while has_room(state, rules, until, best_k):
        grow_palette(state, rules)
        slot = state.order[1]
        erase(state.population, slot)
        if rules.own.init:
            own_init(state, rules, state.counters[STEPS], state.counters[PALETTE])
        for gene in range(len(rules.ends)):
            u, v = rules.ends[gene, 0], rules.ends[gene, 1]
            color = rules.call.values[gene] if rules.own.init else _draw_color(state, rules, slot, u, v)
            paint(state.population, slot, u, v, color, state.counters[PALETTE])
        evaluate_changed(state, rules, slot)
        finish_evaluations(state, rules)
        sort(state)
        state.counters[STEPS] += rules.stride
