"""A tabu walk towards a colouring without faults. Each move is the best of those that mend one random fault."""

from typing import NamedTuple

import numpy as np

from kcolor.kernel.bits import bit, popcount
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, new_rng, pick
from kcolor.solvers.repair.classes import (
    FREE,
    NO_EDGE,
    Classes,
    Words,
    faults,
    paint,
    paint_and_count,
    part_of,
    shape_faults,
)

MAX_MOVES = 2**16  # of one walk

# The entries of `Walk.counts`. LIMIT is the step at which a walk ends. _BLIND says whether this move is
# blind, and the last three describe the best offer.
FAULTS, MOVES, CLOCK, SUSPECTS, LIMIT, _BLIND, _SCORE, _EDGE, _COLOR = range(9)

_ANYWHERE = FREE  # in place of a class: every vertex
_FAULT, _CHANGE = 1024, 512  # in an offer's score; what lies below breaks ties at random
_NO_OFFER = 2**62
_BLIND_EVERY = 16  # of so many moves, the last is blind to the faults that it makes, which frees a walk that is trapped


class Walk(NamedTuple):
    classes: Classes
    original: Words  # [e]: its colour in the invalid colouring
    journal: Words  # [move]: an edge and its former colour, since `counts[MOVES]` was last cleared
    barred: Words  # [e]: the colour that it last lost, and the time until which it may not have that again
    suspects: Words  # every fault involves one of these classes
    is_suspect: Words  # [c]
    part: Words  # [v]: room for the parts of a split class
    counts: Words
    rng: Rng


def new_walk(classes: Classes, original: Words) -> Walk:
    (k, n), m = classes.degree.shape, len(original)
    return Walk(
        classes=classes,
        original=original,
        journal=np.zeros((MAX_MOVES + m, 2), np.int64),
        barred=np.zeros((m, 2), np.int64),
        suspects=np.zeros(k, np.int64),
        is_suspect=np.zeros(k, np.int64),
        part=np.zeros(n, np.int64),
        counts=np.zeros(9, np.int64),
        rng=new_rng(0),
    )


@kernel
def admit(walk: Walk, c: int, edges: Words) -> None:
    """Make a class active, with those of these edges that are free. `dismiss` can undo that, and the moves after it."""
    classes = walk.classes
    for e in edges:
        if classes.color[e] == FREE:
            paint(classes, e, c)
    classes.active[c >> 6] |= bit(c & 63)
    walk.counts[FAULTS] += faults(classes, c)
    walk.counts[MOVES] = 0
    _suspect(walk, c)


@kernel
def dismiss(walk: Walk, c: int) -> None:
    """Undo the moves in the journal, then free the edges of a class, which is no longer active."""
    classes = walk.classes
    roll_back(walk)
    walk.counts[FAULTS] -= faults(classes, c)
    classes.active[c >> 6] &= ~bit(c & 63)
    while classes.first[c] != NO_EDGE:
        paint(classes, classes.first[c], FREE)


@kernel
def roll_back(walk: Walk) -> None:
    """Undo the moves in the journal."""
    for move in range(walk.counts[MOVES] - 1, -1, -1):
        _recolor(walk, walk.journal[move, 0], walk.journal[move, 1])
    walk.counts[MOVES] = 0
    walk.counts[CLOCK] += MAX_MOVES  # which lifts every bar


@kernel
def mend(walk: Walk, moves: int, limit: int) -> bool:
    """Make at most so many moves, up to step `limit`, and say whether no fault is left."""
    classes, counts = walk.classes, walk.counts
    counts[LIMIT] = limit
    for move in range(1, moves + 1):
        if not counts[FAULTS] or classes.steps[0] >= limit:
            break
        counts[_SCORE], counts[_BLIND] = _NO_OFFER, move % _BLIND_EVERY == 0
        counts[CLOCK] += 1
        _offer_moves(walk, _faulty_class(walk))
        if counts[_SCORE] != _NO_OFFER:
            e = counts[_EDGE]
            walk.barred[e, 0], walk.barred[e, 1] = classes.color[e], counts[CLOCK] + 2 + below(walk.rng, 10)
            _move(walk, e, counts[_COLOR])
    return not counts[FAULTS]


@kernel
def restore(walk: Walk, limit: int) -> int:
    """Give edges their original colours back wherever that makes no fault, and count those that stay changed."""
    classes, changed, restored = walk.classes, 0, True
    while restored:
        changed, restored = 0, False
        for e in range(len(walk.original)):
            c, now = walk.original[e], classes.color[e]
            if c == now or not _is_active(classes, c):
                continue
            rise = paint_and_count(classes, e, c) if classes.steps[0] < limit else 1
            paint(classes, e, now)
            if rise:
                changed += 1
            else:
                _move(walk, e, c)
                restored = True
    return changed


@kernel
def _faulty_class(walk: Walk) -> int:
    classes, counts = walk.classes, walk.counts
    while True:
        place = below(walk.rng, counts[SUSPECTS])
        c: int = walk.suspects[place]
        if _is_active(classes, c) and faults(classes, c):
            return c
        counts[SUSPECTS] -= 1
        walk.suspects[place], walk.is_suspect[c] = walk.suspects[counts[SUSPECTS]], False


