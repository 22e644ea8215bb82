"""One run of random search. Rank 0 holds the fittest sample so far, and rank 1 the next sample."""

from kcolor.kernel.jit import kernel
from kcolor.kernel.rng import below, random_word, uniform
from kcolor.solvers.genetic.fitness import evaluate_changed, finish_evaluations, sort
from kcolor.solvers.genetic.generations import grow_palette, has_room
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.mutation import color_at
from kcolor.solvers.genetic.own_calls import own_init
from kcolor.solvers.genetic.population import NO_COLOR, erase, paint
from kcolor.solvers.genetic.search import GeneticSearch
from kcolor.solvers.genetic.state import BEST_K, PALETTE, STEPS, Rules, State


class Sampling(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(draw_samples, until)


@inner_kernel
def _draw_color(state: State, rules: Rules, slot: int, u: int, v: int) -> int:
    """A local draw looks n times for an adjacent edge that has its colour already."""
    if rules.local_mutation and uniform(state.rng) < rules.local_mutation:
        for _ in range(state.population.genes.shape[1]):
            color = color_at(state, slot, u if random_word(state.rng) < 0 else v)
            if color != NO_COLOR:
                return color
    return below(state.rng, state.counters[PALETTE])


@kernel
def draw_samples(state: State, rules: Rules, until: int) -> None:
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
