"""The exact search itself: k classes that share no edge and meet pairwise, chosen smallest first.

If a candidate leads to no colouring, neither does its image under an automorphism that fixes the chosen classes.
"""

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.vertex_sets import empty, lowest, only, size, without_lowest
from kcolor.proofs.exact.candidates import begin_listing, has_cycle, leaves_room, list_candidates, unite
from kcolor.proofs.exact.levels import (
    CHOOSING,
    DEPTH,
    FOUND,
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
