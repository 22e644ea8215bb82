"""Symmetry in the exact search.

If a candidate leads to no colouring, neither does its image under an automorphism that fixes the chosen classes.
"""

from kcolor.forests.vertex_sets import empty, lowest, only, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.exact.candidates import unite
from kcolor.proofs.exact.state import ORBIT_SLOTS, STEPS, State

_GENERATORS = 64  # so many automorphisms are also applied to the images, to reach those that no listed one gives


@kernel
def narrow_stabilizer(state: State, depth: int) -> None:
    """Give the next level those automorphisms of this one that fix the class that it chose."""
    levels, kept = state.levels, 0
    for index in range(levels.stabilizer_size[depth]):
        g = levels.stabilizer[depth, index]
        if _image(state, g, levels.chosen[depth]) == levels.chosen[depth]:
            levels.stabilizer[depth + 1, kept] = g
            kept += 1
    levels.stabilizer_size[depth + 1] = kept


@kernel
def drop_orbit(state: State, depth: int) -> None:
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
def _fill_orbit(state: State, depth: int) -> int:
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
def _image(state: State, g: int, edges: int) -> int:
    state.counts[STEPS] += 1
    image: int = empty(edges)
    while edges:
        image |= only(edges, state.graph.automorphisms[g, lowest(edges)])
        edges = without_lowest(edges)
    return image


@inline_kernel
def _slot(state: State, edges: int) -> int:
    """The slot that holds a set, or else the empty one where it belongs."""
    state.counts[STEPS] += 1
    orbit, slot, rest = state.orbit, 0, edges
    while rest:
        slot ^= orbit.keys[lowest(rest)]
        rest = without_lowest(rest)
    while orbit.slots[slot] and orbit.slots[slot] != edges:
        slot = (slot + 1) % ORBIT_SLOTS
    return slot
