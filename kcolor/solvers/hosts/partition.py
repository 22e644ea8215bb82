"""All edges of a connected host, shared out among connected classes, and the one move that keeps them so.

In a shift, a class at u takes the edge uv. Its owner keeps what it reaches from one end, and the taker gets the rest.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, pick
from kcolor.kernel.vertex_sets import as_sets
from kcolor.model.problem import Edge
from kcolor.solvers.sets.forests import class_capacity

Words = NDArray[np.int64]

# The entries of `Partition.counts`. FAULTS counts the pairs that do not meet. The current attempt has reached REACHED
# classes without a fault, and ends at the step DEADLINE unless it reaches more, which gives it PATIENCE steps again.
STEPS, K, FAULTS, BEST_K, ATTEMPT, REACHED, DEADLINE, PATIENCE = range(8)
_UNCOLORED = -1


class Partition(NamedTuple):
    arcs: Words  # both directions of each edge, as rows (u, v); first the edges themselves, in the host's order
    adjacent: Words  # [v]: its neighbours in the host
    color: Words  # [u, v]
    sets: Words  # [c]: its vertices
    neighbors: Words  # [c, v]: the neighbours of v in the class c
    best: Words  # [e]: the latest colouring with BEST_K classes and no fault
    counts: Words
    rng: Rng


def new_partition(n: int, edges: Sequence[Edge], rng: Rng) -> Partition:
    arcs = [*edges, *((v, u) for u, v in edges)]
    return Partition(
        arcs=np.array(arcs, np.int64),
        adjacent=as_sets(n, ([v for u, v in arcs if u == vertex] for vertex in range(n))),
        color=np.zeros((n, n), np.int64),
        sets=np.zeros(class_capacity(n), np.int64),
        neighbors=np.zeros((class_capacity(n), n), np.int64),
        best=np.zeros(len(edges), np.int64),
        counts=np.zeros(8, np.int64),
        rng=rng,
    )


def clear(partition: Partition) -> None:
    partition.color.fill(_UNCOLORED)
    partition.sets.fill(0)
    partition.neighbors.fill(0)
    partition.counts[K] = partition.counts[FAULTS] = partition.counts[REACHED] = 0


@kernel
def load_best(partition: Partition) -> None:
    """Fill a clear partition with its best colouring."""
    for e in range(len(partition.best)):
        _add(partition, partition.arcs[e, 0], partition.arcs[e, 1], partition.best[e])
    partition.counts[K] = partition.counts[BEST_K]


@kernel
def load_star(partition: Partition, hub: int) -> None:
    """Fill a clear partition with a class for each edge at a vertex. They grow at random over the other edges."""
    color, counts = partition.color, partition.counts
    leaves = partition.adjacent[hub]
    while leaves:
        _add(partition, hub, lowest(leaves), counts[K])
        counts[K] += 1
        leaves = without_lowest(leaves)
    left = len(partition.best) - counts[K]
    while left:
        u, v = random_arc(partition)
        if color[u, v] == _UNCOLORED:
            c = color[u, pick(partition.rng, partition.adjacent[u])]
            if c != _UNCOLORED:
                _add(partition, u, v, c)
                left -= 1


@inline_kernel
def random_arc(partition: Partition) -> tuple[int, int]:
    arc = below(partition.rng, len(partition.arcs))
    return partition.arcs[arc, 0], partition.arcs[arc, 1]


@inline_kernel
def side(partition: Partition, u: int, v: int) -> int:
    """The vertices that the owner of the edge uv reaches from u without that edge."""
    c = partition.color[u, v]
    neighbors = partition.neighbors[c]
    whole: int = partition.sets[c]
    if neighbors[v] == bit(u):
        return whole & ~bit(v)
    waiting = neighbors[u] & ~bit(v)
    reached: int = waiting | bit(u)
    while waiting:
        fresh = neighbors[lowest(waiting)] & ~reached
        if fresh & bit(v):
            return whole
        reached |= fresh
        waiting = without_lowest(waiting) | fresh
    return reached


@kernel
def shift(partition: Partition, taker: int, u: int, v: int, kept: int) -> None:
    """Give the edge uv to the taker, with all that this cuts off.

    The owner of the edge uv keeps the vertices `kept`, which are a `side` of it. The caller counts the faults.
    """
    giver = partition.color[u, v]
    _hand_over(partition, u, v, taker)
    lost = partition.sets[giver] & ~kept
    while lost:
        while partition.neighbors[giver, lowest(lost)]:
            _hand_over(partition, lowest(lost), lowest(partition.neighbors[giver, lowest(lost)]), taker)
        lost = without_lowest(lost)
    partition.sets[giver] = kept


@kernel
def record_success(partition: Partition) -> bool:
    """Note classes without a fault, and say whether they are more than ever before."""
    counts = partition.counts
    is_better: bool = counts[K] > counts[BEST_K]
    if counts[K] > counts[REACHED]:
        counts[REACHED], counts[DEADLINE] = counts[K], counts[STEPS] + counts[PATIENCE]
        if counts[K] >= counts[BEST_K]:
            counts[BEST_K] = counts[K]
            for e in range(len(partition.best)):
                partition.best[e] = partition.color[partition.arcs[e, 0], partition.arcs[e, 1]]
    return is_better


@kernel
def open_class(partition: Partition) -> int:
    """Try to shift a random edge to a new class, and return its owner or −1. The caller counts the faults."""
    u, v = random_arc(partition)
    giver: int = partition.color[u, v]
    kept = side(partition, u, v)
    if popcount(kept) < 2:
        return -1
    shift(partition, partition.counts[K], u, v, kept)
    partition.counts[K] += 1
    return giver


@inline_kernel
def _add(partition: Partition, u: int, v: int, c: int) -> None:
    partition.color[u, v] = partition.color[v, u] = c
    partition.neighbors[c, u] |= bit(v)
    partition.neighbors[c, v] |= bit(u)
    partition.sets[c] |= bit(u) | bit(v)


@inline_kernel
def _hand_over(partition: Partition, u: int, v: int, taker: int) -> None:
    giver = partition.color[u, v]
    partition.neighbors[giver, u] &= ~bit(v)
    partition.neighbors[giver, v] &= ~bit(u)
    _add(partition, u, v, taker)
