"""Vertex sets in a graph with edge-disjoint forests on them, and changes that can be undone.

A forest gains an edge by matroid union (Edmonds), along a shortest chain of exchanges. A class that wants an edge takes
it from its owner. That cuts the owner's tree in two, so the owner wants any edge across the cut, and so on until
someone wants a free edge. If no chain ends that way, then no packing gives the class one more edge and every other
class as many as it has.
"""

from collections.abc import Sequence
from itertools import combinations
from math import ceil, comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng
from kcolor.kernel.vertex_sets import (
    VertexSets,
    as_sets,
    empty,
    first_vertices,
    lowest,
    new_sets,
    only,
    random_vertex,
    size,
    without_lowest,
)
from kcolor.model.problem import Edge

FREE = -1  # the owner of the edges that no forest uses; as an index, the last row of `neighbors`
_UNTOUCHED = -2

Words = NDArray[np.int64]
Shorts = NDArray[np.int16]

# The columns of the queue: an edge, the class that wants it, and the row whose edge that class would lose.
_U, _V, _TAKER, _CAUSE = range(4)
_NO_CAUSE = -1
_DONE = -1


class Packing(NamedTuple):
    """Edge-disjoint forests.

    Class c has the vertex set `sets[c]` and a forest on it. A class that is not in use has the empty set.
    """

    sets: VertexSets
    neighbors: VertexSets  # [c, v]: the neighbours of v in the forest of c, or along FREE edges
    owner: Shorts  # [u, v]: the class whose forest holds the edge, or FREE
    former_owner: Shorts  # [u, v] with u < v: its owner at the last `commit`, if it has changed hands since
    touched: Shorts  # the edges that have changed hands, as rows (u, v)
    touched_count: Words
    queue: Shorts  # scratch for searches over edges
    seen: VertexSets  # scratch: [u] holds v if the edge uv has been queued
    absent: VertexSets  # [u] holds v if the host lacks the edge uv


def class_capacity(n: int) -> int:
    """The room for classes: a multiple of 64 above the bound on ψ_c(n), as a search holds one more than it found."""
    return 64 * ceil((0.6 * n**1.5 + 4) / 64)


def new_packing(n: int, edges: Sequence[Edge] | None = None) -> Packing:
    """An empty packing of the graph with these edges, or of K_n."""
    lacking = set(combinations(range(n), 2)).difference(edges) if edges else ()
    absent: list[list[int]] = [[] for _ in range(n)]
    for u, v in lacking:
        absent[u].append(v)
        absent[v].append(u)
    packing = Packing(
        sets=new_sets(n, class_capacity(n)),
        neighbors=new_sets(n, (class_capacity(n) + 1, n)),
        owner=np.zeros((n, n), np.int16),
        former_owner=np.zeros((n, n), np.int16),
        touched=np.zeros((comb(n, 2), 2), np.int16),
        touched_count=np.zeros(1, np.int64),
        queue=np.zeros((comb(n, 2), 4), np.int16),
        seen=new_sets(n, n),
        absent=as_sets(n, absent),
    )
    clear(packing)
    return packing


@kernel
def clear(packing: Packing) -> None:
    """Empty every set and free every edge."""
    n, nothing = len(packing.owner), empty(packing.sets)
    for c in range(len(packing.sets)):
        packing.sets[c] = nothing
        for v in range(n):
            packing.neighbors[c, v] = nothing
    for u in range(n):
        packing.neighbors[FREE, u] = adjacent(packing, u)
        for v in range(n):
            packing.owner[u, v] = FREE
            packing.former_owner[u, v] = _UNTOUCHED
    packing.touched_count[0] = 0


@inline_kernel
def adjacent(packing: Packing, u: int) -> int:
    """The neighbours of u in the host."""
    others: int = first_vertices(packing.sets, len(packing.owner)) & ~only(packing.sets, u) & ~packing.absent[u]
    return others


@inline_kernel
def give(packing: Packing, u: int, v: int, taker: int) -> None:
    """Hand the edge uv to a class, or to FREE."""
    u, v = min(u, v), max(u, v)
    if packing.former_owner[u, v] == _UNTOUCHED:
        packing.former_owner[u, v] = packing.owner[u, v]
        packing.touched[packing.touched_count[0], 0] = u
        packing.touched[packing.touched_count[0], 1] = v
        packing.touched_count[0] += 1
    _hand_over(packing, u, v, taker)


@inline_kernel
def commit(packing: Packing) -> None:
    """Keep the forests as they are."""
    for index in range(packing.touched_count[0]):
        packing.former_owner[packing.touched[index, 0], packing.touched[index, 1]] = _UNTOUCHED
    packing.touched_count[0] = 0


