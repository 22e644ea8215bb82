"""The settings of the (1+λ) EA."""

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
class EA(Genetic):
    """A (1+λ) EA on the genes, fitness and palette of `RankGA`, whose other settings mean the same here.

    offspring: λ, the mutants of the one parent in a generation. The fittest replaces it unless it is worse.
    mutation_rate: the chance that a gene mutates. Without it that is 1/G.
    """

    name: ClassVar[str] = "ea"
    CHOICES: ClassVar[Mapping[str, tuple[str, ...]]] = {"mutation": ("flat",), "init": ("random",), "fitness": ()}

    offspring: int = 1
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
        check_int("solver.offspring", self.offspring, 1, MAX_POPULATION)
        if self.mutation_rate is not None:
            check_real("solver.mutation_rate", self.mutation_rate, 0, 1)
        super().__post_init__()

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with the mutation rate filled in."""
        return replace(self, mutation_rate=flat_rate(self.mutation_rate, problem.edge_count(n)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.ea.search import EASearch
        from kcolor.solvers.genetic.rules import shared_rules

        rates = [flat_rate(self.mutation_rate, problem.edge_count(n))] * (1 + self.offspring)
        rules = shared_rules(self, n, problem, start, rates, stride=self.offspring)._replace(notes_changes=True)
        return EASearch(self, rules, n, problem, seed)
