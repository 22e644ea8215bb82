"""The depth-first search. At each node it tries a small candidate, and strikes it once that has failed.

What a node does after one of its children depends on nothing that happened below that child. So the tree, and the log,
are the same however the work is shared out.
"""

import numpy as np

from kcolor.kernel.bits import popcount
from kcolor.kernel.jit import kernel
from kcolor.proofs.cuts.arrays import (
    DEPTH,
    FLOOR,
    MOST,
    SCARCE,
    STANDING,
    STEPS,
    TRY,
    WRITTEN,
    Path,
    ProofState,
    Sets,
    length,
    new_state,
    write,
)
from kcolor.proofs.cuts.spanning_trees import Trees, pack
from kcolor.proofs.cuts.symmetry import strike_copies, strike_shape
from kcolor.proofs.cuts.weights import relax, write_weights

_ROOM = 32 * MOST  # more words than one step writes

Key = tuple[int, ...]  # a place in the tree: how many sets were refuted at each depth. Keys sort as the log does


@kernel
def explore(state: ProofState, steps: int) -> bool:
    """Take up to so many steps, but none beyond the floor's node. Return True on reaching a family to test for trees.

    That is one with over a third of the k sets: the cuts seldom miss a shorter one that has no trees.
    """
    path, counters = state.path, state.path.counters
    for _ in range(steps):
        depth = counters[DEPTH]
        if depth < counters[FLOOR] or counters[WRITTEN] + _ROOM > len(state.log):
            break
        counters[STEPS] += 1
        if relax(state):
            return_to(state, depth - 1)
            continue
        if strike_copies(state, path.sets[depth, : length(path.sets[depth])]):
            continue
        path.family[depth] = _choose(state)
        if not path.family[depth]:
            write_weights(state, 0)
            return_to(state, depth - 1)
        elif not strike_copies(state, path.family[depth : depth + 1]):
            _enter(state)
            if 3 * counters[DEPTH] >= len(path.family):
                return True
    return False


@kernel
def return_to(state: ProofState, depth: int) -> None:
    """Go on at an earlier node as if the set that it is trying had failed."""
    path, struck_at = state.path, state.path.struck_at
    path.counters[DEPTH] = depth
    if depth >= 0:
        last = np.uint8(depth)
        for vertices in range(len(struck_at)):
            struck_at[vertices] = np.uint8(STANDING) if struck_at[vertices] > last else struck_at[vertices]
        path.refuted[depth] += 1
        strike_shape(state, path.family[depth])


@kernel
def list_child(state: ProofState, depth: int) -> None:
    """Work out the candidates and the regions of the node below this depth."""
    taken, struck_at, count = state.path.family[depth], state.path.struck_at, 0
    child = state.listed[depth + 1]
    for size in range(state.n + 1):
        for vertices in state.listed[depth, state.starts[depth, size] : state.starts[depth, size + 1]]:
            child[np.uint32(count)] = vertices  # `taken` itself stays, since two classes may have the same vertices
            count += (vertices & taken != 0) & (struck_at[np.uint32(vertices)] > depth)
        state.starts[depth + 1, size + 1] = count
    for v in range(state.n):
        state.regions[depth + 1, v] = state.regions[depth, v] & (taken if taken >> v & 1 else ~taken)


@kernel
def _enter(state: ProofState) -> None:
    path, depth = state.path, state.path.counters[DEPTH]
    write(state, TRY)
    write(state, 1)
    write(state, path.family[depth])
    list_child(state, depth)
    for i in range(MOST):
        path.cuts[depth + 1, i], path.sets[depth + 1, i] = path.cuts[depth, i], path.sets[depth, i]
    path.counters[DEPTH], path.refuted[depth + 1] = depth + 1, 0


@kernel
def _choose(state: ProofState) -> int:
    """A set to try: of the programme's smallest, one that it uses much, that misses many candidates and meets the
    family little. If the programme has no sets, the first candidate, or else 0.
    """
    path, depth = state.path, state.path.counters[DEPTH]
    options, size = path.sets[depth, : length(path.sets[depth])], state.n
    if not len(options):
        for vertices in state.listed[depth, : state.starts[depth, -1]]:
            if path.struck_at[vertices] == STANDING:
                return vertices
    for vertices in options:
        size = min(size, popcount(vertices))
    small = state.listed[depth, : state.starts[depth, min(size + 2, state.n + 1)]]
    best, highest = 0, 0.0
    for j in range(len(options)):
        if popcount(options[j]) == size:
            missed = 1
            for other in small:
                missed += (other & options[j] == 0) & (path.struck_at[other] == STANDING)
            score = (state.lp.amounts[j] + 0.5) * missed * missed
            for member in path.family[:depth]:
                for _ in range(1, popcount(member & options[j])):
                    score *= 0.7
            if score > highest:
                best, highest = options[j], score
    return best


class SubtreeSearch:
    """A search for k pairwise meeting, edge-disjoint trees in K_n. If it finishes without them, its part has none."""

    def __init__(self, n: int, k: int) -> None:
        self._n, self._k = n, k
        self.state = new_state(n, k)
        self.path = self.state.path
        self.key: Key = ()
        self.trees: Trees | None = None

    @property
    def depth(self) -> int:
        return int(self.path.counters[DEPTH])

    @property
    def levels(self) -> int:
        """How many nodes this search has begun and has yet to finish."""
        return self.depth + 1 - int(self.path.counters[FLOOR])

    def position(self) -> Key:
        return tuple(self.path.refuted[: self.depth + 1].tolist())

    def load(self, key: Key, path: Path) -> None:
        """Go on from where another search stood."""
        self.key = key
        for mine, theirs in zip(self.path, path, strict=True):
            np.copyto(mine, theirs)  # type: ignore[arg-type]
        for depth in range(self.depth):
            list_child(self.state, depth)

    def take_from(self, other: "SubtreeSearch") -> None:
        """Take over what is left of the highest node of a search with two levels or more."""
        self.load((), other.path)
        return_to(self.state, int(self.path.counters[FLOOR]))
        self.key = self.position()
        other.path.counters[FLOOR] += 1

    def advance(self, steps: int) -> tuple[int, Sets]:
        """Take up to so many steps. Return their number, and what they add to the log."""
        counters, scarce = self.path.counters, []
        counters[STEPS] = counters[WRITTEN] = 0
        while explore(self.state, steps - int(counters[STEPS])):
            trees, edges = pack(self._n, self.path.family[: self.depth].tolist())
            if trees is None:
                scarce = [SCARCE, len(edges), *(1 << u | 1 << v for u, v in edges)]
                return_to(self.state, self.depth - 1)
                break
            if self.depth == self._k:
                self.trees = trees
                break
        return int(counters[STEPS]), np.append(self.state.log[: counters[WRITTEN]], np.array(scarce, np.int32))
