"""The search behind `planes`: each set holds a line, so all meet, and the faults are the tree edges still missing."""

from math import log
from typing import NamedTuple

import numpy as np

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, uniform
from kcolor.kernel.vertex_sets import VertexSets, as_sets, empty, first_vertices, only, random_vertex, size
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.solvers.sets.forests import Words, class_capacity, clear
from kcolor.solvers.sets.line_plan import CLASSES, PURE, Lines, Planner, make_plan, new_planner
from kcolor.solvers.sets.repacking import LooseEdges, new_loose_edges, pieces, repack, try_set
from kcolor.solvers.sets.set_search import (
    BEST_K,
    FAULTS,
    STEPS,
    K,
    SetSearch,
    SetState,
    new_set_state,
    record_success,
    vertex_sets,
)

# `PlanesState.attempt` holds its fewest faults, the step that reached them, and whether the lines are held still.
_FEWEST, _SINCE, _HELD = range(3)
_LEAST_GAP = 5  # no leap ends nearer than this to `PlanesRules.leap_towards`


class PlanesRules(NamedTuple):
    temperature: float
    plane_edge_cost: float
    outer_edge_cost: float
    patience: int
    leap_towards: int  # a number of classes; with 0 the search never leaps


class PlanesState(NamedTuple):
    search: SetState
    loose: LooseEdges
    planner: Planner
    lines: VertexSets
    line_of: Words  # [class]
    attempt: Words
    outside: VertexSets  # one set: the vertices that are not points of the plane
    settings: PlanesRules


class PlanesSearch(SetSearch):
    def __init__(
        self, n: int, seed: int, start: Coloring | None, lines: Lines, settings: PlanesRules, problem: Problem = DEFAULT
    ) -> None:
        """Begin the search. `lines` are those of a projective plane, or the blocks of a biplane."""
        super().__init__(new_set_state(n, seed, start), problem)
        self.state = PlanesState(
            self._search,
            new_loose_edges(n),
            new_planner(lines),
            lines=as_sets(n, lines),
            line_of=np.zeros(class_capacity(n), np.int64),
            attempt=np.zeros(3, np.int64),
            outside=as_sets(n, [range(len(lines), n)]),
            settings=settings,
        )
        if start is not None:
            self._go_on_from(start, lines)
        self.advance(0)

    def advance(self, until: int) -> None:
        _advance(self.state, until)

    def metrics(self) -> dict[str, float]:
        return self._curves("missing_edges")

    def _go_on_from(self, start: Coloring, lines: Lines) -> None:
        """Keep the start's classes if each holds a line of this plane. Otherwise only its k is of use."""
        sets = vertex_sets(start)
        held = [next((i for i, line in enumerate(lines) if vertices.issuperset(line)), -1) for vertices in sets]
        if -1 in held:
            self._search.counts[K] = len(sets) + 1
            _replan(self.state)
        else:
            self._search.counts[K] = len(sets)
            self._search.packing.sets[: len(sets)] = as_sets(start.n, sets)
            self.state.line_of[: len(sets)] = held
            repack(self._search, self.state.loose)


