"""The settings that all genetic solvers share. The defaults are those of the program of the paper's first author."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from types import FunctionType, MappingProxyType
from typing import Any, ClassVar, Self

from kcolor.model.checks import MAX_SEARCH_N, InputError, check_choice, check_int, check_real
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import LEFT_OUT_AT, OWN_FUNCTION
from kcolor.solvers.genetic.choices import Operator, gamma_of
from kcolor.solvers.genetic.own_settings import Params, check_function, find_function

MAX_POPULATION = 2048  # room for N = G at n = 64
MAX_PALETTE = 512  # above every index of K_64

Function = str | Callable[[Any], object] | None  # a shipped choice, a user's function, or its dotted name

# The metadata of such a field, and of `params`. Stored settings lack either while it is None.
FUNCTION = MappingProxyType({OWN_FUNCTION: True, LEFT_OUT_AT: None})
PARAMS = MappingProxyType({LEFT_OUT_AT: None})


def flat_rate(mutation_rate: float | None, genes: int) -> float:
    return 1 / genes if mutation_rate is None else mutation_rate


@dataclass(frozen=True, kw_only=True)
class Weights:
    """What the fitness subtracts for each unmet pair and split class, and per unit of std and avg.

    For the achromatic index, `colors` weighs each clash: an edge too many of one colour at one vertex. For the
    arboricity it weighs each independent cycle inside a class.
    """

    pairs: float = 0.01
    colors: float = 1.0
    std: float = 1e-6
    avg: float = 1e-9

    def __post_init__(self) -> None:
        for weight in fields(self):
            check_real(f"solver.weights.{weight.name}", getattr(self, weight.name), 0, 1e9)


class Genetic:
    """The base of the genetic solvers. Each declares its fields itself, since their order is that of stored settings.

    avg: the fitness's last term; "index" is the mean colour index, "size" the mean class size G/α.
    palette, grow_palette: the colours at the start, and whether each success adds one.
    local_mutation: the share of mutations that copy the colour of an adjacent edge. Not in the paper.
    restart_after: start afresh after so many steps on one palette. Not in the paper.
    params: numbers for a user's functions, by name.
    """

    name: ClassVar[str]
    # For each setting that takes a user's function, the shipped choices. None stands for the first.
    CHOICES: ClassVar[Mapping[str, tuple[str, ...]]]

    weights: Weights = Weights()
    avg: str = "index"
    palette: int = 2
    grow_palette: bool = True
    local_mutation: float = 0.0
    restart_after: int | None = None
    params: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.weights, Weights):
            raise InputError(f"solver.weights must be Weights(pairs=, colors=, std=, avg=), got {self.weights!r}")
        check_choice("solver.avg", self.avg, ("index", "size"))
        check_int("solver.palette", self.palette, 1, MAX_PALETTE)
        check_choice("solver.grow_palette", self.grow_palette, (True, False))
        check_real("solver.local_mutation", self.local_mutation, 0, 1)
        if self.restart_after is not None:
            check_int("solver.restart_after", self.restart_after, 1)
        for role, choices in self.CHOICES.items():
            check_function(f"solver.{role}", getattr(self, role), choices)
        if self.params is not None:
            object.__setattr__(self, "params", Params.checked(self.params) or None)

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        check_int("n", n, 2, MAX_SEARCH_N)
        gamma_of(problem, f"solver={self.name}")
        self.own_functions()

    def for_n(self, n: int, problem: Problem = DEFAULT) -> Self:
        """These settings with every default that depends on n filled in."""
        return self

    def operator(self, role: str) -> Operator:
        """What a setting such as `crossover` chooses. It is NONE if the solver has no such setting, or no default."""
        if role not in self.CHOICES:
            return Operator.NONE
        choices, value = self.CHOICES[role], getattr(self, role)
        if value is None:
            return Operator[choices[0].upper()] if choices else Operator.NONE
        return Operator[value.upper()] if value in choices else Operator.OWN

    def own_functions(self) -> dict[str, FunctionType]:
        """The user's functions by their roles. This imports them."""
        roles = [role for role in self.CHOICES if self.operator(role) == Operator.OWN]
        return {role: find_function(f"solver.{role}", getattr(self, role)) for role in roles}
