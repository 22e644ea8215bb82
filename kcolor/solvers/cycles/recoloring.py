"""The search behind `cycles`: every class stays a forest, and the faults are the pairs whose union is one too."""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.bounds.counting import arboricity_bound
from kcolor.kernel.bits import bit, lowest, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, new_rng, pick, uniform
from kcolor.model.coloring import Coloring

Words = NDArray[np.int64]

STEPS, K, BEST_K, FAULTS = range(4)  # the entries of `CyclesState.counts`


class Forests(NamedTuple):
    neighbors: Words  # [class, v]: the vertices that an edge of the class joins to v
    tree: Words  # [class, v]: the vertices of the class's tree at v; v alone if it has no edge there
    vertices: Words  # [class]


class CyclesState(NamedTuple):
    ends: Words  # [edge]
    adjacent: Words  # [v]: its neighbours in the host
    color: Words  # [u, v]
    forests: Forests
    unmet: NDArray[np.int8]  # [class, class]: 1 if their union has no cycle
    unmet_after: NDArray[np.int8]  # the rows of the two classes that a proposal changes
    best: Words  # [edge]: its colour at the last success
    counts: Words
    rng: Rng
    temperature: float
    swap_share: float


class CyclesSearch:
    stride = 1

    def __init__(self, floor: Coloring, seed: int, temperature: float, swap_share: float) -> None:
        n, edges = floor.n, floor.problem.edges(floor.n)
        self._n, self._problem = n, floor.problem
        most = arboricity_bound(edges) + 1
        alone = np.left_shift(1, np.arange(n))
        self.state = CyclesState(
            ends=np.array(edges, np.int64),
            adjacent=np.zeros(n, np.int64),
            color=np.zeros((n, n), np.int64),
            forests=Forests(np.zeros((most, n), np.int64), np.tile(alone, (most, 1)), np.zeros(most, np.int64)),
            unmet=np.zeros((most, most), np.int8),
            unmet_after=np.zeros((2, most), np.int8),
            best=np.array(floor.colors, np.int64),
            counts=np.array([0, floor.k, floor.k, 0], np.int64),
            rng=new_rng(seed),
            temperature=temperature,
            swap_share=swap_share,
        )
        _load_best(self.state)
        self.advance(0)

    @property
    def steps(self) -> int:
        return int(self.state.counts[STEPS])

    @property
    def best_k(self) -> int:
        return int(self.state.counts[BEST_K])

    def advance(self, until: int) -> None:
        _advance(self.state, until)

    def best(self) -> Coloring:
        return Coloring(self._n, self.state.best.tolist(), problem=self._problem)

    def metrics(self) -> dict[str, float]:
        k, faults = float(self.state.counts[K]), float(self.state.counts[FAULTS])
        return {"fitness_best": k - faults, "unmet_pairs": faults}


@kernel
def _load_best(state: CyclesState) -> None:
    for edge in range(len(state.ends)):
        u, v, c = state.ends[edge, 0], state.ends[edge, 1], state.best[edge]
        state.adjacent[u] |= bit(v)
        state.adjacent[v] |= bit(u)
        _link(state, c, u, v)


@kernel
def _advance(state: CyclesState, until: int) -> None:
    """Make proposals up to step `until` or a valid colouring with more classes."""
    counts = state.counts
    while counts[STEPS] < until:
        counts[STEPS] += 1
        if counts[K] == counts[BEST_K]:
            _open_class(state)
            continue
        _propose(state)
        if not counts[FAULTS]:
            counts[BEST_K] = counts[K]
            for edge in range(len(state.ends)):
                state.best[edge] = state.color[state.ends[edge, 0], state.ends[edge, 1]]
            return


@inline_kernel
def _open_class(state: CyclesState) -> None:
    """Add an empty class, which has a cycle with no other."""
    new = state.counts[K]
    for c in range(new):
        state.unmet[c, new] = state.unmet[new, c] = 1
    state.counts[K] += 1
    state.counts[FAULTS] = new


