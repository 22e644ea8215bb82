"""Edge-disjoint spanning trees by matroid partition: each edge in turn enters along a shortest chain of exchanges."""

from collections import deque
from collections.abc import Sequence
from itertools import combinations

from kcolor.model.coloring import Edge
from kcolor.proofs.method import Trees


def partition_edges(n: int, family: Sequence[int]) -> Trees | None:
    """A spanning tree for each vertex set, no two with a common edge; None if there are none."""
    forests: Trees = [[] for _ in family]
    for edge in combinations(range(n), 2):
        _insert(edge, family, forests)
    spanning = all(len(forest) == vertices.bit_count() - 1 for vertices, forest in zip(family, forests, strict=True))
    return forests if spanning else None


def _insert(new: Edge, family: Sequence[int], forests: Trees) -> None:
    pushed_by: dict[Edge, tuple[Edge, int]] = {}  # the edge that would take this one's place, and in which forest
    queue = deque([new])
    while queue:
        u, v = edge = queue.popleft()
        for index, (vertices, forest) in enumerate(zip(family, forests, strict=True)):
            if not vertices >> u & vertices >> v & 1 or edge in forest:
                continue
            cycle = _path(forest, u, v)
            if cycle is None:
                forest.append(edge)
                while edge != new:
                    pusher, home = pushed_by[edge]
                    forests[home][forests[home].index(edge)] = edge = pusher
                return
            for other in cycle:
                if other not in pushed_by:
                    pushed_by[other] = edge, index
                    queue.append(other)


def _path(forest: list[Edge], start: int, end: int) -> list[Edge] | None:
    if start == end:
        return []
    for edge in forest:
        if start in edge:
            rest = _path([other for other in forest if other != edge], sum(edge) - start, end)
            if rest is not None:
                return [edge, *rest]
    return None
