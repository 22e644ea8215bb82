"""The exact search itself: k classes that share no edge and meet pairwise, chosen smallest first.

Spare edges can be coloured afterwards, so only classes without a needless edge are candidates: trees if they must be
connected, and otherwise those in which each edge brings a new vertex. For cycles, every forest counts.
If a candidate leads to no colouring, neither does its image under an automorphism that fixes the chosen classes.
"""

from kcolor.kernel.bits import bit
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.vertex_sets import empty, lowest, only, size, without_lowest
from kcolor.proofs.exact.levels import (
    CHOOSING,
    DEPTH,
    FOUND,
    GROWN,
    LISTING,
    ORBIT_SLOTS,
    OUT_OF_ROOM,
    PHASE,
    REFUTED,
    STEPS,
    ExactState,
)

_GENERATORS = 64  # so many automorphisms are also applied to the images, to reach those that no listed one gives


@kernel
def backtrack(state: ExactState, until: int) -> None:
    """Go on to the end, or to the first pause from step `until` on. The course does not depend on the pauses."""
    levels, counts = state.levels, state.counts
    while counts[PHASE] < FOUND and counts[STEPS] < until:
        if counts[PHASE] == LISTING:
            list_candidates(state, until)
            continue
        counts[STEPS] += 1
        depth = counts[DEPTH]
        # The unused edges suffice only if at least so many of the classes to come have this level's size.
        needed = (state.rules.k - depth) * (levels.size[depth] + 1) - size(levels.unused[depth])
        if _may_supply(state, depth, max(needed, 1)):
            _choose(state, depth)
        elif needed <= 0:
            begin_listing(state)
        elif depth == 0:
            counts[PHASE] = REFUTED
        else:
            counts[DEPTH] -= 1
            if levels.stabilizer_size[depth - 1]:
                drop_orbit(state, depth - 1)


@inline_kernel
def _may_supply(state: ExactState, depth: int, needed: int) -> bool:
    """False if a level's candidates cannot hold so many classes, each with edges of its own at every chosen class."""
    levels = state.levels
    if levels.end[depth] - levels.first[depth] < needed:
        return False
    union = state.pool.onwards[levels.first[depth]]
    if size(union) < needed * levels.size[depth]:
        return False
    for c in range(depth):  # noqa: SIM110 (numba has no generators)
        if size(union & levels.touched[c]) < needed:
            return False
    return True


@inline_kernel
def _choose(state: ExactState, depth: int) -> None:
    """Take a level's next candidate, and go on to a level with those of the later ones that fit it."""
    levels, pool, counts = state.levels, state.pool, state.counts
    first, last = levels.first[depth], levels.end[depth]
    chosen, touched = pool.edges[first], pool.touched[first]
    levels.chosen[depth], levels.touched[depth] = chosen, touched
    levels.first[depth] += 1
    if depth + 1 == state.rules.k:
        counts[PHASE] = FOUND
        return
    if 2 * last - first > len(pool.edges):
        counts[PHASE] = OUT_OF_ROOM
        return
    levels.unused[depth + 1], levels.size[depth + 1] = levels.unused[depth] & ~chosen, levels.size[depth]
    end = last
    for place in range(first + 1, last):
        edges = pool.edges[place]
        if edges & chosen or not edges & touched or not leaves_room(state, depth + 1, edges, pool.touched[place]):
            continue
        if not state.rules.cyclic or has_cycle(state, edges | chosen):
            pool.edges[end], pool.touched[end] = edges, pool.touched[place]
            end += 1
    levels.first[depth + 1], levels.end[depth + 1] = last, end
    unite(state, depth + 1)
    narrow_stabilizer(state, depth)
    counts[STEPS] += last - first
    counts[DEPTH], counts[PHASE] = depth + 1, CHOOSING


@kernel
def narrow_stabilizer(state: ExactState, depth: int) -> None:
    """Give the next level those automorphisms of this one that fix the class that it chose."""
    levels, kept = state.levels, 0
    for index in range(levels.stabilizer_size[depth]):
        g = levels.stabilizer[depth, index]
        if _image(state, g, levels.chosen[depth]) == levels.chosen[depth]:
            levels.stabilizer[depth + 1, kept] = g
            kept += 1
    levels.stabilizer_size[depth + 1] = kept


@kernel
def drop_orbit(state: ExactState, depth: int) -> None:
    """Remove from a level's candidates the images of the class that it chose last."""
    levels, pool, orbit = state.levels, state.pool, state.orbit
    members = _fill_orbit(state, depth)
    if members > 1:
        end = levels.first[depth]
        for place in range(levels.first[depth], levels.end[depth]):
            if not orbit.slots[_slot(state, pool.edges[place])]:
                pool.edges[end], pool.touched[end] = pool.edges[place], pool.touched[place]
                end += 1
        levels.end[depth] = end
        unite(state, depth)
    for member in range(members):
        orbit.slots[orbit.filled[member]] = empty(pool.edges)


@inline_kernel
def _fill_orbit(state: ExactState, depth: int) -> int:
    """Put the chosen class and its images in the table, as far as there is room, and count them."""
    levels, orbit = state.levels, state.orbit
    orbit.filled[0] = _slot(state, levels.chosen[depth])
    orbit.slots[orbit.filled[0]] = levels.chosen[depth]
    member, members, applied = 0, 1, levels.stabilizer_size[depth]
    while member < members:
        for index in range(applied):
            image = _image(state, levels.stabilizer[depth, index], orbit.slots[orbit.filled[member]])
            slot = _slot(state, image)
            if not orbit.slots[slot]:
                if members == len(orbit.filled):
                    return members
                orbit.slots[slot], orbit.filled[members] = image, slot
                members += 1
        member, applied = member + 1, min(applied, _GENERATORS)
    return members


@inline_kernel
def _image(state: ExactState, g: int, edges: int) -> int:
    state.counts[STEPS] += 1
    image: int = empty(edges)
    while edges:
        image |= only(edges, state.graph.automorphisms[g, lowest(edges)])
        edges = without_lowest(edges)
    return image


@inline_kernel
def _slot(state: ExactState, edges: int) -> int:
    """The slot that holds a set, or else the empty one where it belongs."""
    state.counts[STEPS] += 1
    orbit, slot, rest = state.orbit, 0, edges
    while rest:
        slot ^= orbit.keys[lowest(rest)]
        rest = without_lowest(rest)
    while orbit.slots[slot] and orbit.slots[slot] != edges:
        slot = (slot + 1) % ORBIT_SLOTS
    return slot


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
