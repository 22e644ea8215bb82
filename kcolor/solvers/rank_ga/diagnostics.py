"""Why a run stalls: the population's diversity, the terms of the fitness, and where improvements come from."""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import kernel
from kcolor.solvers.genetic.fitness import std_and_avg
from kcolor.solvers.genetic.population import USED
from kcolor.solvers.genetic.ranks import Table
from kcolor.solvers.genetic.search import leaders_faults
from kcolor.solvers.genetic.state import (
    BEST_K,
    BEST_SLOT,
    CROSSOVER,
    MUTATION,
    NEW_POPULATION,
    Credits,
    Rules,
    State,
)

FIFTHS = 5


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


def diagnostics(state: State, rules: Rules) -> dict[str, float]:
    """At most 24 values: ranks are pooled into fifths, of which the first holds the best."""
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
