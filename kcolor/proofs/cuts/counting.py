"""The edges that a tree must take from a cut.

For a vertex set A there are two cuts. Cut A holds the edges with an end in A, and cut ~A (a negative number) those with
both ends in A.
"""

import numpy as np

from kcolor.kernel.bits import bit, popcount
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.cuts.state import Ints, Sets, widen

_HALF = 10  # a sum over the vertices of a set is looked up in two halves of so many vertices


@inline_kernel
def demand(cut: int, vertices: int) -> int:
    """The fewest edges of the cut in a spanning tree of the vertices."""
    if cut < 0:
        return (popcount(vertices) - 1) * (vertices & cut == 0)
    return popcount(vertices & cut) - (vertices & ~cut == 0)


@inline_kernel
def spare(n: int, cut: int, family: Ints) -> int:
    """The edges of the cut that the family does not demand."""
    a = popcount(~cut if cut < 0 else cut)
    edges = a * (a - 1) // 2 + (0 if cut < 0 else a * (n - a))
    for vertices in family:
        edges -= demand(cut, vertices)
    return edges


@kernel
def weighted_spare(n: int, family: Ints, cuts: Ints, weights: Ints) -> int:
    left = 0
    for i in range(len(cuts)):
        left += weights[i] * spare(n, cuts[i], family)
    return left


@kernel
def sum_weights(n: int, cuts: Ints, weights: Ints, sums: Sets) -> None:
    """Tabulate Σ weight·|S ∩ A| over the cuts A ≥ 0, for the sets S of low vertices and of high ones."""
    for v in range(n):
        weight = 0
        for i in range(len(cuts)):
            weight += weights[i] * (cuts[i] >= 0) * (cuts[i] >> v & 1)
        half = bit(v % _HALF)
        without, holding = sums[v // _HALF, :half], sums[v // _HALF, half:]
        for subset in range(half):
            holding[subset] = without[subset] + weight


@kernel
def weigh(cuts: Ints, weights: Ints, sums: Sets, size: int, sets: Sets, demands: Sets) -> None:
    """Write the weighted demands of sets that all have this size. `sum_weights` must have filled `sums`."""
    for j in range(len(sets)):
        demands[j] = sums[0, sets[j] & bit(_HALF) - 1] + sums[1, np.uint32(sets[j]) >> _HALF]
    for i in range(len(cuts)):
        outside = np.int32(cuts[i] if cuts[i] < 0 else ~cuts[i])
        change = np.int32(weights[i] * (size - 1 if cuts[i] < 0 else -1))
        if popcount(~widen(outside)) >= size:
            for j in range(len(sets)):
                demands[j] += change * (np.int32(sets[j] & outside) == 0)


@kernel
def weigh_all(n: int, cuts: Ints, weights: Ints, sums: Sets, sets: Sets, demands: Sets) -> None:
    """Write the weighted demands of sets that rise in size."""
    sum_weights(n, cuts, weights, sums)
    start = 0
    while start < len(sets):
        size, end, beyond = popcount(widen(sets[start])), start + 1, len(sets)
        while end < beyond:  # bisection
            middle = (end + beyond) // 2
            end, beyond = (middle + 1, beyond) if popcount(widen(sets[middle])) == size else (end, middle)
        weigh(cuts, weights, sums, size, sets[start:end], demands[start:end])
        start = end
