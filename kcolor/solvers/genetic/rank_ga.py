"""The Rank GA's loop, which is the paper's Algorithm 1, and the diagnostics that show why a run of it stalls."""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel, inner_kernel, kernel
from kcolor.solvers.genetic.fitness import evaluate_changed, finish_evaluations, sort, std_and_avg
from kcolor.solvers.genetic.generations import (
    PAPER_ONLY,
    WITH_EXTRAS,
    GeneticSearch,
    grow_palette,
    has_room,
    leaders_faults,
    populate,
    restart_is_due,
)
from kcolor.solvers.genetic.operators import cross, mutate, select
from kcolor.solvers.genetic.population import (
    BEST_K,
    BEST_SLOT,
    CROSSOVER,
    MUTATION,
    NEW_POPULATION,
    STEPS,
    USED,
    Credits,
    GeneticRules,
    GeneticState,
    Table,
)
from kcolor.solvers.genetic.settings import Gamma, Operator

FIFTHS = 5


@inline_kernel
def cross_neighbors(state: GeneticState, rules: GeneticRules, extras: bool) -> None:
    """Replace neighbours in rank by their offspring."""
    for rank in range(0, len(state.order) - 1, 2):
        first_changed, second_changed = cross(state, rules, rank, extras)
        if first_changed:
            evaluate_changed(state, rules, state.order[rank])
        if second_changed:
            evaluate_changed(state, rules, state.order[rank + 1])


@inline_kernel
def mutate_all_but_the_best(state: GeneticState, rules: GeneticRules, extras: bool) -> None:
    """Give each gene of the individual at rank i a random colour with the probability p_i of (3.3)."""
    for rank in range(1, len(state.order)):
        if mutate(state, rules, rank, extras):
            evaluate_changed(state, rules, state.order[rank])


@inner_kernel
def _best_so_far(state: GeneticState) -> tuple[float, int]:
    return state.fitness[state.order[0]], state.counters[BEST_K]


@inner_kernel
def _sort_after(
    state: GeneticState, rules: GeneticRules, extras: bool, operator: int, before: tuple[float, int]
) -> None:
    if extras:
        finish_evaluations(state, rules)
    if extras and rules.diagnostics:
        credit(state.credits, state.order, state.fitness, state.counters, operator, before[0], before[1])
    sort(state)


@inner_kernel
def _generations(state: GeneticState, rules: GeneticRules, until: int, extras: bool) -> None:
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
def evolve(state: GeneticState, rules: GeneticRules, until: int) -> None:
    """Run the paper's GA alone. The compiler drops the branches for the extras, which would cost a few percent."""
    _generations(state, rules, until, PAPER_ONLY)


@kernel
def evolve_with_extras(state: GeneticState, rules: GeneticRules, until: int) -> None:
    """Run the same GA with other operators, with a user's functions, or with diagnostics."""
    _generations(state, rules, until, WITH_EXTRAS)


class RankGASearch(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(evolve_with_extras if _has_extras(self.rules) else evolve, until)

    def enable_diagnostics(self) -> None:
        self.rules = self.rules._replace(diagnostics=True)
        self.advance(0)  # compiles

    def metrics(self) -> dict[str, float]:
        if self.rules.diagnostics:
            return super().metrics() | diagnostics(self.state, self.rules)
        return super().metrics()


def _has_extras(rules: GeneticRules) -> bool:
    """Whether a run needs more than the paper's GA.

    Flat mutation is no extra, since it differs from the paper's only in its table of rates.
    """
    is_the_papers = (
        rules.selection == Operator.RANK
        and rules.crossover == Operator.UNIFORM
        and rules.mutation in (Operator.RANK, Operator.FLAT)
    )
    has_slow_fitness = bool(rules.own.fitness) or rules.gamma == Gamma.CYCLES
    return not is_the_papers or has_slow_fitness or rules.diagnostics


@kernel
def credit(
    credits: Credits,
    order: NDArray[np.int64],
    fitness: Table,
    counters: NDArray[np.int64],
    operator: int,
    fitness_before: float,
    k_before: int,
) -> None:
    """After an operator and before the sort, note the rank that beat the best fitness, and the one that raised k."""
    leader = 0
    for rank in range(len(order)):
        if fitness[order[rank]] >= fitness[order[leader]]:  # as in the sort, the later of equals leads
            leader = rank
        if counters[BEST_K] > k_before and order[rank] == counters[BEST_SLOT]:
            credits.last_k[0], credits.last_k[1], credits.last_k[2] = counters[BEST_K], operator, rank
    if fitness[order[leader]] > fitness_before:
        credits.improvements[operator, leader] += 1


def diagnostics(state: GeneticState, rules: GeneticRules) -> dict[str, float]:
    """The diagnostics of a run, by name. Ranks are pooled into fifths, of which the first holds the best."""
    size, leader = len(state.order), state.order[0]
    genomes = state.population.genes[state.order[:, None], rules.ends[:, 0], rules.ends[:, 1]]
    std, avg = std_and_avg(state.population.terms, leader, len(rules.ends), rules.avg_is_index)
    terms = {"used": state.population.terms[leader, USED], **leaders_faults(state, rules), "std": std, "avg": avg}
    values = {"diversity": diversity(genomes)} | {f"term.{name}": value for name, value in terms.items()}

    distances = (genomes != genomes[0]).mean(axis=1)
    fifths = np.minimum(np.arange(size) * FIFTHS // (size - 1), FIFTHS - 1)
    for fifth in np.unique(fifths):
        ranks = fifths == fifth
        values[f"distance.fifth_{fifth + 1}"] = distances[ranks].mean()
        values[f"crossover.fifth_{fifth + 1}"] = state.credits.improvements[CROSSOVER, ranks].sum()
        values[f"mutation.fifth_{fifth + 1}"] = state.credits.improvements[MUTATION, ranks].sum()

    k, operator, rank = state.credits.last_k
    if k == state.counters[BEST_K] > 0:  # it is behind after a resume from a run without diagnostics
        values |= {"k": k, "k_operator": operator} | ({} if operator == NEW_POPULATION else {"k_rank": rank})
    return {f"diagnostics.{name}": float(value) for name, value in values.items()}


def diversity(genomes: NDArray[np.int16]) -> float:
    """The share of genes in which two different individuals differ, on average over all pairs."""
    size, genes = genomes.shape
    holders = np.bincount((genomes.astype(np.int64) * genes + np.arange(genes)).ravel())  # of each gene and colour
    return float(1 - (holders * (holders - 1)).sum() / (genes * size * (size - 1)))
