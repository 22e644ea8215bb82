"""What a user's mutation and fitness are given. All of it works alike in plain Python and under numba."""

import operator
from collections import namedtuple
from collections.abc import Mapping
from functools import cache, wraps
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload, overload_method, register_jitable
from numpy.typing import NDArray

from kcolor.kernel.rng import Rng, below, uniform
from kcolor.solvers.rank_ga import own_calls as calls
from kcolor.solvers.rank_ga.state import Call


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


def params_tuple(params: Mapping[str, float]) -> Any:
    """The params as a named tuple that is read by attribute or by key."""
    return _params_class(tuple(params))(*params.values())


class Mutation(NamedTuple):
    """The argument of a user's mutation. Later releases may add fields, so read them by name."""

    colors: NDArray[np.int64]  # [edge], to be changed in place
    n: int
    ends: NDArray[np.int64]  # [edge]: its two vertices
    palette: int
    rank: int  # from 1, since the best individual is never mutated
    rate: float  # p_i of (3.3) for this rank
    rng: Generator
    params: Any


class Fitness(NamedTuple):
    """The argument of a user's fitness. Later releases may add fields, so read them by name."""

    used: int  # α
    unmet_pairs: int  # β
    split_classes: int  # γ; 0 for the sister indices
    std: float
    avg: float
    colors: NDArray[np.int64]  # [edge]: a copy
    n: int
    ends: NDArray[np.int64]
    palette: int
    params: Any
    clashes: int  # in place of γ for the achromatic index; 0 for the others


@register_jitable(forceinline=True)
def mutation_argument(call: Call, params: Any) -> Mutation:
    n, palette, rank = call.counts[calls.N_GIVEN], call.counts[calls.PALETTE_GIVEN], call.counts[calls.RANK_GIVEN]
    rate = call.numbers[calls.RATE_GIVEN]
    return Mutation(call.colors, n, call.ends, palette, rank, rate, Generator(call.rng), params)


@register_jitable(forceinline=True)
def fitness_argument(call: Call, params: Any) -> Fitness:
    counts, std, avg = call.counts, call.numbers[calls.STD_GIVEN], call.numbers[calls.AVG_GIVEN]
    used, unmet, split = counts[calls.USED_GIVEN], counts[calls.UNMET_GIVEN], counts[calls.SPLIT_GIVEN]
    n, palette = counts[calls.N_GIVEN], counts[calls.PALETTE_GIVEN]
    return Fitness(
        used, unmet, split, std, avg, call.colors, n, call.ends, palette, params, counts[calls.CLASHES_GIVEN]
    )
