"""Sets of up to 64 elements as one word.

Words are int64 throughout: numba turns a mix of signed and unsigned integers into floats. numba also lets the
compiler assume that signed arithmetic never overflows, so where it may, use `wrapping_add` and `wrapping_multiply`.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from kcolor.kernel.jit import inline_kernel


@intrinsic
def _ctpop(_context: Any, _word: Any) -> Any:
    return types.int64(types.int64), lambda _c, builder, _s, args: builder.ctpop(args[0])


@intrinsic
def _cttz(_context: Any, _word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@intrinsic
def _lshr(_context: Any, _word: Any, _count: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda _c, builder, _s, args: builder.lshr(args[0], args[1])


@intrinsic
def _add(_context: Any, _first: Any, _second: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda _c, builder, _s, args: builder.add(args[0], args[1])


@intrinsic
def _mul(_context: Any, _first: Any, _second: Any) -> Any:
    return types.int64(types.int64, types.int64), lambda _c, builder, _s, args: builder.mul(args[0], args[1])


_native: Any = _ctpop, _cttz, _lshr, _add, _mul
_count_ones, _count_trailing_zeros, _logical_shift, wrapping_add, wrapping_multiply = _native


@inline_kernel
def popcount(word: int) -> int:
    """The size of a set."""
    return _count_ones(word)


@inline_kernel
def lowest(word: int) -> int:
    """The least element of a set; 64 for the empty set."""
    return _count_trailing_zeros(word)


@inline_kernel
def without_lowest(word: int) -> int:
    return word & wrapping_add(word, -1)


@inline_kernel
def bit(element: int) -> int:
    """The set {element}."""
    return 1 << element


@inline_kernel
def shift_right(word: int, count: int) -> int:
    """A shift that fills with zeros, where `>>` would copy the sign."""
    return _logical_shift(word, count)


@inline_kernel
def first_elements(count: int) -> int:
    """The set {0, …, count − 1}, for 0 ≤ count ≤ 64."""
    return -1 if count == 64 else ~(-1 << count)
