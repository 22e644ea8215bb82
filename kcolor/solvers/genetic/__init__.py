"""The Rank GA of arXiv 2405.01811 and its three rivals, which share one population, fitness and set of operators.

It may import `search` and the layers under it, and no other solver.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

from kcolor.model.checks import InputError, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import Search
from kcolor.search.rates import Rate, check_rate
from kcolor.solvers.genetic.settings import (
    FUNCTION,
    MAX_POPULATION,
    Function,
    Genetic,
    Operator,
    Weights,
    flat_rate,
)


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
    mutation: "rank"; "flat", which gives all but the best p_max; or "none".
    selection, crossover, mutation, init, fitness: or your own function, or its dotted name, such as "own.swap".
    params: numbers for those functions, by name.

    Each rate and param may be a text "x/G", which is x divided by the number of edges, and at most 1.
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
    max_mutation: Rate | None = None
    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: Rate = Genetic.local_mutation
    restart_after: int | None = Genetic.restart_after
    mutation: Function = field(default="rank", metadata=FUNCTION)
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, Rate] | None = None
    selection: Function = field(default="rank", metadata=FUNCTION)
    tournament_size: int = 2
    crossover: Function = field(default="uniform", metadata=FUNCTION)
    init: Function = field(default="random", metadata=FUNCTION)

    def __post_init__(self) -> None:
        check_int("solver.population", self.population, 3, MAX_POPULATION)
        check_real("solver.selective_pressure", self.selective_pressure, 1)
        if self.max_mutation is not None:
            check_rate("solver.max_mutation", self.max_mutation, above_zero=True)
        check_int("solver.tournament_size", self.tournament_size, 1, MAX_POPULATION)
        super().__post_init__()
        if self._stride() == 0:
            raise InputError("solver.crossover and solver.mutation cannot both be none, since nothing would change")

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        super().check(n, problem)
        genes = problem.edge_count(n)
        is_too_low = self.max_mutation is not None and float(self.max_mutation) * genes <= 1 < genes
        if is_too_low and self._has_rates_by_rank():
            raise InputError(
                f"solver.max_mutation must be above 1/G = 1/{genes} = {1 / genes:.4g} and at most 1 at n={n}, "
                f"got {self.max_mutation!r}"
            )

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with p_max filled in."""
        return replace(self, max_mutation=self._max_mutation(problem.edge_count(n)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.genetic.generations import shared_rules
        from kcolor.solvers.genetic.operators import clone_numbers, first_extra_clone, mutation_rates
        from kcolor.solvers.genetic.rank_ga import RankGASearch

        genes = problem.edge_count(n)
        most = float(self._max_mutation(genes))
        if self._has_rates_by_rank():
            rates = mutation_rates(self.population, most, genes).tolist()
        else:
            rates = [0.0] + [most] * (self.population - 1)
        clones = clone_numbers(self.population, self.selective_pressure)
        rules = shared_rules(self, n, problem, start, rates, self._stride())._replace(
            clones=clones, first_extra=first_extra_clone(clones % 1), tournament_size=int(self.tournament_size)
        )
        return RankGASearch(self, rules, n, problem, seed)

    def _max_mutation(self, genes: int) -> Rate:
        return self.max_mutation or min(1.0, max(0.1, 2 / genes))

    def _has_rates_by_rank(self) -> bool:
        """Whether the rates are those of (3.3), as they are for a user's mutation too."""
        return self.operator("mutation") in (Operator.RANK, Operator.OWN)

    def _stride(self) -> int:
        """The steps of a generation: one for each individual in crossover, and for each but the best in mutation."""
        crossover_steps = 0 if self.operator("crossover") == Operator.NONE else self.population
        mutation_steps = 0 if self.operator("mutation") == Operator.NONE else self.population - 1
        return crossover_steps + mutation_steps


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
    crossover_rate: Rate = 0.9
    mutation: Function = field(default="flat", metadata=FUNCTION)
    mutation_rate: Rate | None = None
    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: Rate = Genetic.local_mutation
    restart_after: int | None = Genetic.restart_after
    init: Function = field(default="random", metadata=FUNCTION)
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, Rate] | None = None

    def __post_init__(self) -> None:
        check_int("solver.population", self.population, 2, MAX_POPULATION)
        check_int("solver.elitism", self.elitism, 0, self.population - 1)
        check_int("solver.tournament_size", self.tournament_size, 1, MAX_POPULATION)
        check_rate("solver.crossover_rate", self.crossover_rate)
        if self.mutation_rate is not None:
            check_rate("solver.mutation_rate", self.mutation_rate)
        super().__post_init__()

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with the mutation rate filled in."""
        return replace(self, mutation_rate=flat_rate(self.mutation_rate, problem.edge_count(n)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.genetic.generations import shared_rules
        from kcolor.solvers.genetic.rivals import GASearch

        rates = [float(flat_rate(self.mutation_rate, problem.edge_count(n)))] * self.population
        rules = shared_rules(self, n, problem, start, rates, stride=self.population - self.elitism)._replace(
            tournament_size=int(self.tournament_size),
            crossover_rate=float(self.crossover_rate),
            elitism=int(self.elitism),
        )
        return GASearch(self, rules, n, problem, seed)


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
    mutation_rate: Rate | None = None
    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: Rate = Genetic.local_mutation
    restart_after: int | None = Genetic.restart_after
    init: Function = field(default="random", metadata=FUNCTION)
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, Rate] | None = None

    def __post_init__(self) -> None:
        check_int("solver.offspring", self.offspring, 1, MAX_POPULATION)
        if self.mutation_rate is not None:
            check_rate("solver.mutation_rate", self.mutation_rate)
        super().__post_init__()

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with the mutation rate filled in."""
        return replace(self, mutation_rate=flat_rate(self.mutation_rate, problem.edge_count(n)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.genetic.generations import shared_rules
        from kcolor.solvers.genetic.rivals import EASearch

        rates = [float(flat_rate(self.mutation_rate, problem.edge_count(n)))] * (1 + self.offspring)
        rules = shared_rules(self, n, problem, start, rates, stride=self.offspring)._replace(notes_changes=True)
        return EASearch(self, rules, n, problem, seed)


@dataclass(frozen=True, kw_only=True)
class RandomSearch(Genetic):
    """Draws a whole new individual at each step, on the palette of `RankGA`. The fitness shows only in its curves.

    local_mutation: the share of edges that copy the colour of an adjacent edge, drawn earlier in the same individual.
    init: your own function, which then draws every individual.
    """

    name: ClassVar[str] = "random"
    CHOICES: ClassVar[Mapping[str, tuple[str, ...]]] = {"init": ("random",), "fitness": ()}

    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: Rate = Genetic.local_mutation
    init: Function = field(default="random", metadata=FUNCTION)
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, Rate] | None = None

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.genetic.generations import shared_rules
        from kcolor.solvers.genetic.rivals import Sampling

        return Sampling(self, shared_rules(self, n, problem, start, rates=[0.0, 0.0], stride=1), n, problem, seed)
