"""The search behind `planes`: each set holds a line, so all meet, and the faults are the tree edges still missing."""

from math import log
from typing import NamedTuple

import numpy as np

from kcolor.forests.loose_edges import LooseEdges, new_loose_edges, pieces
from kcolor.forests.packing import MAX_CLASSES, Words, clear
from kcolor.forests.repair import repack, try_set
from kcolor.forests.search_state import (
    BEST_K,
    FAULTS,
    STEPS,
    ForestSearch,
    K,
    SearchState,
    as_word,
    new_search_state,
    record_success,
    vertex_sets,
)
from kcolor.geometry.projective import lines
from kcolor.kernel.bits import bit, first_elements, popcount
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, pick, uniform
from kcolor.model.coloring import Coloring
from kcolor.solvers.planes.plan import CLASSES, PURE, Planner, make_plan, new_planner

# The entries of `State.attempt`: its fewest faults, the step that reached them, and whether the lines are held still.
_FEWEST, _SINCE, _HELD = range(3)


class Settings(NamedTuple):
    temperature: float
    plane_edge_cost: float
    outer_edge_cost: float
    patience: int


class State(NamedTuple):
    search: SearchState
    loose: LooseEdges
    planner: Planner
    lines: Words
    line_of: Words  # [class]
    attempt: Words
    outside: int  # the vertices that are not points of the plane
    settings: Settings


class PlanesSearch(ForestSearch):
    def __init__(self, n: int, seed: int, start: Coloring | None, q: int, settings: Settings) -> None:
        super().__init__(new_search_state(n, seed, start))
        words = [as_word(line) for line in lines(q)]
        self.state = State(
            self._search,
            new_loose_edges(n),
            new_planner(q),
            lines=np.array(words, np.int64),
            line_of=np.zeros(MAX_CLASSES, np.int64),
            attempt=np.zeros(3, np.int64),
            outside=as_word(range(len(words), n)),
            settings=settings,
        )
        if start is not None:
            self._go_on_from(vertex_sets(start), words)
        self.advance(0)

    def advance(self, until: int) -> None:
        _advance(self.state, until)

    def metrics(self) -> dict[str, float]:
        return self._curves("missing_edges")

    def _go_on_from(self, sets: list[int], words: list[int]) -> None:
        """Keep the start's classes if each holds a line of this plane. Otherwise only its k is of use."""
        held = [next((line for line, word in enumerate(words) if vertices & word == word), -1) for vertices in sets]
        if -1 in held:
            self._search.counts[K] = len(sets) + 1
            _replan(self.state)
        else:
            self._search.counts[K] = len(sets)
            self._search.packing.sets[: len(sets)] = sets
            self.state.line_of[: len(sets)] = held
            repack(self._search, self.state.loose)


@kernel
def _advance(state: State, until: int) -> None:
    """An attempt that stalls with its lines held goes on with them free; one that stalls again is planned anew."""
    counts, attempt = state.search.counts, state.attempt
    while counts[STEPS] < until:
        counts[STEPS] += 1
        if not counts[FAULTS]:
            if counts[K] == counts[BEST_K]:
                _open_class(state)
        elif counts[STEPS] - attempt[_SINCE] <= state.settings.patience:
            _propose(state)
            if counts[FAULTS] < attempt[_FEWEST]:
                _note_progress(state, attempt[_HELD])
        elif attempt[_HELD]:
            attempt[_SINCE], attempt[_HELD] = counts[STEPS], 0
        else:
            _replan(state)
        if record_success(state.search):
            return


@inline_kernel
def _propose(state: State) -> None:
    """Move a class to another line, or drop, swap or add one of its connectors."""
    search, rng = state.search, state.search.rng
    c = below(rng, search.counts[K])
    old, line = search.packing.sets[c], state.line_of[c]
    connectors = old & ~state.lines[line]
    moving = not state.attempt[_HELD] and not below(rng, 16)
    if moving:
        line = below(rng, len(state.lines))
    if moving and below(rng, 2):
        connectors = connectors if below(rng, 4) else 0
    else:
        kind = below(rng, 16)  # 3 drops, 8 swaps, 5 additions
        if kind < 11:
            if not connectors:
                return
            connectors &= ~bit(pick(rng, connectors))
        if kind >= 3:
            pool = state.outside if state.outside and below(rng, 8) else first_elements(len(search.best_owner))
            connectors |= _any_one(rng, pool & ~old)
    new = state.lines[line] | connectors
    if new == old:
        return
    # The Metropolis test, solved for the most missing edges that it would accept.
    leeway = -state.settings.temperature * log(1 - uniform(rng)) - (_price(state, new) - _price(state, old))
    if try_set(search, state.loose, c, new, search.counts[FAULTS] + leeway):
        state.line_of[c] = line


@inline_kernel
def _price(state: State, vertices: int) -> float:
    """Up to a constant, what a tree on these vertices costs if it uses as few edges at the plane as it can."""
    outer_edges = max(popcount(vertices & state.outside) - 1, 0)
    plane_edges = popcount(vertices) - outer_edges
    return state.settings.plane_edge_cost * plane_edges + state.settings.outer_edge_cost * outer_edges


@kernel
def _open_class(state: State) -> None:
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
def _replan(state: State) -> None:
    """Begin again with the lines of a new plan, and two random connectors in each class that is not pure."""
    search, plan = state.search, state.planner.best_plan
    make_plan(state.planner, search.rng, search.counts[K], popcount(state.outside))
    clear(search.packing)
    c = 0
    for line in range(len(plan)):
        for copy in range(plan[line, CLASSES]):
            state.line_of[c], search.packing.sets[c] = line, state.lines[line]
            for _ in range(0 if copy < plan[line, PURE] else 2):
                search.packing.sets[c] |= _any_one(search.rng, state.outside)
            c += 1
    repack(search, state.loose)
    _note_progress(state, 1)


@inline_kernel
def _note_progress(state: State, held: int) -> None:
    counts, attempt = state.search.counts, state.attempt
    attempt[_FEWEST], attempt[_SINCE], attempt[_HELD] = counts[FAULTS], counts[STEPS], held


@inline_kernel
def _any_one(rng: Rng, vertices: int) -> int:
    """One of the vertices as a set; nothing if there are none."""
    return bit(pick(rng, vertices)) if vertices else 0
