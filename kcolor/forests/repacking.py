"""Keeping a packing as large as it can be while its sets change, when some classes may lack edges."""

from kcolor.forests.exchange import augment, forget_dead_ends
from kcolor.forests.loose_edges import LooseEdges, find_loose, is_stranded, pieces, survey, toggle_members
from kcolor.forests.packing import commit, missing_edges, reshape, undo
from kcolor.forests.search_state import FAULTS, K, SearchState, span_all
from kcolor.forests.vertex_sets import lowest, without_lowest
from kcolor.kernel.bits import bit
from kcolor.kernel.jit import inline_kernel, kernel


@kernel
def repack(search: SearchState, loose: LooseEdges) -> None:
    """Catch up with classes that were added."""
    search.counts[FAULTS] = span_all(search)
    survey(search.packing, loose)
    for c in range(search.counts[K]):
        _note_lack(search, loose, c)


@inline_kernel
def try_set(search: SearchState, loose: LooseEdges, c: int, vertices: int, allowed: float) -> bool:
    """Give a class another set, unless a largest packing would then lack more than `allowed` edges."""
    bound = search.counts[FAULTS] + pieces(loose, vertices) - pieces(loose, search.packing.sets[c])
    return max(bound, 0) <= allowed and _try_repair(search, loose, c, vertices, allowed, bound)


@kernel
def _try_repair(search: SearchState, loose: LooseEdges, c: int, vertices: int, allowed: float, bound: int) -> bool:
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
def _augment_any(search: SearchState, loose: LooseEdges, changed: int) -> bool:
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
def _note_lack(search: SearchState, loose: LooseEdges, c: int) -> None:
    if missing_edges(search.packing, c):
        loose.lacking[c >> 6] |= bit(c & 63)
    else:
        loose.lacking[c >> 6] &= ~bit(c & 63)