@inline_kernel
def undo(packing: Packing) -> None:
    """Return the forests to the last `commit`. The caller restores the sets."""
    for index in range(packing.touched_count[0]):
        u, v = packing.touched[index, 0], packing.touched[index, 1]
        _hand_over(packing, u, v, packing.former_owner[u, v])
    commit(packing)


@inline_kernel
def reshape(packing: Packing, c: int, vertices: int) -> None:
    """Give a class another vertex set, and free its edges at the vertices that leave."""
    leaving = packing.sets[c] & ~vertices
    while leaving:
        v = lowest(leaving)
        leaving = without_lowest(leaving)
        while packing.neighbors[c, v]:
            give(packing, v, lowest(packing.neighbors[c, v]), FREE)
    packing.sets[c] = vertices


@inline_kernel
def missing_edges(packing: Packing, c: int) -> int:
    """The edges that the forest of a class lacks to be a spanning tree of its set."""
    ends, rest = 0, packing.sets[c]
    while rest:
        ends += size(packing.neighbors[c, lowest(rest)])
        rest = without_lowest(rest)
    return size(packing.sets[c]) - 1 - (ends >> 1)


@inline_kernel
def reach(packing: Packing, c: int, start: int, avoided: int) -> int:
    """The vertices that the forest of c joins to `start` without passing through the set `avoided`."""
    reached = waiting = only(avoided, start)
    while waiting:
        fresh = packing.neighbors[c, lowest(waiting)] & ~(reached | avoided)
        reached |= fresh
        waiting = without_lowest(waiting) | fresh
    return reached


@inline_kernel
def _hand_over(packing: Packing, u: int, v: int, taker: int) -> None:
    giver = packing.owner[u, v]
    packing.neighbors[giver, u] ^= only(packing.sets, v)
    packing.neighbors[giver, v] ^= only(packing.sets, u)
    packing.neighbors[taker, u] ^= only(packing.sets, v)
    packing.neighbors[taker, v] ^= only(packing.sets, u)
    packing.owner[u, v] = packing.owner[v, u] = taker


@inline_kernel
def span(packing: Packing, rng: Rng, c: int) -> bool:
    """Grow the forest of c as far as it goes, and say whether it is then a spanning tree."""
    for _ in range(missing_edges(packing, c)):
        forget_dead_ends(packing)
        if not augment(packing, rng, c):
            return False
    return True


@inline_kernel
def forget_dead_ends(packing: Packing) -> None:
    for v in range(len(packing.seen)):
        packing.seen[v] = packing.absent[v]


@kernel
def augment(packing: Packing, rng: Rng, c: int) -> bool:
    """Give the forest of c one more edge, if any chain allows it.

    The edges in `seen` are skipped. A failure adds only edges from which no chain reaches a free one, so the search
    for the next class may keep them; after any change, call `forget_dead_ends`.
    """
    queue, head, tail = packing.queue, 0, 0
    rest = packing.sets[c]
    while rest and tail != _DONE:
        part = reach(packing, c, lowest(rest), empty(rest))
        rest &= ~part
        tail = _want(packing, rng, c, part, rest, _NO_CAUSE, tail)
    while head < tail:
        u, v = queue[head, _U], queue[head, _V]
        loser = packing.owner[u, v]
        side, other_side = reach(packing, loser, u, only(rest, v)), reach(packing, loser, v, only(rest, u))
        tail = _want(packing, rng, loser, side, other_side, head, tail)
        head += 1
    return tail == _DONE


@inline_kernel
def _want(packing: Packing, rng: Rng, taker: int, side: int, other_side: int, cause: int, tail: int) -> int:
    """Queue the edges between two sides and return the new tail; but if one is free, carry out its chain."""
    queue, seen = packing.queue, packing.seen
    while side:
        u = lowest(side)
        side = without_lowest(side)
        free = packing.neighbors[FREE, u] & other_side
        if free:
            give(packing, u, random_vertex(rng, free), taker)
            while cause != _NO_CAUSE:
                give(packing, queue[cause, _U], queue[cause, _V], queue[cause, _TAKER])
                cause = queue[cause, _CAUSE]
            return _DONE
        fresh = other_side & ~seen[u]
        seen[u] |= fresh
        while fresh:
            v = lowest(fresh)
            fresh = without_lowest(fresh)
            seen[v] |= only(seen, u)
            queue[tail, _U], queue[tail, _V], queue[tail, _TAKER], queue[tail, _CAUSE] = u, v, taker, cause
            tail += 1
    return tail
