"""One worker's search of a part of the tree."""

import numpy as np

from kcolor.proofs.cuts.branching import explore, list_child, return_to
from kcolor.proofs.cuts.packing import Trees, pack
from kcolor.proofs.cuts.state import DEPTH, FLOOR, SCARCE, STEPS, WRITTEN, Path, Sets, new_state

Key = tuple[int, ...]  # a place in the tree: how many sets were refuted at each depth. Keys sort as the log does


class Search:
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

    def take_from(self, other: "Search") -> None:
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
