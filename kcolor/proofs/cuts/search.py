"""The method `cuts`: a recursion over families, which tries one set of each shape and never a family twice."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from kcolor.proofs.cuts.counting import Ints
from kcolor.proofs.cuts.packing import spanning_trees
from kcolor.proofs.cuts.venn import MOST_SETS, diagram
from kcolor.proofs.cuts.weights import Relaxation, first_relaxation, relax
from kcolor.proofs.method import Trees

_MOST_DIAGRAMS = 500_000  # about 50 MB; later ones are forgotten


class CutSearch:
    def __init__(self, n: int, k: int) -> None:
        self._n, self._k = n, k
        self.steps, self.finished = 0, False
        self.trees: Trees | None = None
        self.impossible: set[bytes] = set()
        self._path: list[int] = []
        sets = np.arange(2**n)
        by_size = np.concatenate([sets[np.bitwise_count(sets) == size] for size in range(2, n + 1)])
        self._nodes = self._extend(sets[:0], by_size, first_relaxation())

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            if not self.finished:
                self.steps += 1
                self.finished = not next(self._nodes, False) or self.trees is not None

    def path(self) -> list[int]:
        return self._path

    def _extend(self, family: Ints, candidates: Ints, relaxation: Relaxation) -> Iterator[bool]:
        """Try every way to complete the family from the candidates, pausing after each step."""
        n, missing = self._n, self._k - len(family)
        if missing < len(family):  # the cuts seldom miss a short family that has no trees, and this test is slow
            trees = spanning_trees(n, family.tolist())
            if trees is None or not missing:
                self.trees, candidates = trees, candidates[:0]
                yield True
        self._path.append(0)
        cleared: set[int] = set()
        while len(candidates):
            candidates, relaxation = relax(n, family, candidates, missing, relaxation)
            yield True
            options = _ranked(candidates, relaxation)
            barred = [s for s in options if s not in cleared and self._is_impossible(family, s)]
            cleared.update(options)
            if options and not barred:
                barred = options[:1]
                if not self._is_impossible(family, options[0]):  # it may have been cleared long ago
                    meeting = candidates[candidates & options[0] != 0]  # rule C1
                    yield from self._extend(np.append(family, options[0]), meeting, relaxation)
                    self._path[-1] += 1
            for vertices in barred:
                candidates = candidates[~same_shape(n, family, candidates, vertices)]
        self._path.pop()
        if len(family) <= MOST_SETS and len(self.impossible) < _MOST_DIAGRAMS:
            self.impossible.add(diagram(n, family))

    def _is_impossible(self, family: Ints, vertices: int) -> bool:
        """Rule C6, for the new set with a few or nearly all sets of the family."""
        sets = family.tolist()
        sizes = {size for size in (1, 2, len(sets) - 1, len(sets)) if 0 <= size < MOST_SETS}
        parts = (part for size in sorted(sizes) for part in combinations(sets, size))
        return len(sets) < MOST_SETS and any(
            diagram(self._n, np.array([*part, vertices])) in self.impossible for part in parts
        )


def same_shape(n: int, family: Ints, candidates: Ints, vertices: int) -> np.ndarray:
    """Rule C5: which candidates take as many vertices as this set from each region of the family's Venn diagram."""
    regions: dict[tuple[int, ...], int] = defaultdict(int)
    sets = family.tolist()
    for v in range(n):
        regions[tuple(held >> v & 1 for held in sets)] |= 1 << v
    same = np.bitwise_count(candidates) == vertices.bit_count()
    for region in regions.values():
        if region & vertices:
            same &= np.bitwise_count(candidates & region) == (vertices & region).bit_count()
    return same


def _ranked(candidates: Ints, relaxation: Relaxation) -> list[int]:
    """Smallest candidates to branch on: first those that the relaxation uses most and that miss the most others."""
    if not len(candidates):
        return []
    sizes = np.bitwise_count(candidates)
    smallest, small = candidates[sizes == sizes[0]], candidates[sizes <= sizes[0] + 1]
    listed = (relaxation.sets[:, None] == smallest).any(axis=1)
    sets, amounts = relaxation.sets[listed], relaxation.amounts[listed]
    missed = (sets[:, None] & small == 0).sum(axis=1)
    return sets[np.argsort(-(amounts + 0.5) * (missed + 1), kind="stable")].tolist() or [int(smallest[0])]
