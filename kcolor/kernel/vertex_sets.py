"""Sets of vertices as words: an int64 up to n = 64, and a 128-bit word up to n = 128.

A kernel that uses only these functions and `& | ^ ~ == !=` is compiled for each width when it first meets it. A
function that makes a set from nothing takes `like`, a set or an array of sets, and gives the new set the same width.
The wide word never converts to or from another type, so a kernel that mixes it with an int64 fails to compile instead
of dropping vertices.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable, typeof_impl
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel
from kcolor.kernel.rng import Rng, below

HALVES = np.dtype([("low", np.uint64), ("high", np.uint64)])  # the order in memory on little-endian machines

VertexSets = NDArray[Any]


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


def new_sets(n: int, shape: int | tuple[int, ...]) -> VertexSets:
    """An array of empty sets that have room for the vertices of K_n."""
    return np.zeros(shape, np.int64) if n <= 64 else np.zeros(shape, HALVES).view(WideArray)


def as_sets(n: int, sets: Iterable[Iterable[int]]) -> VertexSets:
    """These sets of vertices of K_n, as an array."""
    words = [sum(1 << vertex for vertex in vertices) for vertices in sets]
    if n <= 64:
        return np.array(words, np.uint64).view(np.int64)
    return np.array([(word % 2**64, word >> 64) for word in words], HALVES).view(WideArray)


def _word_type(like: Any) -> Any:
    return like.dtype if isinstance(like, types.Array) else types.unliteral(like)


def _resized(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    target = context.get_value_type(numba_type)
    return builder.trunc(value, target) if value.type.width > target.width else builder.zext(value, target)


def _counting(emit: Callable[..., Any]) -> Any:
    """An intrinsic from a set to a number."""

    def define(_context: Any, vertices: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return _resized(context, builder, emit(context, builder, args[0]), types.int64)

        return types.int64(_word_type(vertices)), generate

    return intrinsic(define)


def _making(emit: Callable[..., Any]) -> Any:
    """An intrinsic from `like` and a number to a set."""

    def define(_context: Any, like: Any, _number: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return emit(builder, _resized(context, builder, args[1], signature.return_type))

        return _word_type(like)(like, types.int64), generate

    return intrinsic(define)


def _first_vertices(builder: Any, count: Any) -> Any:
    word = count.type
    is_all = builder.icmp_unsigned("==", count, word(word.width))  # a shift by the whole width is undefined
    return builder.select(is_all, word(-1), builder.not_(builder.shl(word(-1), count)))


def _without_lowest(_context: Any, vertices: Any) -> Any:
    word = _word_type(vertices)
    return word(word), lambda _c, builder, _s, args: builder.and_(args[0], builder.sub(args[0], args[0].type(1)))


def _empty(_context: Any, like: Any) -> Any:
    word = _word_type(like)
    return word(like), lambda context, _b, _s, _args: context.get_value_type(word)(0)


# (vertices): how many there are, the least of them, and the others
size: Any = _counting(lambda _context, builder, word: builder.ctpop(word))
lowest: Any = _counting(lambda context, builder, word: builder.cttz(word, context.get_constant(types.boolean, False)))
without_lowest: Any = intrinsic(_without_lowest)

empty: Any = intrinsic(_empty)  # (like): {}
only: Any = _making(lambda builder, vertex: builder.shl(vertex.type(1), vertex))  # (like, v): {v}
first_vertices: Any = _making(_first_vertices)  # (like, count): {0, …, count − 1}


@inline_kernel
def random_vertex(rng: Rng, vertices: int) -> int:
    """A random vertex of a set that is not empty."""
    for _ in range(below(rng, size(vertices))):
        vertices = without_lowest(vertices)
    return lowest(vertices)
