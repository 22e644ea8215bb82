"""The kernel behind `orbits`. It holds one class of each orbit of classes; the others are its images under the group.

Of each orbit of edges, at most one edge lies in a class that is held. The cost counts the orbits of pairs that do not
meet, twice each, and for a proper colouring `_CLASH` for each surplus edge of a held class at a vertex.
"""

from collections.abc import Sequence
from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, shift_right
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, random_word, uniform
from kcolor.model.problem import Edge
from kcolor.solvers.orbits.groups import Group

Words = NDArray[np.int64]
Shorts = NDArray[np.int16]

FREE = -1
STEPS, HELD, COST, BEGAN = range(4)  # State.counts: HELD classes, and the step at which the cooling began
_CLASH = 4
_COOLING_STEPS = 1024  # between two changes of the temperature


class Symmetry(NamedTuple):
    """A group's action on a host, as tables. An edge that an element other than 0 keeps in place is in no orbit."""

    moved: Shorts  # [s, v]: where s takes v
    images: Words  # [v, s]: the same, as a set
    plus: Shorts  # [s, t]
    minus: Shorts  # [s, t]
    ends: Shorts  # [orbit]: its first edge
    orbit: Shorts  # [u, v]: the orbit of that edge
    phase: Shorts  # [u, v]: the element that takes its orbit's first edge to it
    arcs: Shorts  # both directions of each edge in an orbit, as rows (u, v, the first row of u, the rows of u)


class HeldClasses(NamedTuple):
    sets: Words  # [c · order + s]: the vertex set of the held class c, moved by s
    degree: Shorts  # [c, v]: the edges of the held class c at v
    owner: Shorts  # [orbit]: the held class that has one of its edges, or FREE
    shift: Shorts  # [orbit]: the element that takes its first edge to that one
    counts: Words
    rng: Rng


class AttemptRules(NamedTuple):
    hottest: float
    coldest: float
    patience: int
    swap_share: float
    proper: bool


def new_symmetry(group: Group, n: int, edges: Sequence[Edge]) -> Symmetry:
    elements = range(group.order)
    moved = [[group.move(s, vertex, n) for vertex in range(n)] for s in elements]
    orbit, phase, ends = np.full((n, n), FREE, np.int16), np.zeros((n, n), np.int16), list[Edge]()
    for u, v in edges:
        if orbit[u, v] == FREE and len({frozenset((to[u], to[v])) for to in moved}) == group.order:
            for s, to in enumerate(moved):
                orbit[to[u], to[v]] = orbit[to[v], to[u]] = len(ends)
                phase[to[u], to[v]] = phase[to[v], to[u]] = s
            ends.append((u, v))
    tails, heads = np.nonzero(orbit != FREE)
    degrees = np.bincount(tails, minlength=n)
    return Symmetry(
        moved=np.array(moved, np.int16),
        images=np.ascontiguousarray((np.uint64(1) << np.array(moved, np.uint64)).view(np.int64).T),
        plus=np.array([[group.plus(s, t) for t in elements] for s in elements], np.int16),
        minus=np.array([[group.plus(s, t, -1) for t in elements] for s in elements], np.int16),
        ends=np.array(ends, np.int16).reshape(-1, 2),
        orbit=orbit,
        phase=phase,
        arcs=np.column_stack([tails, heads, (degrees.cumsum() - degrees)[tails], degrees[tails]]).astype(np.int16),
    )


@kernel
def recount(state: HeldClasses, symmetry: Symmetry, proper: bool) -> None:
    """Compute the sets, the degrees and the cost from the owners and their shifts."""
    order, held, cost = len(symmetry.plus), state.counts[HELD], 0
    state.sets[:] = 0
    state.degree[:] = 0
    for orbit in range(len(symmetry.ends)):
        c = state.owner[orbit]
        if c != FREE:
            u, v = _held_edge(state, symmetry, orbit)
            cost += _CLASH * proper * (int(state.degree[c, u] > 0) + int(state.degree[c, v] > 0))
            _move_ends(state, symmetry, c, u, 1, v, 1)
    for first in range(0, held * order, order):
        for other in range(held * order):
            cost += int(state.sets[first] & state.sets[other] == 0)
    state.counts[COST] = cost


@kernel
def anneal(state: HeldClasses, symmetry: Symmetry, rules: AttemptRules, until: int) -> None:
    """Make proposals up to step `until`, or until the cost is 0."""
    counts, rng, arcs = state.counts, state.rng, symmetry.arcs
    while counts[STEPS] < until and counts[COST]:
        stage = (counts[STEPS] - counts[BEGAN]) // _COOLING_STEPS
        temperature = rules.hottest + (rules.coldest - rules.hottest) * stage * _COOLING_STEPS / rules.patience
        stage_end = min(until, counts[BEGAN] + (stage + 1) * _COOLING_STEPS)
        while counts[STEPS] < stage_end and counts[COST]:
            counts[STEPS] += 1
            word, allowed = random_word(rng), int(-2 * temperature * log(1.0 - uniform(rng)))
            arc = _scaled(word, 0, len(arcs))
            u, v = arcs[arc, 0], arcs[arc, 1]
            if _scaled(word, 1, 1024) < 1024 * rules.swap_share:
                w = arcs[arcs[arc, 2] + _scaled(word, 2, arcs[arc, 3]), 1]
                _swap(state, symmetry, rules.proper, u, v, w, allowed)
            else:
                taker = below(rng, counts[HELD] + rules.proper) - rules.proper
                _recolor(state, symmetry, rules.proper, u, v, taker, allowed)


