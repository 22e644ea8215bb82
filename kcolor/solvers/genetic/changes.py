"""A list of the genes that a mutation has changed, so that it can be undone or passed on without a whole copy."""

from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.population import PARTS, SIZE, Population
from kcolor.solvers.genetic.state import Rules, State, ends_of


@inner_kernel
def note_change(state: State, slot: int, gene: int) -> None:
    scratch = state.scratch
    scratch.changed_genes[slot, scratch.change_counts[slot]] = gene
    scratch.change_counts[slot] += 1


@inner_kernel
def _copy_class(population: Population, source: int, target: int, color: int) -> None:
    population.vertices[target, color] = population.vertices[source, color]
    population.classes[target, color, SIZE] = population.classes[source, color, SIZE]
    population.classes[target, color, PARTS] = population.classes[source, color, PARTS]


@inner_kernel
def copy_changes(state: State, rules: Rules, mutant: int, source: int, target: int) -> None:
    """Make `target` equal to `source`, given that they differ only in the genes which are noted for `mutant`."""
    population, scratch = state.population, state.scratch
    for change in range(scratch.change_counts[mutant]):
        gene = scratch.changed_genes[mutant, change]
        u, v = ends_of(rules, gene)
        color = population.genes[source, u, v]
        _copy_class(population, source, target, population.genes[target, u, v])
        _copy_class(population, source, target, color)
        population.genes[target, u, v] = population.genes[target, v, u] = color
    for term in range(population.terms.shape[1]):
        population.terms[target, term] = population.terms[source, term]
    state.fitness[target] = state.fitness[source]
