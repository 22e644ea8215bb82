"""The exact search itself: k classes that share no edge and meet pairwise, chosen smallest first."""

from kcolor.forests.vertex_sets import size
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.exact.candidates import begin_listing, has_cycle, leaves_room, list_candidates, unite
from kcolor.proofs.exact.state import CHOOSING, DEPTH, FOUND, LISTING, OUT_OF_ROOM, PHASE, REFUTED, STEPS, State
from kcolor.proofs.exact.symmetry import drop_orbit, narrow_stabilizer


@kernel
def search(state: State, until: int) -> None:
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
def _may_supply(state: State, depth: int, needed: int) -> bool:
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
def _choose(state: State, depth: int) -> None:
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
