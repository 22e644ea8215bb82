"""Keeping a packing as large as it can be while its sets change. A bound spares most proposals their repair.

Call an edge *loose* if a chain of exchanges can free it, and *tight* otherwise. For any set A of edges, the forests
together hold at most Σ_c rank_c(A) + |E − A| edges, and a largest packing meets that bound when A is its loose edges.
So it lacks Σ_c (pieces of set c under the loose edges − 1) − (tight edges); and after one set changes, the same sum
is a lower bound that differs in one term.
"""

from typing import NamedTuple

import numpy as np

from kcolor.kernel.bits import bit
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.vertex_sets import VertexSets, first_vertices, lowest, new_sets, only, without_lowest
from kcolor.solvers.sets.forests import (
    FREE,
    Packing,
    Words,
    augment,
    class_capacity,
    commit,
    forget_dead_ends,
    missing_edges,
    reshape,
    undo,
)
from kcolor.solvers.sets.set_search import FAULTS, K, SetState, span_all

_SHORT_SEARCH = 40  # a longer search for a taker seldom ends without one, so it saves no repair
_TAKEN = -1


class LooseEdges(NamedTuple):
    edges: VertexSets  # [u] holds v if the edge uv is loose
    classes_at: Words  # [v]: the classes whose sets hold v, 64 to a word
    lacking: Words  # the classes whose forests are not spanning trees, 64 to a word
    parent: Words  # scratch for paths in a tree


def new_loose_edges(n: int) -> LooseEdges:
    words = class_capacity(n) // 64
    return LooseEdges(new_sets(n, n), *(np.zeros(shape, np.int64) for shape in ((n, words), words, n)))


@inline_kernel
def toggle_members(loose: LooseEdges, c: int, vertices: int) -> None:
    """Note that these vertices have entered or left the set of c."""
    while vertices:
        loose.classes_at[lowest(vertices), c >> 6] ^= bit(c & 63)
        vertices = without_lowest(vertices)


@kernel
def survey(packing: Packing, loose: LooseEdges) -> None:
    """Compute `classes_at` and `edges` from nothing, for a largest packing."""
    for v in range(len(loose.edges)):
        for word in range(len(loose.lacking)):
            loose.classes_at[v, word] = 0
    for c in range(len(packing.sets)):
        toggle_members(loose, c, packing.sets[c])
    find_loose(packing, loose)


@inline_kernel
def find_loose(packing: Packing, loose: LooseEdges) -> None:
    """Compute the loose edges of a largest packing."""
    tail = 0
    for u in range(len(loose.edges)):
        loose.edges[u] = packing.neighbors[FREE, u]
        earlier = loose.edges[u] & first_vertices(loose.edges, u)
        while earlier:
            packing.queue[tail, 0], packing.queue[tail, 1] = u, lowest(earlier)
            earlier = without_lowest(earlier)
            tail += 1
    _release(packing, loose, loose.edges, tail, len(packing.queue))


@inline_kernel
def pieces(loose: LooseEdges, vertices: int) -> int:
    """The components of the loose edges within a set of vertices."""
    count = 0
    while vertices:
        waiting = only(vertices, lowest(vertices))
        vertices ^= waiting
        while waiting:
            fresh = loose.edges[lowest(waiting)] & vertices
            vertices ^= fresh
            waiting = without_lowest(waiting) | fresh
        count += 1
    return count


@inline_kernel
def is_stranded(packing: Packing, loose: LooseEdges, u: int, v: int) -> bool:
    """Whether uv is a tight edge, just freed, that surely stays free. Each one adds 1 to the bound.

    Only tight edges are followed: passing one on in exchange for a loose edge falls short of the bound as well.
    """
    if loose.edges[u] & only(loose.edges, v):
        return False
    for vertex in range(len(loose.edges)):
        packing.seen[vertex] = loose.edges[vertex]
    packing.seen[u] |= only(packing.seen, v)
    packing.seen[v] |= only(packing.seen, u)
    packing.queue[0, 0], packing.queue[0, 1] = u, v
    return 0 <= _release(packing, loose, packing.seen, 1, _SHORT_SEARCH) <= _SHORT_SEARCH


