"""The Rank GA's settings. The defaults are those of the first author's program."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, ClassVar

from kcolor.model.checks import MAX_SEARCH_N, InputError, check_choice, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.resize import resize
from kcolor.search.protocols import OMIT_UNSET, OWN_FUNCTION, Search
from kcolor.solvers.rank_ga.own_settings import Params, check_function, find_function

if TYPE_CHECKING:
    from kcolor.solvers.rank_ga.state import Rules

MAX_POPULATION = 2048  # room for N = G at n = 64
MAX_PALETTE = 512  # above every index of K_64
_FUNCTION = {OMIT_UNSET: True, OWN_FUNCTION: True}


@dataclass(frozen=True, kw_only=True)
class Weights:
    """What the fitness subtracts for each unmet pair and split class, and per unit of std and avg.

    For the achromatic index, `colors` weighs each clash: an edge too many of one colour at one vertex.
    """

    pairs: float = 0.01
    colors: float = 1.0
    std: float = 1e-6
    avg: float = 1e-9

    def __post_init__(self) -> None:
        for weight in fields(self):
            check_real(f"solver.weights.{weight.name}", getattr(self, weight.name), 0, 1e9)


@dataclass(frozen=True, kw_only=True)
class RankGA:
    """The paper's genetic algorithm, with one gene per edge.

    population, selective_pressure, max_mutation: N, S and p_max. Without p_max it is min(1, max(0.1, 2/G)).
    avg: the fitness's last term; "index" is the mean colour index, "size" the mean class size G/α.
    palette, grow_palette: the colours at the start, and whether each success adds one.
    local_mutation: the share of mutations that copy the colour of an adjacent edge. Not in the paper.
    restart_after: start afresh after so many steps on one palette. Not in the paper.
    mutation, fitness: your own function in place of the paper's, or its dotted name, such as "own.swap".
    params: numbers for those functions, by name.
    """

    name: ClassVar[str] = "rank_ga"

    population: int = 20
    selective_pressure: float = 3.0
    max_mutation: float | None = None
    weights: Weights = Weights()
    avg: str = "index"
    palette: int = 2
    grow_palette: bool = True
    local_mutation: float = 0.0
    restart_after: int | None = None
    mutation: str | Callable[[Any], object] | None = field(default=None, metadata=_FUNCTION)
    fitness: str | Callable[[Any], float] | None = field(default=None, metadata=_FUNCTION)
    params: Mapping[str, float] | None = field(default=None, metadata={OMIT_UNSET: True})

    def __post_init__(self) -> None:
        check_int("solver.population", self.population, 3, MAX_POPULATION)
        check_real("solver.selective_pressure", self.selective_pressure, 1)
        if self.max_mutation is not None:
            check_real("solver.max_mutation", self.max_mutation, 0, 1, above=True)
        if not isinstance(self.weights, Weights):
            raise InputError(f"solver.weights must be Weights(pairs=, colors=, std=, avg=), got {self.weights!r}")
        check_choice("solver.avg", self.avg, ("index", "size"))
        check_int("solver.palette", self.palette, 1, MAX_PALETTE)
        check_choice("solver.grow_palette", self.grow_palette, (True, False))
        check_real("solver.local_mutation", self.local_mutation, 0, 1)
        if self.restart_after is not None:
            check_int("solver.restart_after", self.restart_after, 1)
        check_function("solver.mutation", self.mutation)
        check_function("solver.fitness", self.fitness)
        if self.params is not None:
            object.__setattr__(self, "params", Params.checked(self.params) or None)

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        check_int("n", n, 2, MAX_SEARCH_N)
        genes = problem.edge_count(n)
        if genes > 1 and self.max_mutation is not None and self.max_mutation * genes <= 1:
            raise InputError(
                f"solver.max_mutation must be above 1/G = 1/{genes} = {1 / genes:.4g} and at most 1 at n={n}, "
                f"got {self.max_mutation!r}"
            )
        find_function("solver.mutation", self.mutation)
        find_function("solver.fitness", self.fitness)

    def for_n(self, n: int, problem: Problem = DEFAULT) -> "RankGA":
        """These settings with p_max filled in."""
        return replace(self, max_mutation=self.max_mutation or min(1.0, max(0.1, 2 / problem.edge_count(n))))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.rank_ga.search import RankGASearch

        rules = _rules(self.for_n(n, problem), n, problem, resize(start, n) if start else None)
        named = {role: find_function(f"solver.{role}", getattr(self, role)) for role in ("mutation", "fitness")}
        functions = {role: function for role, function in named.items() if function}
        return RankGASearch(n, problem, seed, rules, functions, Params(self.params or {}))


def _rules(settings: RankGA, n: int, problem: Problem, start: Coloring | None) -> "Rules":
    """The settings as the kernels need them."""
    import numpy as np

    from kcolor.solvers.rank_ga.own_calls import new_call
    from kcolor.solvers.rank_ga.ranks import clone_numbers, first_extra_clone, mutation_rates
    from kcolor.solvers.rank_ga.state import Rules

    assert settings.max_mutation is not None
    genes = problem.edge_count(n)
    if problem.is_proper and not start:  # random genes seldom become proper on a small palette, which then never grows
        start = plainest(n, problem)
    palette = max(settings.palette, start.k if start else 0)
    clones = clone_numbers(settings.population, settings.selective_pressure)
    rates = mutation_rates(settings.population, settings.max_mutation, genes)
    with np.errstate(divide="ignore"):  # the best does not mutate, and p_max may be 1
        skip_scales = 1 / np.log1p(-np.minimum(rates, 1))
    ends = np.array(problem.edges(n), np.int8)
    return Rules(
        w_pairs=float(settings.weights.pairs),
        w_colors=float(settings.weights.colors),
        w_std=float(settings.weights.std),
        w_avg=float(settings.weights.avg),
        avg_is_index=settings.avg == "index",
        connected=problem.is_connected,
        proper=problem.is_proper,
        first_palette=int(palette),
        last_palette=int(max(palette, min(genes, MAX_PALETTE)) if settings.grow_palette else palette),
        local_mutation=float(settings.local_mutation),
        restart_after=int(settings.restart_after or 0),
        ends=ends,
        clones=clones,
        first_extra=first_extra_clone(clones % 1),
        rates=rates,
        skip_scales=skip_scales,
        start=np.array(start.colors if start else [], np.int16),
        call=new_call(n, ends, settings.params or {}),
    )
