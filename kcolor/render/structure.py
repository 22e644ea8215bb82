"""The counts behind the paper's remarks on structure: how large the classes are, and how often they meet."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations
from math import comb, sqrt

from kcolor.model.coloring import Coloring


@dataclass(frozen=True)
class Structure:
    sizes: dict[int, int]  # edges in a class -> classes of that size
    meetings: dict[int, int]  # vertices that two classes share -> such pairs
    vertex_sets: int  # different ones; in Theorem 5.2's colouring ⌈q/2⌉ classes share each line
    theorem_size: float  # Theorem 5.1's estimate is C(n,2) divided by this size


def structure_of(coloring: Coloring) -> Structure:
    classes = coloring.classes()
    vertex_sets = [frozenset(vertex for edge in edges for vertex in edge) for edges in classes]
    colors_at = [[color for color, held in enumerate(vertex_sets) if vertex in held] for vertex in range(coloring.n)]
    shared = Counter(pair for colors in colors_at for pair in combinations(colors, 2))
    meetings = Counter(shared.values()) + Counter({0: comb(coloring.k, 2) - len(shared)})
    return Structure(
        sizes=dict(sorted(Counter(map(len, classes)).items())),
        meetings=dict(sorted(meetings.items())),
        vertex_sets=len(set(vertex_sets)),
        theorem_size=(sqrt(4 * coloring.n - 3) - 1) / 2,
    )