@kernel
def _release(packing: Packing, loose: LooseEdges, known: VertexSets, tail: int, limit: int) -> int:
    """Follow exchanges backwards: a class that takes a queued edge can release any edge of the cycle that it closes.

    Return the length of the queue once it is worked off or longer than `limit`, or _TAKEN if an edge closes no cycle.
    """
    queue, head = packing.queue, 0
    while head < tail <= limit:
        u, v = queue[head, 0], queue[head, 1]
        head += 1
        for word in range(len(loose.lacking)):
            classes = loose.classes_at[u, word] & loose.classes_at[v, word]
            while classes:
                c = 64 * word + lowest(classes)
                classes = without_lowest(classes)
                if c == packing.owner[u, v]:
                    continue
                if not _find_path(packing, loose.parent, c, u, v):
                    return _TAKEN
                a = v
                while a != u:
                    b = loose.parent[a]
                    if not known[a] & only(known, b):
                        known[a] |= only(known, b)
                        known[b] |= only(known, a)
                        queue[tail, 0], queue[tail, 1] = a, b
                        tail += 1
                    a = b
    return tail


@inline_kernel
def _find_path(packing: Packing, parent: Words, c: int, u: int, v: int) -> bool:
    """Whether the forest of c joins u to v. If so, `parent` leads from v back to u."""
    reached = waiting = only(packing.sets, u)
    while waiting and not reached & only(reached, v):
        a = lowest(waiting)
        fresh = packing.neighbors[c, a] & ~reached
        reached |= fresh
        waiting = without_lowest(waiting) | fresh
        while fresh:
            parent[lowest(fresh)] = a
            fresh = without_lowest(fresh)
    return bool(reached & only(reached, v))


@kernel
def repack(search: SetState, loose: LooseEdges) -> None:
    """Catch up with classes that were added."""
    search.counts[FAULTS] = span_all(search)
    survey(search.packing, loose)
    for c in range(search.counts[K]):
        _note_lack(search, loose, c)


@inline_kernel
def try_set(search: SetState, loose: LooseEdges, c: int, vertices: int, allowed: float) -> bool:
    """Give a class another set, unless a largest packing would then lack more than `allowed` edges."""
    bound = search.counts[FAULTS] + pieces(loose, vertices) - pieces(loose, search.packing.sets[c])
    return max(bound, 0) <= allowed and _try_repair(search, loose, c, vertices, allowed, bound)


@kernel
def _try_repair(search: SetState, loose: LooseEdges, c: int, vertices: int, allowed: float, bound: int) -> bool:
    packing = search.packing
    former, missing = packing.sets[c], search.counts[FAULTS] - missing_edges(packing, c)
    reshape(packing, c, vertices)
    toggle_members(loose, c, former ^ vertices)
    missing += missing_edges(packing, c)
    for index in range(packing.touched_count[0]):
        if bound <= allowed and is_stranded(packing, loose, packing.touched[index, 0], packing.touched[index, 1]):
            bound += 1
    while bound <= allowed and missing > max(bound, 0) and _augment_any(search, loose, c):
        missing -= 1
    if missing > allowed:
        undo(packing)
        packing.sets[c] = former
        toggle_members(loose, c, former ^ vertices)
        return False
    commit(packing)
    search.counts[FAULTS] = missing
    find_loose(packing, loose)
    _note_lack(search, loose, c)
    for word in range(len(loose.lacking)):
        classes = loose.lacking[word]
        while classes:
            _note_lack(search, loose, 64 * word + lowest(classes))
            classes = without_lowest(classes)
    return True


@inline_kernel
def _augment_any(search: SetState, loose: LooseEdges, changed: int) -> bool:
    """Find one more edge for the class that changed, or else for one that lacked an edge before."""
    forget_dead_ends(search.packing)
    if augment(search.packing, search.rng, changed):
        return True
    for word in range(len(loose.lacking)):
        classes = loose.lacking[word]
        while classes:
            if augment(search.packing, search.rng, 64 * word + lowest(classes)):
                return True
            classes = without_lowest(classes)
    return False


@inline_kernel
def _note_lack(search: SetState, loose: LooseEdges, c: int) -> None:
    if missing_edges(search.packing, c):
        loose.lacking[c >> 6] |= bit(c & 63)
    else:
        loose.lacking[c >> 6] &= ~bit(c & 63)
