"""What a user's functions are given. All of it works alike in plain Python and under numba."""

import operator
from collections import namedtuple
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload, overload_method, register_jitable
from numpy.typing import NDArray

from kcolor.kernel.rng import Rng, below, uniform
from kcolor.solvers.genetic import own_calls as calls
from kcolor.solvers.genetic.population import Call


class Generator(NamedTuple):
    """The run's own random numbers, under the names of numpy's generator."""

    state: Rng

    def random(self) -> float:
        """A number in [0, 1)."""
        return uniform(self.state)

    def integers(self, low: int, high: int | None = None) -> int:
        """A whole number in [low, high), or in [0, low) without `high`."""
        if high is None:
            first, count = 0, low
        else:
            first, count = low, high - low
        if not 0 < count < 2**31:
            raise ValueError("rng.integers needs a range of 1 to 2^31 - 1 numbers")
        return first + below(self.state, count)

    def choice(self, items: Any) -> Any:
        """One of the items."""
        return items[self.integers(len(items))]

    def shuffle(self, items: Any) -> None:
        """Put a list or an array of one dimension into a random order."""
        for last in range(len(items) - 1, 0, -1):
            other = self.integers(last + 1)
            items[last], items[other] = items[other], items[last]


def _offer_to_numba(method: Any) -> None:
    @wraps(method)  # numba compares the two signatures
    def implementation(self: Any, *_: Any, **__: Any) -> Any:
        return method if self.instance_class is Generator else None

    options: Any = {"jit_options": {"forceinline": True}}
    overload_method(types.BaseNamedTuple, method.__name__, **options)(implementation)


for _method in Generator.random, Generator.integers, Generator.choice, Generator.shuffle:
    _offer_to_numba(_method)


class _ByKey:
    def __getitem__(self: Any, key: Any) -> Any:
        return getattr(self, key) if isinstance(key, str) else tuple.__getitem__(self, key)


@overload(operator.getitem, prefer_literal=True, strict=False)
def _by_key(params: Any, key: Any) -> Any:
    ours = issubclass(getattr(params, "instance_class", object), _ByKey)
    if not ours or getattr(key, "literal_value", None) not in params.fields:
        return None
    place = params.fields.index(key.literal_value)
    return lambda params, key: params[place]


@cache
def _params_class(names: tuple[str, ...]) -> type:
    return type("Params", (_ByKey, namedtuple("Params", names)), {})


def params_tuple(params: Mapping[str, object]) -> Any:
    """The params as a named tuple that is read by attribute or by key."""
    return _params_class(tuple(params))(*params.values())


class Mutation(NamedTuple):
    """The argument of a user's mutation. Later releases may add fields, so read them by name."""

    colors: NDArray[np.int64]  # [edge], to be changed in place
    n: int
    ends: NDArray[np.int64]  # [edge]: its two vertices
    palette: int
    rank: int  # its place, which is from 1 where the best individual is never mutated
    rate: float  # the shipped mutation's rate for this place
    rng: Generator
    params: Any
    generation: int
    progress: float
    memory: NDArray[np.float64]


class Individual(NamedTuple):
    """The argument of a user's fitness. Later releases may add fields, so read them by name."""

    used: int  # α
    unmet_pairs: int  # β
    split_classes: int  # γ; 0 for the sister indices
    std: float
    avg: float
    colors: NDArray[np.int64]  # [edge], read-only
    n: int
    ends: NDArray[np.int64]
    palette: int
    params: Any
    clashes: int  # in place of γ for the achromatic index; 0 for the others
    cycles: int  # likewise for the arboricity
    generation: int
    progress: float
    memory: NDArray[np.float64]


class Selection(NamedTuple):
    """The argument of a user's selection. Later releases may add fields, so read them by name."""

    fitness: NDArray[np.float64]  # [rank]: best first, read-only
    chosen: NDArray[np.int64]  # [place]: to be filled with ranks
    n: int
    palette: int
    rng: Generator
    params: Any
    generation: int
    progress: float
    memory: NDArray[np.float64]


class Crossover(NamedTuple):
    """The argument of a user's crossover. Later releases may add fields, so read them by name."""

    first: NDArray[np.int64]  # [edge], to be changed in place
    second: NDArray[np.int64]
    n: int
    ends: NDArray[np.int64]
    palette: int
    rank: int  # the place of the first
    rng: Generator
    params: Any
    generation: int
    progress: float
    memory: NDArray[np.float64]


class Init(NamedTuple):
    """The argument of a user's init. Later releases may add fields, so read them by name."""

    colors: NDArray[np.int64]  # [edge]: zeros, to be filled
    n: int
    ends: NDArray[np.int64]
    palette: int
    place: int  # which individual it is, from 0
    rng: Generator
    params: Any
    generation: int
    progress: float
    memory: NDArray[np.float64]


