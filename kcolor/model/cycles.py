"""Cycles in a set of edges, for completing and drawing colourings. The verifier has a test of its own."""

from collections.abc import Iterable

from kcolor.model.problem import Edge


class Forest:
    """Edges without a cycle, added one at a time."""

    def __init__(self) -> None:
        self._neighbors: dict[int, list[int]] = {}
        self._tree_of: dict[int, set[int]] = {}

    def closes_cycle(self, edge: Edge) -> bool:
        u, v = edge
        return v in self._tree_of.get(u, ())

    def add(self, edge: Edge) -> None:
        """Add an edge, which must close no cycle."""
        u, v = edge
        self._neighbors.setdefault(u, []).append(v)
        self._neighbors.setdefault(v, []).append(u)
        small, large = sorted((self._tree_of.setdefault(u, {u}), self._tree_of.setdefault(v, {v})), key=len)
        large |= small
        self._tree_of.update(dict.fromkeys(small, large))

    def path(self, first: int, last: int) -> list[Edge]:
        """The edges between two vertices of one tree."""
        towards_last = {last: last}
        reached = [last]
        for vertex in reached:  # it grows
            beyond = [neighbor for neighbor in self._neighbors[vertex] if neighbor not in towards_last]
            towards_last.update(dict.fromkeys(beyond, vertex))
            reached += beyond
        edges = []
        while first != last:
            following = towards_last[first]
            edges.append((min(first, following), max(first, following)))
            first = following
        return edges


def find_cycle(edges: Iterable[Edge]) -> list[Edge]:
    """The edges of one cycle, in order round it; none if the edges form a forest."""
    forest = Forest()
    for edge in edges:
        if forest.closes_cycle(edge):
            return [*forest.path(*edge), edge]
        forest.add(edge)
    return []
