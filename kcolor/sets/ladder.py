"""What the set searches share: they hold k classes, record a success, and go on with k + 1."""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kcolor.coloring import Coloring
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, new_rng
from kcolor.sets.completion import complete
from kcolor.sets.exchange import span
from kcolor.sets.packing import FREE, Packing, Shorts, Words, commit, missing_edges, new_packing

# The entries of `Ladder.counts`. The faults are what keeps the K classes from being a valid colouring.
STEPS, K, BEST_K, FAULTS = range(4)


class Ladder(NamedTuple):
    packing: Packing
    rng: Rng
    counts: Words
    best_owner: Shorts  # the packing's owners at the last success


def new_ladder(n: int, seed: int, start: Coloring | None) -> Ladder:
    """A ladder without classes, whose best colouring is `start`."""
    ladder = Ladder(new_packing(n), new_rng(seed), np.zeros(4, np.int64), np.full((n, n), FREE, np.int16))
    if start is not None:
        ladder.counts[BEST_K] = start.k
        for u, v, color in start.edges():
            ladder.best_owner[u, v] = color
    return ladder


def as_word(vertices: Iterable[int]) -> int:
    """A set of vertices as an int64, in which vertex 63 is the sign."""
    return sum(1 << vertex if vertex < 63 else -(1 << 63) for vertex in vertices)


def vertex_sets(coloring: Coloring) -> list[int]:
    return [as_word({end for edge in edges for end in edge}) for edges in coloring.classes()]


def load_sets(ladder: Ladder, sets: list[int]) -> None:
    """Give an empty ladder the vertex sets of a valid colouring, and find their trees again."""
    ladder.packing.sets[: len(sets)] = sets
    ladder.counts[K] = len(sets)
    ladder.counts[FAULTS] = span_all(ladder)


@kernel
def span_all(ladder: Ladder) -> int:
    """Grow every forest as far as it goes, and count the edges still missing."""
    missing = 0
    for c in range(ladder.counts[K]):
        span(ladder.packing, ladder.rng, c)
        missing += missing_edges(ladder.packing, c)
    commit(ladder.packing)
    return missing


@inline_kernel
def record_success(ladder: Ladder) -> bool:
    """Keep the packing if it is valid and the best so far, and say whether it was."""
    counts = ladder.counts
    if counts[FAULTS] or counts[K] <= counts[BEST_K]:
        return False
    counts[BEST_K] = counts[K]
    for u in range(len(ladder.best_owner)):
        for v in range(len(ladder.best_owner)):
            ladder.best_owner[u, v] = ladder.packing.owner[u, v]
    return True


class Climb:
    """The part of a `Search` that reads its ladder."""

    stride = 1

    def __init__(self, ladder: Ladder) -> None:
        self._ladder = ladder

    @property
    def steps(self) -> int:
        return int(self._ladder.counts[STEPS])

    @property
    def best_k(self) -> int:
        return int(self._ladder.counts[BEST_K])

    def best(self) -> Coloring:
        owner = self._ladder.best_owner.tolist()
        edges = combinations(range(len(owner)), 2)
        return complete(len(owner), {(u, v): owner[u][v] for u, v in edges if owner[u][v] != FREE})

    def _curves(self, faults_name: str) -> dict[str, float]:
        k, faults = float(self._ladder.counts[K]), float(self._ladder.counts[FAULTS])
        return {"fitness_best": k - faults, faults_name: faults}
