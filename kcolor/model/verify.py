"""The independent checker. It is plain Python and shares no code with any search."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import or_

from kcolor.model.coloring import Coloring, Edge

MAX_LISTED_PAIRS = 10_000  # a large file can have billions of pairs that do not meet


@dataclass(frozen=True)
class Verdict:
    """The faults of a colouring: all its disconnected classes, and its first 10,000 pairs that do not meet."""

    n: int
    k: int
    split_classes: tuple[int, ...]
    unmet_pairs: tuple[tuple[int, int], ...]

    @property
    def valid(self) -> bool:
        """Whether the colouring is connected and complete, and so proves ψ_c(n) ≥ k."""
        return not self.split_classes and not self.unmet_pairs

    def __bool__(self) -> bool:
        return self.valid


def verify(coloring: Coloring) -> Verdict:
    """Check that every colour class is connected and that every two classes share a vertex."""
    classes = coloring.classes()
    split = tuple(color for color, edges in enumerate(classes) if not _is_connected(edges))
    unmet = tuple(islice(_unmet_pairs(classes), MAX_LISTED_PAIRS))
    return Verdict(coloring.n, len(classes), split, unmet)


def _is_connected(edges: list[Edge]) -> bool:
    neighbors = defaultdict(list)
    for u, v in edges:
        neighbors[u].append(v)
        neighbors[v].append(u)
    waiting = [edges[0][0]]
    reached = set(waiting)
    while waiting:
        for vertex in neighbors[waiting.pop()]:
            if vertex not in reached:
                reached.add(vertex)
                waiting.append(vertex)
    return len(reached) == len(neighbors)


def _unmet_pairs(classes: list[list[Edge]]) -> Iterator[tuple[int, int]]:
    vertex_sets = [{vertex for edge in edges for vertex in edge} for edges in classes]
    colors_at: dict[int, int] = defaultdict(int)  # a set of colours is a number, with the bit 2^c for the colour c
    for color, vertices in enumerate(vertex_sets):
        for vertex in vertices:
            colors_at[vertex] |= 1 << color
    for color, vertices in enumerate(vertex_sets):
        met = reduce(or_, (colors_at[vertex] for vertex in vertices))
        if met.bit_count() < len(classes):
            yield from ((color, other) for other in range(color + 1, len(classes)) if not met >> other & 1)