@register_jitable(forceinline=True)
def _mutation_argument(call: Call, params: Any) -> Mutation:
    return Mutation(
        colors=call.values[: len(call.ends)],
        n=call.counts[calls.N_GIVEN],
        ends=call.ends,
        palette=call.counts[calls.PALETTE_GIVEN],
        rank=call.counts[calls.RANK_GIVEN],
        rate=call.numbers[calls.RATE_GIVEN],
        rng=Generator(call.rng),
        params=params,
        generation=call.counts[calls.GENERATION_GIVEN],
        progress=call.numbers[calls.PROGRESS_GIVEN],
        memory=call.memory[: calls.MEMORY_SIZE],
    )


@register_jitable(forceinline=True)
def _fitness_argument(call: Call, params: Any) -> Individual:
    return Individual(
        used=call.counts[calls.USED_GIVEN],
        unmet_pairs=call.counts[calls.UNMET_GIVEN],
        split_classes=call.counts[calls.SPLIT_GIVEN],
        std=call.numbers[calls.STD_GIVEN],
        avg=call.numbers[calls.AVG_GIVEN],
        colors=call.values[: len(call.ends)],
        n=call.counts[calls.N_GIVEN],
        ends=call.ends,
        palette=call.counts[calls.PALETTE_GIVEN],
        params=params,
        clashes=call.counts[calls.CLASHES_GIVEN],
        cycles=call.counts[calls.CYCLES_GIVEN],
        generation=call.counts[calls.GENERATION_GIVEN],
        progress=call.numbers[calls.PROGRESS_GIVEN],
        memory=call.memory[: calls.MEMORY_SIZE],
    )


@register_jitable(forceinline=True)
def _selection_argument(call: Call, params: Any) -> Selection:
    return Selection(
        fitness=call.numbers[calls.FITNESS_GIVEN :],
        chosen=call.values[: call.counts[calls.PLACES_GIVEN]],
        n=call.counts[calls.N_GIVEN],
        palette=call.counts[calls.PALETTE_GIVEN],
        rng=Generator(call.rng),
        params=params,
        generation=call.counts[calls.GENERATION_GIVEN],
        progress=call.numbers[calls.PROGRESS_GIVEN],
        memory=call.memory[: calls.MEMORY_SIZE],
    )


@register_jitable(forceinline=True)
def _crossover_argument(call: Call, params: Any) -> Crossover:
    genes = len(call.ends)
    return Crossover(
        first=call.values[:genes],
        second=call.values[genes : 2 * genes],
        n=call.counts[calls.N_GIVEN],
        ends=call.ends,
        palette=call.counts[calls.PALETTE_GIVEN],
        rank=call.counts[calls.RANK_GIVEN],
        rng=Generator(call.rng),
        params=params,
        generation=call.counts[calls.GENERATION_GIVEN],
        progress=call.numbers[calls.PROGRESS_GIVEN],
        memory=call.memory[: calls.MEMORY_SIZE],
    )


@register_jitable(forceinline=True)
def _init_argument(call: Call, params: Any) -> Init:
    return Init(
        colors=call.values[: len(call.ends)],
        n=call.counts[calls.N_GIVEN],
        ends=call.ends,
        palette=call.counts[calls.PALETTE_GIVEN],
        place=call.counts[calls.RANK_GIVEN],
        rng=Generator(call.rng),
        params=params,
        generation=call.counts[calls.GENERATION_GIVEN],
        progress=call.numbers[calls.PROGRESS_GIVEN],
        memory=call.memory[: calls.MEMORY_SIZE],
    )


@dataclass(frozen=True)
class Role:
    """One kind of a user's function.

    argument: builds its argument from the call and the params.
    changes: the fields of that argument which it changes in place. A role with none returns a number.
    allowed: the words before the range of the values that it may write.
    read_only: the array of the call that it may only read, besides `ends`.
    """

    name: str
    argument: Callable[[Call, Any], Any]
    changes: tuple[str, ...] = ()
    allowed: str = "the palette is"
    read_only: str | None = None

    def protect(self, call: Call) -> Call:
        """The call as this role sees it. It shares its arrays, and has the same layout to a compiled caller."""
        if self.read_only is None:
            return call
        view = getattr(call, self.read_only).view()
        view.flags.writeable = False
        return call._replace(**{self.read_only: view})


_ROLES = (
    Role("selection", _selection_argument, ("chosen",), allowed="the places are", read_only="numbers"),
    Role("crossover", _crossover_argument, ("first", "second")),
    Role("mutation", _mutation_argument, ("colors",)),
    Role("init", _init_argument, ("colors",), allowed="a colour must be from"),
    Role("fitness", _fitness_argument, read_only="values"),
)
ROLES = MappingProxyType({role.name: role for role in _ROLES})
