"""Listing the classes of one size that could come next.

Spare edges can be coloured afterwards, so only classes without a needless edge are listed: trees if they must be
connected, and otherwise those in which each edge brings a new vertex. For cycles, every forest counts.
"""

from kcolor.kernel.bits import bit
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.vertex_sets import empty, lowest, only, size, without_lowest
from kcolor.proofs.exact.levels import CHOOSING, DEPTH, GROWN, LISTING, OUT_OF_ROOM, PHASE, STEPS, ExactState


@kernel
def begin_listing(state: ExactState) -> None:
    """Drop the current level's candidates, and begin to list those with one more edge."""
    levels, growth, depth = state.levels, state.growth, state.counts[DEPTH]
    levels.size[depth] += 1
    levels.first[depth] = levels.end[depth] = levels.end[depth - 1] if depth else 0
    growth.allowed[0] = levels.unused[depth]
    growth.untried[0] = _next_edges(state, 0)
    state.counts[PHASE], state.counts[GROWN] = LISTING, 0


@kernel
def list_candidates(state: ExactState, until: int) -> None:
    """Grow classes edge by edge, each in one way only, up to step `until` or the end of the list."""
    levels, growth, pool, counts = state.levels, state.growth, state.pool, state.counts
    at, ends, depth, grown = state.graph.at, state.graph.ends, counts[DEPTH], counts[GROWN]
    while grown >= 0 and counts[STEPS] < until:
        if not growth.untried[grown]:
            grown -= 1
            continue
        counts[STEPS] += 1
        e = lowest(growth.untried[grown])
        growth.untried[grown] = without_lowest(growth.untried[grown])
        growth.allowed[grown] &= ~only(pool.edges, e)
        edges = growth.edges[grown] | only(pool.edges, e)
        touched = growth.touched[grown] | at[ends[e, 0]] | at[ends[e, 1]]
        if state.rules.cyclic and has_cycle(state, edges):
            continue
        if grown + 1 < levels.size[depth]:
            grown += 1
            growth.edges[grown], growth.touched[grown] = edges, touched
            _narrow(state, grown, e)
            growth.untried[grown] = _next_edges(state, grown)
        elif leaves_room(state, depth, edges, touched) and _has_cycles_with_chosen(state, depth, edges):
            place = levels.end[depth]
            if place == len(pool.edges):
                counts[PHASE] = OUT_OF_ROOM
                return
            pool.edges[place], pool.touched[place] = edges, touched
            levels.end[depth] += 1
            if depth + 1 == state.rules.k:  # for the last class, one candidate is enough
                grown = -1
    counts[GROWN] = grown
    if grown < 0:
        unite(state, depth)
        counts[PHASE] = CHOOSING


@inline_kernel
def leaves_room(state: ExactState, depth: int, edges: int, touched: int) -> bool:
    """Whether, with this as the next class, every class still touches an unused edge for each class to come."""
    levels, to_come = state.levels, state.rules.k - depth - 1
    unused = levels.unused[depth] & ~edges
    if size(touched & unused) < to_come:
        return False
    for c in range(depth):  # noqa: SIM110 (numba has no generators)
        if size(levels.touched[c] & unused) < to_come:
            return False
    return True


@inline_kernel
def unite(state: ExactState, depth: int) -> None:
    """Bring `pool.onwards` up to date for a level."""
    pool = state.pool
    union = empty(pool.edges)
    for place in range(state.levels.end[depth] - 1, state.levels.first[depth] - 1, -1):
        union |= pool.edges[place]
        pool.onwards[place] = union


@kernel
def has_cycle(state: ExactState, edges: int) -> bool:
    leader, ends = state.leader, state.graph.ends
    state.counts[STEPS] += size(edges)
    for v in range(len(leader)):
        leader[v] = v
    while edges:
        u, v = ends[lowest(edges), 0], ends[lowest(edges), 1]
        while leader[u] != u:
            u = leader[u]
        while leader[v] != v:
            v = leader[v]
        if u == v:
            return True
        leader[u] = v
        edges = without_lowest(edges)
    return False


@inline_kernel
def _has_cycles_with_chosen(state: ExactState, depth: int, edges: int) -> bool:
    """Whether a class holds a cycle with each chosen one, or no cycles are asked for."""
    for c in range(depth if state.rules.cyclic else 0):  # noqa: SIM110
        if not has_cycle(state, edges | state.levels.chosen[c]):
            return False
    return True


@inline_kernel
def _narrow(state: ExactState, grown: int, e: int) -> None:
    """Find the vertices, and the edges that may still join, now that e has joined."""
    growth, graph = state.growth, state.graph
    allowed, touched, vertices = growth.allowed[grown - 1], growth.touched[grown - 1], growth.vertices[grown - 1]
    for v in (graph.ends[e, 0], graph.ends[e, 1]):
        if state.rules.matching:
            allowed &= ~graph.at[v]
        elif not state.rules.cyclic and not vertices & bit(v):
            allowed &= ~(graph.at[v] & touched)
        touched |= graph.at[v]
        vertices |= bit(v)
    growth.allowed[grown], growth.vertices[grown] = allowed, vertices


@inline_kernel
def _next_edges(state: ExactState, grown: int) -> int:
    """Edges of which the growing class must take one. The last edge must meet all the classes that it still misses."""
    levels, growth, depth = state.levels, state.growth, state.counts[DEPTH]
    lacking, to_come = levels.size[depth] - grown, state.rules.k - depth - 1
    allowed: int = growth.allowed[grown]
    beside: int = growth.touched[grown]
    none: int = empty(allowed)
    scarcest = meeting_all = allowed
    for c in range(depth):
        if size(levels.touched[c] & levels.unused[depth] & ~growth.edges[grown]) < to_come:
            return none
        if not levels.touched[c] & growth.edges[grown]:
            meeting_all &= levels.touched[c]
            if size(levels.touched[c] & allowed) < size(scarcest):
                scarcest = levels.touched[c] & allowed
    if not scarcest or size(allowed) < lacking:
        return none
    if state.rules.connected and grown:
        return beside & (meeting_all if lacking == 1 else allowed)
    return meeting_all if lacking == 1 else scarcest
