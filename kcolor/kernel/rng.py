"""SplitMix64 (Steele, Lea and Flood 2014). Its state is an array of one word, passed to every draw."""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import lowest, popcount, shift_right, without_lowest, wrapping_add, wrapping_multiply
from kcolor.kernel.jit import inline_kernel

Rng = NDArray[np.int64]

_INCREMENT = 0x9E3779B97F4A7C15 - 2**64
_MIX_1 = 0xBF58476D1CE4E5B9 - 2**64
_MIX_2 = 0x94D049BB133111EB - 2**64


def new_rng(seed: int) -> Rng:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64)


@inline_kernel
def random_word(rng: Rng) -> int:
    word = rng[0] = wrapping_add(rng[0], _INCREMENT)
    word = wrapping_multiply(word ^ shift_right(word, 30), _MIX_1)
    word = wrapping_multiply(word ^ shift_right(word, 27), _MIX_2)
    return word ^ shift_right(word, 31)


@inline_kernel
def below(rng: Rng, bound: int) -> int:
    """A whole number in [0, bound), for bound < 2^31."""
    return shift_right(random_word(rng), 32) * bound >> 32


@inline_kernel
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return shift_right(random_word(rng), 11) * 2.0**-53


@inline_kernel
def pick(rng: Rng, word: int) -> int:
    """A random element of a set that is not empty."""
    for _ in range(below(rng, popcount(word))):
        word = without_lowest(word)
    return lowest(word)
