"""Mutation: each gene gets a new colour by chance."""

from math import log

from kcolor.kernel.rng import below, random_word, uniform
from kcolor.solvers.genetic.changes import note_change
from kcolor.solvers.genetic.choices import Operator
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.own_calls import own_mutation
from kcolor.solvers.genetic.population import NO_COLOR, as_index, paint
from kcolor.solvers.genetic.state import PALETTE, Rules, State, ends_of


@inner_kernel
def _genes_skipped(state: State, rules: Rules, rank: int) -> int:
    """How many genes pass before one mutates: a geometric draw in place of a coin for each gene."""
    return int(log(1.0 - uniform(state.rng)) * rules.skip_scales[rank])


@inner_kernel
def color_at(state: State, slot: int, end: int) -> int:
    """The colour between a vertex and a random other one; NO_COLOR if they have no edge."""
    other = below(state.rng, state.population.genes.shape[1] - 1)
    color: int = state.population.genes[slot, end, as_index(other + (other >= end))]
    return color


@inner_kernel
def _new_color(state: State, rules: Rules, slot: int, u: int, v: int) -> int:
    if rules.local_mutation and uniform(state.rng) < rules.local_mutation:
        end = u if random_word(state.rng) < 0 else v
        while True:  # until it draws an edge of the host, as uv is
            color = color_at(state, slot, end)
            if color != NO_COLOR:
                return color
    return below(state.rng, state.counters[PALETTE])


@inner_kernel
def mutate(state: State, rules: Rules, rank: int, extras: bool) -> bool:
    """Mutate one individual at the rate of its rank. False if that has changed nothing."""
    if extras and rules.mutation == Operator.OWN:
        return own_mutation(state, rules, rank)
    slot, palette = as_index(state.order[rank]), state.counters[PALETTE]
    gene, changed = _genes_skipped(state, rules, rank), False
    while gene < len(rules.ends):
        u, v = ends_of(rules, gene)
        following = gene + 1 + _genes_skipped(state, rules, rank)
        color = _new_color(state, rules, slot, u, v)
        if color != state.population.genes[slot, u, v]:
            paint(state.population, slot, u, v, color, palette)
            changed = True
            if extras and rules.notes_changes:
                note_change(state, slot, gene)
        gene = following
    return changed
