"""The search behind `anneal`: every set stays spanned by a tree, and the faults are the pairs that do not meet."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import below, uniform
from kcolor.kernel.vertex_sets import empty, first_vertices, lowest, only, random_vertex, size, without_lowest
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.solvers.sets.forests import FREE, Words, adjacent, class_capacity, commit, reach, reshape, span, undo
from kcolor.solvers.sets.set_search import (
    BEST_K,
    FAULTS,
    STEPS,
    K,
    SetSearch,
    SetState,
    load_sets,
    new_set_state,
    record_success,
    vertex_sets,
)

_ADD_SHARE = 1 / 16
_TAKE_SHARE = 0.85  # where the host lacks edges, most other proposals find no trees


class AnnealState(NamedTuple):
    search: SetState
    odds: NDArray[np.float64]  # [d]: the chance of accepting d more unmet pairs
    transfer_share: float
    lacks_edges: bool  # the host is not complete


def acceptance_odds(n: int, temperature: float) -> NDArray[np.float64]:
    return np.exp(-np.arange(2 * class_capacity(n)) / temperature)


class AnnealSearch(SetSearch):
    def __init__(
        self,
        n: int,
        seed: int,
        start: Coloring | None,
        temperature: float,
        transfer_share: float,
        problem: Problem = DEFAULT,
    ) -> None:
        super().__init__(new_set_state(n, seed, start, problem), problem)
        self.state = AnnealState(
            self._search, acceptance_odds(n, temperature), float(transfer_share), problem.host is not None
        )
        load_sets(self._search, vertex_sets(start) if start else [])
        self.advance(0)

    def advance(self, until: int) -> None:
        anneal(self.state, until)

    def metrics(self) -> dict[str, float]:
        return self._curves("unmet_pairs")


@kernel
def anneal(state: AnnealState, until: int) -> None:
    """Make proposals up to step `until` or a valid family with more classes."""
    search, counts = state.search, state.search.counts
    while counts[STEPS] < until:
        counts[STEPS] += 1
        if counts[K] == counts[BEST_K]:
            _open_class(search)
        elif state.lacks_edges and uniform(search.rng) < _TAKE_SHARE:
            _take_edge(state)
        else:
            _propose(state)
        if record_success(search):
            return


@inline_kernel
def _propose(state: AnnealState) -> None:
    """Try to add a vertex to a class. Mostly one leaves too: from that class (a swap) or another (a transfer)."""
    search = state.search
    sets, rng, k, n = search.packing.sets, search.rng, search.counts[K], len(search.best_owner)
    c = below(rng, k)
    old, entering = sets[c], below(rng, n)
    if state.lacks_edges:
        around = _around(search, old)
        if not around:
            return
        entering = random_vertex(rng, around)
    elif old & only(sets, entering):
        if old == first_vertices(sets, n):
            return
        entering = random_vertex(rng, first_vertices(sets, n) & ~old)
    new, kind = old | only(sets, entering), uniform(rng)
    giver = c
    if kind < state.transfer_share:
        giver = below(rng, k)
        if giver == c or size(sets[giver]) < 3:
            return
    elif kind < 1 - _ADD_SHARE:
        new &= ~only(sets, random_vertex(rng, old))
    change, remainder = unmet_change(sets, k, old, new), new
    if giver != c:
        remainder = sets[giver] & ~only(sets, random_vertex(rng, sets[giver]))
        sets[c] = new
        change += unmet_change(sets, k, sets[giver], remainder)
        sets[c] = old
    # The trees cost far more than the test, so they come last.
    if (change <= 0 or uniform(rng) < state.odds[change]) and _reshape_two(search, c, new, giver, remainder):
        search.counts[FAULTS] += change


@kernel
def _take_edge(state: AnnealState) -> None:
    """Try to grow a class along an edge of the host, whose owner keeps its larger side. The trees always fit."""
    search = state.search
    packing, sets, rng, k = search.packing, search.packing.sets, search.rng, search.counts[K]
    c = below(rng, k)
    old, u = sets[c], random_vertex(rng, sets[c])
    if not adjacent(packing, u) & ~old:
        return
    v = random_vertex(rng, adjacent(packing, u) & ~old)
    new, giver = old | only(sets, v), packing.owner[u, v] + 0  # widened, since it may become c
    change, remainder = unmet_change(sets, k, old, new), new
    if giver == FREE:
        giver = c
    else:
        remainder = reach(packing, giver, u, only(sets, v))
        if 2 * size(remainder) + below(rng, 2) <= size(sets[giver]):
            remainder ^= sets[giver]
        if size(remainder) < 2:
            return
        sets[c] = new
        change += unmet_change(sets, k, sets[giver], remainder)
        sets[c] = old
    if (change <= 0 or uniform(rng) < state.odds[change]) and _reshape_two(search, c, new, giver, remainder):
        search.counts[FAULTS] += change


@inline_kernel
def _around(search: SetState, vertices: int) -> int:
    """The vertices outside a set that have a neighbour in it."""
    found, rest = empty(vertices), vertices
    while rest:
        found |= adjacent(search.packing, lowest(rest))
        rest = without_lowest(rest)
    outside: int = found & ~vertices
    return outside


@kernel
def _open_class(search: SetState) -> None:
    """Try a random edge as a new class; if it cannot be had, try to make room by shrinking a class."""
    sets, rng, counts, n = search.packing.sets, search.rng, search.counts, len(search.best_owner)
    k, u = counts[K], below(rng, n)
    if not adjacent(search.packing, u):
        return
    edge = only(sets, u) | only(sets, random_vertex(rng, adjacent(search.packing, u)))
    if _reshape_two(search, k, edge, k, edge):
        counts[FAULTS] += unmet_change(sets, k, first_vertices(sets, n), edge)
        counts[K] += 1
        return
    c = below(rng, k)
    if size(sets[c]) > 2:
        smaller = sets[c] & ~only(sets, random_vertex(rng, sets[c]))
        change = unmet_change(sets, k, sets[c], smaller)
        if _reshape_two(search, c, smaller, c, smaller):
            counts[FAULTS] += change


@kernel
def _reshape_two(search: SetState, c: int, set_of_c: int, d: int, set_of_d: int) -> bool:
    """Give two classes, or one, new vertex sets, unless their trees do not fit."""
    packing = search.packing
    former_c, former_d = packing.sets[c], packing.sets[d]
    reshape(packing, d, set_of_d)
    reshape(packing, c, set_of_c)
    if span(packing, search.rng, d) and span(packing, search.rng, c):
        commit(packing)
        return True
    undo(packing)
    packing.sets[c], packing.sets[d] = former_c, former_d
    return False


@inline_kernel
def unmet_change(sets: Words, k: int, old: int, new: int) -> int:
    """How many more of the first k sets miss `new` than miss `old`."""
    change = 0
    for c in range(k):
        change += int(sets[c] & new == 0) - int(sets[c] & old == 0)
    return change
