"""The Rank GA's settings. The defaults are those of the first author's program."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

from kcolor.model.checks import InputError, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import LEFT_OUT_AT, Search
from kcolor.solvers.genetic.choices import Operator
from kcolor.solvers.genetic.settings import FUNCTION, MAX_POPULATION, PARAMS, Function, Genetic, Weights


@dataclass(frozen=True, kw_only=True)
class RankGA(Genetic):
    """The paper's genetic algorithm, with one gene per edge.

    population, selective_pressure, max_mutation: N, S and p_max. Without p_max it is min(1, max(0.1, 2/G)).
    avg: the fitness's last term; "index" is the mean colour index, "size" the mean class size G/α.
    palette, grow_palette: the colours at the start, and whether each success adds one.
    local_mutation: the share of mutations that copy the colour of an adjacent edge. Not in the paper.
    restart_after: start afresh after so many steps on one palette. Not in the paper.
    selection: "rank", "tournament" (of `tournament_size`), "roulette" or "none".
    crossover: "uniform", "class" or "none".
    mutation: "rank", which None stands for; "flat", which gives all but the best p_max; or "none".
    selection, crossover, mutation, init, fitness: or your own function, or its dotted name, such as "own.swap".
    params: numbers for those functions, by name.
    """

    name: ClassVar[str] = "rank_ga"
    CHOICES: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "selection": ("rank", "tournament", "roulette", "none"),
        "crossover": ("uniform", "class", "none"),
        "mutation": ("rank", "flat", "none"),
        "init": ("random",),
        "fitness": (),
    }

    population: int = 20
    selective_pressure: float = 3.0
    max_mutation: float | None = None
    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: float = Genetic.local_mutation
    restart_after: int | None = Genetic.restart_after
    # Stored settings lack the rest while they are the paper's, as they did before these could be changed.
    mutation: Function = field(default=None, metadata={**FUNCTION, LEFT_OUT_AT: "rank"})
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, float] | None = field(default=None, metadata=PARAMS)
    selection: Function = field(default="rank", metadata={**FUNCTION, LEFT_OUT_AT: "rank"})
    tournament_size: int = field(default=2, metadata={LEFT_OUT_AT: 2})
    crossover: Function = field(default="uniform", metadata={**FUNCTION, LEFT_OUT_AT: "uniform"})
    init: Function = field(default="random", metadata={**FUNCTION, LEFT_OUT_AT: "random"})

    def __post_init__(self) -> None:
        check_int("solver.population", self.population, 3, MAX_POPULATION)
        check_real("solver.selective_pressure", self.selective_pressure, 1)
        if self.max_mutation is not None:
            check_real("solver.max_mutation", self.max_mutation, 0, 1, above=True)
        check_int("solver.tournament_size", self.tournament_size, 1, MAX_POPULATION)
        super().__post_init__()
        if self.mutation == "rank":
            object.__setattr__(self, "mutation", None)
        if self._stride() == 0:
            raise InputError("solver.crossover and solver.mutation cannot both be none, since nothing would change")

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        super().check(n, problem)
        genes = problem.edge_count(n)
        is_too_low = self.max_mutation is not None and self.max_mutation * genes <= 1 < genes
        if is_too_low and self._has_rates_by_rank():
            raise InputError(
                f"solver.max_mutation must be above 1/G = 1/{genes} = {1 / genes:.4g} and at most 1 at n={n}, "
                f"got {self.max_mutation!r}"
            )

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with p_max filled in."""
        return replace(self, max_mutation=self._max_mutation(problem.edge_count(n)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.genetic.ranks import clone_numbers, first_extra_clone, mutation_rates
        from kcolor.solvers.genetic.rules import shared_rules
        from kcolor.solvers.rank_ga.search import RankGASearch

        genes = problem.edge_count(n)
        if self._has_rates_by_rank():
            rates = mutation_rates(self.population, self._max_mutation(genes), genes).tolist()
        else:
            rates = [0.0] + [self._max_mutation(genes)] * (self.population - 1)
        clones = clone_numbers(self.population, self.selective_pressure)
        rules = shared_rules(self, n, problem, start, rates, self._stride())._replace(
            clones=clones, first_extra=first_extra_clone(clones % 1), tournament_size=int(self.tournament_size)
        )
        return RankGASearch(self, rules, n, problem, seed)

    def _max_mutation(self, genes: int) -> float:
        return self.max_mutation or min(1.0, max(0.1, 2 / genes))

    def _has_rates_by_rank(self) -> bool:
        """A user's mutation is told the rates of (3.3)."""
        return self.operator("mutation") in (Operator.RANK, Operator.OWN)

    def _stride(self) -> int:
        """Crossover takes a step for each individual, and mutation for each but the best."""
        crossover_steps = 0 if self.operator("crossover") == Operator.NONE else self.population
        mutation_steps = 0 if self.operator("mutation") == Operator.NONE else self.population - 1
        return crossover_steps + mutation_steps
