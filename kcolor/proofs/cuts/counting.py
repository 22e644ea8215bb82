"""Rule C2: the edges that a tree must take from a cut.

For a vertex set A there are two cuts. Cut A holds the edges with an end in A, and cut ~A (a negative number) those with
both ends in A.
"""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, popcount
from kcolor.kernel.jit import inline_kernel, kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_LOW_VERTICES = 6  # sums over the subsets of these are taken set by set, since short loops are slow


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
def tabulate(n: int, family: Ints, cuts: Ints, sets: Ints, table: Floats) -> None:
    """A row for each cut: the demand of each set, and in the last column what the family leaves."""
    for i, cut in enumerate(cuts):
        for j in range(len(sets)):
            table[i, j] = demand(cut, sets[j])
        table[i, len(sets)] = spare(n, cut, family)


@kernel
def weigh(n: int, family: Ints, cuts: Ints, weights: Ints, sets: Ints, demands: Ints) -> int:
    """Write the weighted demand of each set, and return the weighted edges that the family leaves."""
    left = 0
    for j in range(len(sets)):
        demands[j] = 0
    for i, cut in enumerate(cuts):
        weight = weights[i]
        left += weight * spare(n, cut, family)
        for j in range(len(sets)):
            demands[j] += weight * demand(cut, sets[j])
    return left


@kernel
def find_overloaded(n: int, sets: Ints, amounts: Floats, sums: Floats, excess: Floats, worst: Ints) -> None:
    """For each kind and size of cut, find the one whose edges these amounts of sets exceed the most.

    `excess` and `worst` have 2n + 2 entries. `sums` is scratch of shape (3, 2^n).
    """
    within, edges_within, degrees = sums[0], sums[1], sums[2]
    for subset in range(bit(n)):
        within[subset] = edges_within[subset] = 0.0
    low = min(n, _LOW_VERTICES)
    for j in range(len(sets)):
        for subset in range(sets[j], (sets[j] | bit(low) - 1) + 1):
            if sets[j] & ~subset == 0:
                within[subset] += amounts[j]
                edges_within[subset] += amounts[j] * (popcount(sets[j]) - 1)
    degrees[0] = 0.0
    for v in range(n):
        degree, half = 0.0, bit(v)
        for j in range(len(sets)):
            degree += amounts[j] * (sets[j] >> v & 1)
        for subset in range(half):
            degrees[half + subset] = degrees[subset] + degree
        if v >= low:
            _add_lower_halves(within, half)
            _add_lower_halves(edges_within, half)
    for i in range(len(excess)):
        excess[i] = 0.0
    for subset in range(1, bit(n)):
        a = popcount(subset)
        at = degrees[subset] - within[subset] - (a * (a - 1) // 2 + a * (n - a))
        inside = edges_within[subset] - a * (a - 1) // 2
        if at > excess[2 * a]:
            excess[2 * a], worst[2 * a] = at, subset
        if inside > excess[2 * a + 1]:
            excess[2 * a + 1], worst[2 * a + 1] = inside, ~subset


@kernel
def _add_lower_halves(sums: Floats, half: int) -> None:
    """Add to each subset that holds the vertex log₂(half) the sum of the same subset without it."""
    for start in range(0, len(sums), 2 * half):
        lower, upper = sums[start : start + half], sums[start + half : start + 2 * half]
        for i in range(half):
            upper[i] += lower[i]
