"""What the set solvers' searches share: each holds k classes, records each success, and goes on with k + 1."""

from typing import NamedTuple

import numpy as np

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, new_rng
from kcolor.kernel.vertex_sets import as_sets
from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.problem import DEFAULT, Problem
from kcolor.solvers.sets.forests import FREE, Packing, Shorts, Words, commit, missing_edges, new_packing, span

# The entries of `SetState.counts`. The faults are what keeps the K classes from being a valid colouring.
STEPS, K, BEST_K, FAULTS = range(4)


class SetState(NamedTuple):
    packing: Packing
    rng: Rng
    counts: Words
    best_owner: Shorts  # the packing's owners at the last success


def new_set_state(n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> SetState:
    """A state without classes, whose best colouring is `start`."""
    packing = new_packing(n, problem.host.edges if problem.host else None)
    search = SetState(packing, new_rng(seed), np.zeros(4, np.int64), np.full((n, n), FREE, np.int16))
    if start is not None:
        search.counts[BEST_K] = start.k
        for u, v, color in start.edges():
            search.best_owner[u, v] = color
    return search


def vertex_sets(coloring: Coloring) -> list[set[int]]:
    return [{end for edge in edges for end in edge} for edges in coloring.classes()]


def load_sets(search: SetState, sets: list[set[int]]) -> None:
    """Give an empty state the vertex sets of a valid colouring, and find their trees again."""
    search.packing.sets[: len(sets)] = as_sets(len(search.best_owner), sets)
    search.counts[K] = len(sets)
    search.counts[FAULTS] = span_all(search)


@kernel
def span_all(search: SetState) -> int:
    """Grow every forest as far as it goes, and count the edges still missing."""
    missing = 0
    for c in range(search.counts[K]):
        span(search.packing, search.rng, c)
        missing += missing_edges(search.packing, c)
    commit(search.packing)
    return missing


@inline_kernel
def record_success(search: SetState) -> bool:
    """Keep the packing if it is valid and the best so far, and say whether it was."""
    counts = search.counts
    if counts[FAULTS] or counts[K] <= counts[BEST_K]:
        return False
    counts[BEST_K] = counts[K]
    for u in range(len(search.best_owner)):
        for v in range(len(search.best_owner)):
            search.best_owner[u, v] = search.packing.owner[u, v]
    return True


class SetSearch:
    """The part of a `Search` that reads its `SetState`."""

    stride = 1

    def __init__(self, search: SetState, problem: Problem = DEFAULT) -> None:
        self._search, self._problem = search, problem

    @property
    def steps(self) -> int:
        return int(self._search.counts[STEPS])

    @property
    def best_k(self) -> int:
        return int(self._search.counts[BEST_K])

    def best(self) -> Coloring:
        owner = self._search.best_owner.tolist()
        owned = {(u, v): owner[u][v] for u, v in self._problem.edges(len(owner)) if owner[u][v] != FREE}
        return complete(len(owner), owned, problem=self._problem)

    def _curves(self, faults_name: str) -> dict[str, float]:
        k, faults = float(self._search.counts[K]), float(self._search.counts[FAULTS])
        return {"fitness_best": k - faults, faults_name: faults}
