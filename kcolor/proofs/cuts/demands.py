"""The edges that trees must take from a cut, and a local search for cuts of which they demand too many.

For a vertex set A there are two cuts. Cut A holds the edges with an end in A, and cut ~A (a negative number) those with
both ends in A. A cut that the local search misses only costs time.
"""

import numpy as np

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.cuts.arrays import Floats, Ints, Programme, Sets, widen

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


@kernel
def find_overloaded(n: int, lp: Programme, sets: Ints, amounts: Floats) -> None:
    """For each size and kind of cut, put the worst one found in `lp.worst`, and the edges it lacks in `lp.excess`."""
    degrees = lp.by_vertex[0]
    for i in range(len(lp.excess)):
        lp.excess[i] = 0.0
    for v in range(n):
        degrees[v] = 0.0
        for j in range(len(sets)):
            degrees[v] += amounts[j] * (sets[j] >> v & 1)
    busiest = 0
    for start in range(n + len(sets)):
        if start < n:
            best = -1
            for v in range(n):
                if not busiest >> v & 1 and (best < 0 or degrees[v] > degrees[best]):
                    best = v
            busiest |= bit(best)
        for within in range(2):
            _climb(n, lp, sets, amounts, busiest if start < n else sets[start - n], within)


@kernel
def _climb(n: int, lp: Programme, sets: Ints, amounts: Floats, vertices: int, within: int) -> None:
    """Add or drop the vertex that overloads the cut at (or within) the vertices most, while there is one."""
    degrees, gains = lp.by_vertex[0], lp.by_vertex[1]
    for _ in range(n):
        a = popcount(vertices)
        excess = -float(a * (a - 1) // 2 + (0 if within else a * (n - a)))
        for v in range(n):
            held = vertices >> v & 1
            if within:
                gains[v] = a - 1 if held else -a
            else:
                gains[v] = n - a - degrees[v] if held else degrees[v] - (n - a - 1)
                excess += held * degrees[v]
        for j in range(len(sets)):
            outside = sets[j] & ~vertices
            if not without_lowest(outside):
                load = amounts[j] * (popcount(sets[j]) - 1 if within else -1)
                if outside:
                    gains[lowest(outside)] += load
                else:
                    excess, rest = excess + load, sets[j]
                    while rest:
                        gains[lowest(rest)] -= load
                        rest = without_lowest(rest)
        slot = 2 * a + within
        if excess > lp.excess[slot]:
            lp.excess[slot], lp.worst[slot] = excess, ~vertices if within else vertices
        best = 0
        for v in range(n):
            if gains[v] > gains[best]:
                best = v
        if gains[best] < 1e-6 or (within and a <= 3):
            return
        vertices ^= bit(best)
