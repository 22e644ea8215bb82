"""The settings of the ordinary GA."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

from kcolor.model.checks import check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import Search
from kcolor.solvers.genetic.settings import (
    FUNCTION,
    MAX_POPULATION,
    PARAMS,
    Function,
    Genetic,
    Weights,
    flat_rate,
)


@dataclass(frozen=True, kw_only=True)
class GA(Genetic):
    """A generational GA on the genes, fitness and palette of `RankGA`, whose other settings mean the same here.

    elitism: so many of the best pass to the next generation unchanged. The other places are filled by selection.
    selection: "tournament" (of `tournament_size`) or "roulette".
    crossover, crossover_rate: "uniform", "class" or "none"; and the chance that a selected pair is crossed.
    mutation, mutation_rate: "flat" or "none"; and the chance that a gene mutates. Without it that is 1/G.
    """

    name: ClassVar[str] = "ga"
    CHOICES: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "selection": ("tournament", "roulette"),
        "crossover": ("uniform", "class", "none"),
        "mutation": ("flat", "none"),
        "init": ("random",),
        "fitness": (),
    }

    population: int = 20
    elitism: int = 1
    selection: Function = field(default="tournament", metadata=FUNCTION)
    tournament_size: int = 3
    crossover: Function = field(default="uniform", metadata=FUNCTION)
    crossover_rate: float = 0.9
    mutation: Function = field(default="flat", metadata=FUNCTION)
    mutation_rate: float | None = None
    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: float = Genetic.local_mutation
    restart_after: int | None = Genetic.restart_after
    init: Function = field(default="random", metadata=FUNCTION)
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, float] | None = field(default=None, metadata=PARAMS)

    def __post_init__(self) -> None:
        check_int("solver.population", self.population, 2, MAX_POPULATION)
        check_int("solver.elitism", self.elitism, 0, self.population - 1)
        check_int("solver.tournament_size", self.tournament_size, 1, MAX_POPULATION)
        check_real("solver.crossover_rate", self.crossover_rate, 0, 1)
        if self.mutation_rate is not None:
            check_real("solver.mutation_rate", self.mutation_rate, 0, 1)
        super().__post_init__()

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with the mutation rate filled in."""
        return replace(self, mutation_rate=flat_rate(self.mutation_rate, problem.edge_count(n)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.ga.search import GASearch
        from kcolor.solvers.genetic.rules import shared_rules

        rates = [flat_rate(self.mutation_rate, problem.edge_count(n))] * self.population
        rules = shared_rules(self, n, problem, start, rates, stride=self.population - self.elitism)._replace(
            tournament_size=int(self.tournament_size),
            crossover_rate=float(self.crossover_rate),
            elitism=int(self.elitism),
        )
        return GASearch(self, rules, n, problem, seed)