@inline_kernel
def _scaled(word: int, third: int, bound: int) -> int:
    """A whole number in [0, bound), from one third of a random word."""
    return (shift_right(word, 21 * third) & (2**21 - 1)) * bound >> 21


@inline_kernel
def _held_edge(state: HeldClasses, symmetry: Symmetry, orbit: int) -> tuple[int, int]:
    s = state.shift[orbit]
    return symmetry.moved[s, symmetry.ends[orbit, 0]], symmetry.moved[s, symmetry.ends[orbit, 1]]


@inline_kernel
def _swap(state: HeldClasses, symmetry: Symmetry, proper: bool, u: int, v: int, w: int, allowed: int) -> None:
    """Try to swap the colours of uv and uw, so that their classes exchange the vertices v and w."""
    e, f = symmetry.orbit[u, v], symmetry.orbit[u, w]
    if e == f:
        return
    if state.owner[e] == FREE:
        v, w, e, f = w, v, f, e
    c, d = state.owner[e], state.owner[f]
    if c == FREE:
        return
    s = symmetry.minus[state.shift[e], symmetry.phase[u, v]]  # takes the class of uv to the one that is held
    t = symmetry.minus[state.shift[f], symmetry.phase[u, w]]
    to_c, to_d = symmetry.moved[s], symmetry.moved[t]
    if _try_both(state, symmetry, proper, allowed, (c, to_c[v], -1, to_c[w], 1), (d, to_d[w], -1, to_d[v], 1)):
        state.owner[f], state.shift[f] = c, symmetry.plus[s, symmetry.phase[u, w]]
        state.owner[e], state.shift[e] = d, symmetry.plus[t, symmetry.phase[u, v]]


@inline_kernel
def _recolor(state: HeldClasses, symmetry: Symmetry, proper: bool, u: int, v: int, taker: int, allowed: int) -> None:
    """Try to give the edge uv to a held class, or to none. Whichever had an edge of that orbit loses it."""
    orbit = symmetry.orbit[u, v]
    x, y = _held_edge(state, symmetry, orbit)
    losing, gaining = (np.int64(state.owner[orbit]), x, -1, y, -1), (taker, u, 1, v, 1)
    if _try_both(state, symmetry, proper, allowed, losing, gaining):
        state.owner[orbit], state.shift[orbit] = taker, symmetry.phase[u, v]


Change = tuple[Any, int, int, int, int]  # a held class or FREE; a vertex and the edges that it gains there; another


@inline_kernel
def _try_both(
    state: HeldClasses, symmetry: Symmetry, proper: bool, allowed: int, first: Change, second: Change
) -> bool:
    """Make two changes, unless they raise the cost by more than `allowed`."""
    rise = _change(state, symmetry, proper, first)
    if rise - state.counts[COST] <= allowed:  # else no second change can make up for it
        rise += _change(state, symmetry, proper, second)
        if rise <= allowed:
            state.counts[COST] += rise
            return True
        if second[0] != FREE:
            _move_ends(state, symmetry, second[0], second[1], -second[2], second[3], -second[4])
    if first[0] != FREE:
        _move_ends(state, symmetry, first[0], first[1], -first[2], first[3], -first[4])
    return False


@inline_kernel
def _change(state: HeldClasses, symmetry: Symmetry, proper: bool, change: Change) -> int:
    """Make a change, and return the rise in the cost."""
    c, u, at_u, v, at_v = change
    if c == FREE:
        return 0
    sets, order = state.sets, len(symmetry.plus)
    stays_u, stays_v = int(state.degree[c, u] + min(at_u, 0) > 0), int(state.degree[c, v] + min(at_v, 0) > 0)
    own = sets[c * order : (c + 1) * order]
    old = own[0]
    new = old ^ bit(u) * (1 - stays_u) ^ bit(v) * (1 - stays_v)
    rise = 0
    for other in range(state.counts[HELD] * order):
        rise += int(sets[other] & new == 0) - int(sets[other] & old == 0)
    rise *= 2  # each of those pairs is also counted from its other class
    for s in range(order):  # but not those within the orbit, both of whose classes change
        rise += int(own[s] & old == 0) - 2 * int(own[s] & new == 0)
    _move_ends(state, symmetry, c, u, at_u, v, at_v)
    for s in range(order):
        rise += int(own[s] & new == 0)
    return rise + _CLASH * proper * (at_u * stays_u + at_v * stays_v)


@inline_kernel
def _move_ends(state: HeldClasses, symmetry: Symmetry, c: int, u: int, at_u: int, v: int, at_v: int) -> None:
    degree, order = state.degree[c], len(symmetry.plus)
    flips_u, flips_v = -int(degree[u] + min(at_u, 0) == 0), -int(degree[v] + min(at_v, 0) == 0)
    degree[u] += at_u
    degree[v] += at_v
    own, images_u, images_v = state.sets[c * order : (c + 1) * order], symmetry.images[u], symmetry.images[v]
    for s in range(order):
        own[s] ^= images_u[s] & flips_u ^ images_v[s] & flips_v