@kernel
def _advance(state: PlanesState, until: int) -> None:
    """Make proposals up to step `until` or a valid family with more classes.

    An attempt that stalls with its lines held goes on with them free; one that stalls again is planned anew.
    A leap plans three quarters of the classes up to `leap_towards` at once. Each time that it stalls it is halved.
    """
    counts, attempt = state.search.counts, state.attempt
    while counts[STEPS] < until:
        counts[STEPS] += 1
        if not counts[FAULTS]:
            gap = state.settings.leap_towards - counts[K]
            leap = gap - max(gap // 4, _LEAST_GAP)
            if leap > 1:
                counts[K] += leap
                _replan(state)
            elif counts[K] == counts[BEST_K]:
                _open_class(state)
        elif counts[STEPS] - attempt[_SINCE] <= state.settings.patience:
            _propose(state)
            if counts[FAULTS] < attempt[_FEWEST]:
                _note_progress(state, attempt[_HELD])
        elif attempt[_HELD]:
            attempt[_SINCE], attempt[_HELD] = counts[STEPS], 0
        else:
            counts[K] -= (counts[K] - counts[BEST_K]) // 2
            _replan(state)
        if record_success(state.search):
            return


@inline_kernel
def _propose(state: PlanesState) -> None:
    """Move a class to another line, or drop, swap or add one of its connectors."""
    search, rng = state.search, state.search.rng
    c = below(rng, search.counts[K])
    old, line = search.packing.sets[c], state.line_of[c]
    connectors = old & ~state.lines[line]
    moving = not state.attempt[_HELD] and not below(rng, 16)
    if moving:
        line = below(rng, len(state.lines))
    if moving and below(rng, 2):
        connectors = connectors if below(rng, 4) else empty(old)
    else:
        kind = below(rng, 16)  # 3 drops, 8 swaps, 5 additions
        if kind < 11:
            if not connectors:
                return
            connectors &= ~only(old, random_vertex(rng, connectors))
        if kind >= 3:
            outside = state.outside[0]
            pool = outside if outside and below(rng, 8) else first_vertices(old, len(search.best_owner))
            connectors |= _any_one(rng, pool & ~old)
    new = state.lines[line] | connectors
    if new == old:
        return
    # The Metropolis test, solved for the most missing edges that it would accept.
    leeway = -state.settings.temperature * log(1 - uniform(rng)) - (_price(state, new) - _price(state, old))
    if try_set(search, state.loose, c, new, search.counts[FAULTS] + leeway):
        state.line_of[c] = line


@inline_kernel
def _price(state: PlanesState, vertices: int) -> float:
    """Up to a constant, what a tree on these vertices costs if it uses as few edges at the plane as it can."""
    outer_edges = max(size(vertices & state.outside[0]) - 1, 0)
    plane_edges = size(vertices) - outer_edges
    return state.settings.plane_edge_cost * plane_edges + state.settings.outer_edge_cost * outer_edges


@kernel
def _open_class(state: PlanesState) -> None:
    """Add a pure class, on the line that the loose edges come closest to spanning."""
    k, count = state.search.counts[K], len(state.lines)
    chosen = k % count
    for turn in range(k, k + count):
        if pieces(state.loose, state.lines[turn % count]) < pieces(state.loose, state.lines[chosen]):
            chosen = turn % count
    state.line_of[k], state.search.packing.sets[k] = chosen, state.lines[chosen]
    state.search.counts[K] += 1
    repack(state.search, state.loose)
    _note_progress(state, 0)


@kernel
def _replan(state: PlanesState) -> None:
    """Begin again with the lines of a new plan, and two random connectors in each class that is not pure."""
    search, plan = state.search, state.planner.best_plan
    make_plan(state.planner, search.rng, search.counts[K], size(state.outside[0]))
    clear(search.packing)
    c = 0
    for line in range(len(plan)):
        for copy in range(plan[line, CLASSES]):
            state.line_of[c], search.packing.sets[c] = line, state.lines[line]
            for _ in range(0 if copy < plan[line, PURE] else 2):
                search.packing.sets[c] |= _any_one(search.rng, state.outside[0])
            c += 1
    repack(search, state.loose)
    _note_progress(state, 1)


@inline_kernel
def _note_progress(state: PlanesState, held: int) -> None:
    counts, attempt = state.search.counts, state.attempt
    attempt[_FEWEST], attempt[_SINCE], attempt[_HELD] = counts[FAULTS], counts[STEPS], held


@inline_kernel
def _any_one(rng: Rng, vertices: int) -> int:
    """One of the vertices as a set; nothing if there are none."""
    return only(vertices, random_vertex(rng, vertices)) if vertices else vertices
