"""The settings that all genetic solvers share, and their choices as the numbers that the kernels branch on.

The defaults are those of the program of the paper's first author. Reading them loads no numba.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from enum import IntEnum
from inspect import signature
from keyword import iskeyword
from numbers import Integral, Real
from types import FunctionType, MappingProxyType
from typing import Any, ClassVar, NoReturn, Self

from kcolor.model.checks import MAX_SEARCH_N, InputError, check_choice, check_int, check_real
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.origins import dotted_name, is_dotted_name, plain_function
from kcolor.search.own_code import import_own
from kcolor.search.protocols import OWN_FUNCTION
from kcolor.search.rates import Rate, check_rate, genes_changed

MAX_POPULATION = 2048  # room for N = G at n = 64
MAX_PALETTE = 512  # above every index of K_64

Function = str | Callable[[Any], object] | None  # a shipped choice, a user's function, or its dotted name

FUNCTION = MappingProxyType({OWN_FUNCTION: True})  # the metadata of such a field


class Operator(IntEnum):
    """The shipped operators, under their names in settings, and OWN for a user's function."""

    NONE = 0
    OWN = 1
    RANK = 2
    TOURNAMENT = 3
    ROULETTE = 4
    UNIFORM = 5
    CLASS = 6
    FLAT = 7
    RANDOM = 8


class Gamma(IntEnum):
    """What the fitness's term γ counts."""

    NOTHING = 0
    SPLIT_CLASSES = 1
    CLASHES = 2
    CYCLES = 3  # and β then counts the pairs that hold no cycle together


def gamma_of(problem: Problem, who: str) -> Gamma:
    """What γ counts for this problem. It refuses an index for which the fitness has no terms."""
    cases = {
        CONNECTED: Gamma.SPLIT_CLASSES,
        PSEUDOACHROMATIC: Gamma.NOTHING,
        ACHROMATIC: Gamma.CLASHES,
        ARBORICITY: Gamma.CYCLES,
    }
    return problem.rules.choose(who, cases)


class Params(dict[str, Rate]):
    """Numbers by name that cannot be changed, so that settings which hold them can be hashed."""

    @classmethod
    def checked(cls, params: object) -> "Params":
        """Valid params from a mapping. Whole numbers stay whole, since a function may count with them."""
        if not isinstance(params, Mapping):
            raise InputError(f"solver.params must map names to numbers, such as {{'rate': 0.2}}, got {params!r}")
        numbers: dict[str, Rate] = {}
        for name, value in params.items():
            if not (isinstance(name, str) and name.isidentifier()) or iskeyword(name) or name.startswith("_"):
                raise InputError(f"the names in solver.params must be Python names that begin with a letter: {name!r}")
            if genes_changed(value) is not None:
                numbers[name] = value
                continue
            limit = 2**63 if isinstance(value, Integral) else float("inf")
            if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) < limit:  # type: ignore[operator]
                raise InputError(
                    f"solver.params.{name} must be a finite number that fits 64 bits, or x/G, got {value!r}"
                )
            numbers[name] = int(value) if isinstance(value, Integral) else float(value)
        return cls(sorted(numbers.items()))

    def __getattr__(self, name: str) -> Rate:
        if name not in self:
            raise AttributeError(f"solver.params has no {name}")
        return self[name]

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Params, (dict(self),)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("params cannot be changed; make new settings with dataclasses.replace")

    __setitem__ = __delitem__ = __setattr__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


def check_function(key: str, function: object, choices: tuple[str, ...]) -> None:
    """Check the form of a setting. This imports nothing."""
    is_choice = isinstance(function, str) and function in choices
    if function is None or is_choice or callable(function) or is_dotted_name(function):
        return
    shipped = f", or one of {', '.join(choices)}" if choices else ""
    raise InputError(f"{key} must be a function or its dotted name, such as own.f{shipped}; got {function!r}")


def find_function(key: str, function: object) -> FunctionType:
    """The Python function that a setting holds or names. This imports it."""
    found = plain_function(import_own(function) if isinstance(function, str) else function)
    if not isinstance(found, FunctionType):
        raise InputError(f"{key} must be a Python function, but {dotted_name(function)} is a {type(found).__name__}")
    try:
        signature(found).bind(None)
    except TypeError:
        raise InputError(f"{key} must take one argument, but it is {dotted_name(function)}{signature(found)}") from None
    return found


def flat_rate(mutation_rate: Rate | None, genes: int) -> Rate:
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
    local_mutation: Rate = 0.0
    restart_after: int | None = None
    params: Mapping[str, Rate] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.weights, Weights):
            raise InputError(f"solver.weights must be Weights(pairs=, colors=, std=, avg=), got {self.weights!r}")
        check_choice("solver.avg", self.avg, ("index", "size"))
        check_int("solver.palette", self.palette, 1, MAX_PALETTE)
        check_choice("solver.grow_palette", self.grow_palette, (True, False))
        check_rate("solver.local_mutation", self.local_mutation)
        if self.restart_after is not None:
            check_int("solver.restart_after", self.restart_after, 1)
        for role, choices in self.CHOICES.items():
            check_function(f"solver.{role}", getattr(self, role), choices)
            if choices and getattr(self, role) is None:
                object.__setattr__(self, role, choices[0])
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
            return Operator.NONE
        return Operator[value.upper()] if value in choices else Operator.OWN

    def own_functions(self) -> dict[str, FunctionType]:
        """The user's functions by their roles. This imports them."""
        roles = [role for role in self.CHOICES if self.operator(role) == Operator.OWN]
        return {role: find_function(f"solver.{role}", getattr(self, role)) for role in roles}
