"""The independent checker. It is plain Python and shares no code with any search."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations, islice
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
    are faults for the achromatic index alone. Cyclic classes are faults for the arboricity alone, and there two classes
    meet if they hold a cycle together.
    """

    n: int
    k: int
    split_classes: tuple[int, ...]
    unmet_pairs: tuple[tuple[int, int], ...]
    improper_classes: tuple[int, ...] = ()
    problem: Problem = DEFAULT
    cyclic_classes: tuple[int, ...] = ()

    @property
    def valid(self) -> bool:
        """Whether the colouring proves that the index of its host is at least k."""
        return not (self.split_classes or self.improper_classes or self.cyclic_classes or self.unmet_pairs)

    def __bool__(self) -> bool:
        return self.valid


def verify(coloring: Coloring, *, index: str | None = None) -> Verdict:
    """Check what the colouring's index asks, or `index` if given, of each class and of every two."""
    problem = coloring.problem if index is None else replace(coloring.problem, index=index)
    classes = coloring.classes()
    split: tuple[int, ...] = ()
    improper: tuple[int, ...] = ()
    cyclic: tuple[int, ...] = ()
    match problem.rules.shape:
        case Shape.CONNECTED:
            split = tuple(color for color, edges in enumerate(classes) if not _is_connected(edges))
        case Shape.MATCHING:
            improper = tuple(color for color, edges in enumerate(classes) if not _is_matching(edges))
        case Shape.FOREST:
            cyclic = tuple(color for color, edges in enumerate(classes) if _has_cycle(edges))
        case Shape.ANY:
            pass
        case unknown_shape:
            assert_never(unknown_shape)
    match problem.rules.meeting:
        case Meeting.VERTEX:
            unmet = _unmet_pairs(classes)
        case Meeting.CYCLE:
            unmet = _pairs_without_cycle(classes)
        case unknown_meeting:
            assert_never(unknown_meeting)
    return Verdict(coloring.n, len(classes), split, tuple(islice(unmet, MAX_LISTED_PAIRS)), improper, problem, cyclic)


def _is_matching(edges: list[Edge]) -> bool:
    return len({vertex for edge in edges for vertex in edge}) == 2 * len(edges)


def _is_connected(edges: list[Edge]) -> bool:
    return _first_part(edges) == {vertex for edge in edges for vertex in edge}


def _first_part(edges: list[Edge]) -> set[int]:
    """The vertices that the first edge is connected to."""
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
    return reached


def _has_cycle(edges: list[Edge]) -> bool:
    """Whether the edges hold a cycle: trees are joined until both ends of an edge lie in the same one."""
    parent: dict[int, int] = {}

    def root(vertex: int) -> int:
        while vertex in parent:
            parent[vertex] = parent.get(parent[vertex], parent[vertex])  # which keeps the way short
            vertex = parent[vertex]
        return vertex

    for u, v in edges:
        if root(u) == root(v):
            return True
        parent[root(u)] = root(v)
    return False


def _pairs_without_cycle(classes: list[list[Edge]]) -> Iterator[tuple[int, int]]:
    """The pairs of classes that hold no cycle together.

    Two connected parts that share two vertices hold a cycle, which spares most pairs the full test.
    """
    forests = [color for color, edges in enumerate(classes) if not _has_cycle(edges)]
    parts = {color: sum(1 << vertex for vertex in _first_part(classes[color])) for color in forests}
    for first, second in combinations(forests, 2):
        if (parts[first] & parts[second]).bit_count() < 2 and not _has_cycle(classes[first] + classes[second]):
            yield first, second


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
