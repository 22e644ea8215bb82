"""Matroid union (Edmonds): a forest gains an edge along a shortest chain of exchanges.

A class that wants an edge takes it from its owner. That cuts the owner's tree in two, so the owner wants any edge
across the cut, and so on until someone wants a free edge. If no chain ends that way, then no packing gives the class
one more edge and every other class as many as it has.
"""

from kcolor.forests.packing import FREE, Packing, give, missing_edges, reach
from kcolor.forests.vertex_sets import empty, lowest, only, random_vertex, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng

# The columns of the queue: an edge, the class that wants it, and the row whose edge that class would lose.
_U, _V, _TAKER, _CAUSE = range(4)
_NO_CAUSE = -1
_DONE = -1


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