@inline_kernel
def _propose(state: CyclesState) -> None:
    """Try one change. The edge uv goes from the class a to b. In a swap, an edge uw goes from b to a."""
    rng = state.rng
    edge, side = below(rng, len(state.ends)), below(rng, 2)
    u, v = state.ends[edge, side], state.ends[edge, 1 - side]
    w = pick(rng, state.adjacent[u])
    is_swap = uniform(rng) < state.swap_share
    a = state.color[u, v]
    b = state.color[u, w] if is_swap or below(rng, 4) else below(rng, state.counts[K])
    if a == b:
        return
    _cut(state, a, u, v)
    if is_swap:
        _cut(state, b, u, w)
    tree = state.forests.tree
    if not tree[b, u] & bit(v) and not (is_swap and tree[a, u] & bit(w)):
        _link(state, b, u, v)
        if is_swap:
            _link(state, a, u, w)
        if _accepts(state, a, b):
            return
        _cut(state, b, u, v)
        if is_swap:
            _cut(state, a, u, w)
    _link(state, a, u, v)
    if is_swap:
        _link(state, b, u, w)


@kernel
def _accepts(state: CyclesState, a: int, b: int) -> bool:
    """Whether two changed classes pass the Metropolis test. If they do, the faults are brought up to date."""
    k, unmet, after = state.counts[K], state.unmet, state.unmet_after
    change = int(unmet[a, b])  # the loop takes this pair off twice
    for c in range(k):
        change -= unmet[a, c] + unmet[b, c]
    allowed = -state.temperature * log(1 - uniform(state.rng))
    for c in range(k):
        after[0, c] = c != a and not holds_cycle(state.forests, a, c)
        after[1, c] = c != b and not holds_cycle(state.forests, b, c)
        change += after[0, c] + (after[1, c] if c != a else 0)
        if change > allowed:
            return False
    for c in range(k):
        unmet[a, c] = unmet[c, a] = after[0, c]
        unmet[b, c] = unmet[c, b] = after[1, c]
    state.counts[FAULTS] += change
    return True


@inline_kernel
def holds_cycle(forests: Forests, a: int, b: int) -> bool:
    """Whether two classes hold a cycle together.

    Walk among the shared vertices, through trees of a and of b in turn. There is a cycle if one is reached twice.
    """
    shared = rest = forests.vertices[a] & forests.vertices[b]
    while without_lowest(rest):
        seen = through_a = through_b = bit(lowest(rest))
        while through_a | through_b:
            if through_a:
                v, through_a = lowest(through_a), without_lowest(through_a)
                reached = forests.tree[a, v] & shared & ~bit(v)
                through_b |= reached
            else:
                v, through_b = lowest(through_b), without_lowest(through_b)
                reached = forests.tree[b, v] & shared & ~bit(v)
                through_a |= reached
            if reached & seen:
                return True
            seen |= reached
        rest &= ~seen
    return False


@inline_kernel
def _link(state: CyclesState, c: int, u: int, v: int) -> None:
    """Give the edge uv to a class in which it closes no cycle."""
    forests = state.forests
    state.color[u, v] = state.color[v, u] = c
    forests.neighbors[c, u] |= bit(v)
    forests.neighbors[c, v] |= bit(u)
    forests.vertices[c] |= bit(u) | bit(v)
    _set_tree(forests, c, forests.tree[c, u] | forests.tree[c, v])


@inline_kernel
def _cut(state: CyclesState, c: int, u: int, v: int) -> None:
    """Take the edge uv from its class."""
    forests = state.forests
    forests.neighbors[c, u] &= ~bit(v)
    forests.neighbors[c, v] &= ~bit(u)
    side = waiting = bit(u)
    while waiting:
        reached = forests.neighbors[c, lowest(waiting)] & ~side
        side |= reached
        waiting = without_lowest(waiting) | reached
    other_side = forests.tree[c, v] & ~side
    _set_tree(forests, c, side)
    _set_tree(forests, c, other_side)
    if side == bit(u):
        forests.vertices[c] &= ~side
    if other_side == bit(v):
        forests.vertices[c] &= ~other_side


@inline_kernel
def _set_tree(forests: Forests, c: int, vertices: int) -> None:
    rest = vertices
    while rest:
        forests.tree[c, lowest(rest)] = vertices
        rest = without_lowest(rest)
