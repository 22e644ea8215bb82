"""The independent checker. It is plain Python and shares no code with any search."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice
from operator import or_
from typing import assert_never

from kcolor.model.coloring import Coloring
from kcolor.model.indices import Meeting, Shape
from kcolor.model.problem import DEFAULT, Edge, Problem

MAX_LISTED_PAIRS = 10_000  # a large file can have billions of pairs that do not meet


@dataclass(frozen=True)
class Verdict:
    """The faults of a colouring, and its first 10,000 pairs that do not meet.

    Split classes are faults for the connected index alone. Improper classes, which hold two edges that share an end,
    are faults for the achromatic index alone.
    """

    n: int
    k: int
    split_classes: tuple[int, ...]
    unmet_pairs: tuple[tuple[int, int], ...]
    improper_classes: tuple[int, ...] = ()
    problem: Problem = DEFAULT

    @property
    def valid(self) -> bool:
        """Whether the colouring proves that the index of its host is at least k."""
        return not self.split_classes and not self.unmet_pairs and not self.improper_classes

    def __bool__(self) -> bool:
        return self.valid


def verify(coloring: Coloring, *, index: str | None = None) -> Verdict:
    """Check that every two classes share a vertex, and what else the colouring's index asks, or `index` if given."""
    problem = coloring.problem if index is None else replace(coloring.problem, index=index)
    classes = coloring.classes()
    split: tuple[int, ...] = ()
    improper: tuple[int, ...] = ()
    match problem.rules.shape:
        case Shape.CONNECTED:
            split = tuple(color for color, edges in enumerate(classes) if not _is_connected(edges))
        case Shape.MATCHING:
            improper = tuple(color for color, edges in enumerate(classes) if not _is_matching(edges))
        case Shape.ANY:
            pass
        case unknown_shape:
            assert_never(unknown_shape)
    match problem.rules.meeting:
        case Meeting.VERTEX:
            unmet = _unmet_pairs(classes)
        case unknown_meeting:
            assert_never(unknown_meeting)
    return Verdict(coloring.n, len(classes), split, tuple(islice(unmet, MAX_LISTED_PAIRS)), improper, problem)


def _is_matching(edges: list[Edge]) -> bool:
    return len({vertex for edge in edges for vertex in edge}) == 2 * len(edges)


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