@kernel
def _offer_moves(walk: Walk, c: int) -> None:
    """Offer the moves that mend one of a class's faults."""
    classes, rules = walk.classes, walk.classes.rules
    misshapen = shape_faults(classes, c)
    missed = faults(classes, c) - misshapen
    if missed and (not misshapen or classes.first[c] == NO_EDGE or below(walk.rng, 2)):
        d = _missed_class(walk, below(walk.rng, missed))
        for taker, other in ((c, d), (d, c)):
            if not rules.connected or classes.first[taker] == NO_EDGE:
                _offer_edges(walk, taker, other, _ANYWHERE)
            elif not _offer_edges(walk, taker, taker, other):
                _offer_edges(walk, taker, taker, _ANYWHERE)
            if rules.cyclic:
                _offer_edges(walk, taker, taker, taker)
    elif classes.first[c] == NO_EDGE:
        _offer(walk, below(walk.rng, len(classes.color)), c)
    elif rules.connected:
        _offer_for_split(walk, c)
    else:
        _offer_removals(walk, c, misshapen)


@inline_kernel
def _missed_class(walk: Walk, rank: int) -> int:
    """A random class outside `classes.met`. `rank` is random too, and picks the word."""
    classes, word = walk.classes, 0
    while rank >= popcount(classes.active[word] & ~classes.met[word]):
        rank -= popcount(classes.active[word] & ~classes.met[word])
        word += 1
    return 64 * word + pick(walk.rng, classes.active[word] & ~classes.met[word])


@kernel
def _offer_edges(walk: Walk, taker: int, c: int, d: int) -> bool:
    """Offer a class each edge from a vertex of c to one of d, and say whether the host has any."""
    classes, n, has_any = walk.classes, len(walk.part), False
    for u in range(n):
        for v in range(n if classes.degree[c, u] else 0):
            if classes.edge_between[u, v] != NO_EDGE and (d == _ANYWHERE or classes.degree[d, v]):
                _offer(walk, classes.edge_between[u, v], taker)
                has_any = True
    return has_any


@kernel
def _offer_for_split(walk: Walk, c: int) -> None:
    """Offer to join a random part of the class to another, or else to grow it, or to shrink it if it is small."""
    classes, part, n = walk.classes, walk.part, len(walk.part)
    shape_faults(classes, c)
    chosen, parts, vertices = 0, 0, classes.member_count[0]
    for v in range(n):
        part[v] = part_of(classes, v) if classes.degree[c, v] else -1
        if part[v] == v:
            parts += 1
            chosen = chosen if below(walk.rng, parts) else v
    size, can_join = 0, False
    for u in range(n):
        size += part[u] == chosen
        for v in range(n if part[u] == chosen else 0):
            can_join |= classes.edge_between[u, v] != NO_EDGE and part[v] >= 0 and part[v] != chosen
    for u in range(n):
        for v in range(n if part[u] == chosen else 0):
            e = classes.edge_between[u, v]
            if e == NO_EDGE:
                continue
            if part[v] != chosen and (part[v] >= 0 or not can_join):
                _offer(walk, e, c)
            elif classes.color[e] == c and u < v and 2 * size <= vertices:
                _offer(walk, e, FREE)


@kernel
def _offer_removals(walk: Walk, c: int, misshapen: int) -> None:
    """Offer to free each edge of a class without which its shape has fewer faults."""
    classes, n = walk.classes, len(walk.part)
    for u in range(n):
        for v in range(u if classes.degree[c, u] else 0):
            e = classes.edge_between[u, v]
            if e != NO_EDGE and classes.color[e] == c and classes.steps[0] < walk.counts[LIMIT]:
                paint(classes, e, FREE)
                helps = shape_faults(classes, c) < misshapen
                paint(classes, e, c)
                if helps:
                    _offer(walk, e, FREE)


@kernel
def _offer(walk: Walk, e: int, new: int) -> None:
    """Note a move if it is the best so far: it leaves the fewest faults, and then the fewest changed edges."""
    classes, counts, old = walk.classes, walk.counts, walk.classes.color[e]
    if old == new or classes.steps[0] >= counts[LIMIT]:
        return
    left = counts[FAULTS] + paint_and_count(classes, e, new)
    paint(classes, e, old)
    if left and walk.barred[e, 0] == new and walk.barred[e, 1] > counts[CLOCK]:
        return
    changes = int(old == walk.original[e]) - int(new == walk.original[e])
    score = below(walk.rng, _CHANGE) - (0 if left else 2 * _FAULT)
    if not counts[_BLIND]:
        score += _FAULT * left + _CHANGE * changes
    if score < counts[_SCORE]:
        counts[_SCORE], counts[_EDGE], counts[_COLOR] = score, e, new


@inline_kernel
def _move(walk: Walk, e: int, new: int) -> None:
    move = walk.counts[MOVES]
    walk.journal[move, 0], walk.journal[move, 1] = e, walk.classes.color[e]
    walk.counts[MOVES] += 1
    _recolor(walk, e, new)


@kernel
def _recolor(walk: Walk, e: int, new: int) -> None:
    _suspect(walk, walk.classes.color[e])
    _suspect(walk, new)
    walk.counts[FAULTS] += paint_and_count(walk.classes, e, new)


@inline_kernel
def _suspect(walk: Walk, c: int) -> None:
    if c != FREE and not walk.is_suspect[c]:
        walk.suspects[walk.counts[SUSPECTS]], walk.is_suspect[c] = c, True
        walk.counts[SUSPECTS] += 1


@inline_kernel
def _is_active(classes: Classes, c: int) -> bool:
    return c != FREE and classes.active[c >> 6] & bit(c & 63) != 0
