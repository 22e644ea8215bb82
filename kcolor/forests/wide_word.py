"""A 128-bit word for numba, so that the kernels written for int64 sets also compile for sets of up to 128 vertices.

It has `&`, `|`, `^`, `~`, `==`, `!=` and a truth value. It never converts to or from another type, so a kernel that
mixes it with an int64 fails to compile instead of dropping vertices.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable, typeof_impl

HALVES = np.dtype([("low", np.uint64), ("high", np.uint64)])  # the order in memory on little-endian machines


class WideArray(np.ndarray):
    """An array of `HALVES`, whose elements a kernel sees as 128-bit words."""


class WideWord(types.Type):
    bitwidth = 128

    def __init__(self) -> None:
        super().__init__("wide_word")


register_model(WideWord)(models.IntegerModel)
WIDE_WORD = WideWord()


@typeof_impl.register(WideArray)
def _type_of_array(array: WideArray, _context: Any) -> Any:
    return types.Array(WIDE_WORD, array.ndim, "C" if array.flags.c_contiguous else "A")


def _define(operation: Any, operands: int, result: Any, emit: Callable[..., Any]) -> None:
    """Teach numba an operation on one or two wide words. `emit` takes LLVM's builder and the operands."""

    def of_one(word: Any) -> Any:
        return result if word == WIDE_WORD else None

    def of_two(first: Any, second: Any) -> Any:
        return result if first == second == WIDE_WORD else None

    type_callable(operation)(lambda _context: of_one if operands == 1 else of_two)
    lower_builtin(operation, *[WideWord] * operands)(lambda _context, builder, _types, words: emit(builder, *words))


for _operation in operator.and_, operator.iand:
    _define(_operation, 2, WIDE_WORD, lambda builder, a, b: builder.and_(a, b))
for _operation in operator.or_, operator.ior:
    _define(_operation, 2, WIDE_WORD, lambda builder, a, b: builder.or_(a, b))
for _operation in operator.xor, operator.ixor:
    _define(_operation, 2, WIDE_WORD, lambda builder, a, b: builder.xor(a, b))
_define(operator.invert, 1, WIDE_WORD, lambda builder, a: builder.not_(a))
_define(operator.eq, 2, types.boolean, lambda builder, a, b: builder.icmp_unsigned("==", a, b))
_define(operator.ne, 2, types.boolean, lambda builder, a, b: builder.icmp_unsigned("!=", a, b))
_define(bool, 1, types.boolean, lambda builder, a: builder.icmp_unsigned("!=", a, a.type(0)))
_define(operator.not_, 1, types.boolean, lambda builder, a: builder.icmp_unsigned("==", a, a.type(0)))
