"""Sets of vertices as words: an int64 up to n = 64, and a 128-bit word up to n = 128.

A kernel that uses only these functions and `& | ^ ~ == !=` is compiled for each width when it first meets it. A
function that makes a set from nothing takes `like`, a set or an array of sets, and gives the new set the same width.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from kcolor.forests.wide_word import HALVES, WideArray
from kcolor.kernel.jit import inline_kernel
from kcolor.kernel.rng import Rng, below

VertexSets = NDArray[Any]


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
