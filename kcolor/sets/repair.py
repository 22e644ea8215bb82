"""Keeping a packing as large as it can be while its sets change, when some classes may lack edges."""

from kcolor.kernel.bits import bit, lowest, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.sets.exchange import augment, forget_dead_ends
from kcolor.sets.ladder import FAULTS, K, Ladder, span_all
from kcolor.sets.packing import commit, missing_edges, reshape, undo
from kcolor.sets.slack import Slack, find_loose, is_stranded, pieces, survey, toggle_members


@kernel
def repack(ladder: Ladder, slack: Slack) -> None:
    """Catch up with classes that were added."""
    ladder.counts[FAULTS] = span_all(ladder)
    survey(ladder.packing, slack)
    for c in range(ladder.counts[K]):
        _note_lack(ladder, slack, c)


@inline_kernel
def try_set(ladder: Ladder, slack: Slack, c: int, vertices: int, allowed: float) -> bool:
    """Give a class another set, unless a largest packing would then lack more than `allowed` edges."""
    bound = ladder.counts[FAULTS] + pieces(slack, vertices) - pieces(slack, ladder.packing.sets[c])
    return max(bound, 0) <= allowed and _try_repair(ladder, slack, c, vertices, allowed, bound)


@kernel
def _try_repair(ladder: Ladder, slack: Slack, c: int, vertices: int, allowed: float, bound: int) -> bool:
    packing = ladder.packing
    former, missing = packing.sets[c], ladder.counts[FAULTS] - missing_edges(packing, c)
    reshape(packing, c, vertices)
    toggle_members(slack, c, former ^ vertices)
    missing += missing_edges(packing, c)
    for index in range(packing.touched_count[0]):
        if bound <= allowed and is_stranded(packing, slack, packing.touched[index, 0], packing.touched[index, 1]):
            bound += 1
    while bound <= allowed and missing > max(bound, 0) and _augment_any(ladder, slack, c):
        missing -= 1
    if missing > allowed:
        undo(packing)
        packing.sets[c] = former
        toggle_members(slack, c, former ^ vertices)
        return False
    commit(packing)
    ladder.counts[FAULTS] = missing
    find_loose(packing, slack)
    _note_lack(ladder, slack, c)
    for word in range(len(slack.lacking)):
        classes = slack.lacking[word]
        while classes:
            _note_lack(ladder, slack, 64 * word + lowest(classes))
            classes = without_lowest(classes)
    return True


@inline_kernel
def _augment_any(ladder: Ladder, slack: Slack, changed: int) -> bool:
    """Find one more edge for the class that changed, or else for one that lacked an edge before."""
    forget_dead_ends(ladder.packing)
    if augment(ladder.packing, ladder.rng, changed):
        return True
    for word in range(len(slack.lacking)):
        classes = slack.lacking[word]
        while classes:
            if augment(ladder.packing, ladder.rng, 64 * word + lowest(classes)):
                return True
            classes = without_lowest(classes)
    return False


@inline_kernel
def _note_lack(ladder: Ladder, slack: Slack, c: int) -> None:
    if missing_edges(ladder.packing, c):
        slack.lacking[c >> 6] |= bit(c & 63)
    else:
        slack.lacking[c >> 6] &= ~bit(c & 63)
