"""Bouchet's colouring, whose classes are perfect matchings on the lines of a plane, and its growth to larger n."""

from collections.abc import Sequence
from itertools import pairwise

from kcolor.geometry.projective import lines, point_count
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Edge, Problem
from kcolor.model.resize import keep_meeting


def bouchet_coloring(q: int, problem: Problem) -> Coloring:
    """A proper and complete colouring of K_n with qn colours, for n = q² + q + 1 and odd q."""
    count = len(lines(q))  # checks q
    if q % 2 == 0:
        raise InputError(f"Bouchet's colouring needs a plane of odd order, whose lines have perfect matchings; got {q}")
    colors = {
        edge: q * number + index
        for number, line in enumerate(lines(q))
        for index, matching in enumerate(_matchings(line, q))
        for edge in matching
    }
    provenance = {"construction": f"perfect matchings on the lines of PG(2,{q}), after Bouchet"}
    return Coloring(count, tuple(colors[edge] for edge in sorted(colors)), problem=problem, provenance=provenance)


def grown_coloring(q: int, n: int, extra: Sequence[int], problem: Problem) -> Coloring:
    """A proper and complete colouring of K_n in which line i of PG(2,q) has q + extra[i] classes, for odd q.

    With h = n − q² − q − 1 ≥ 2 vertices outside the plane, the lines through any point may have h extra classes in all.
    A line's edges are shared among its classes, and a class reaches each point that it lacks by an edge from outside.
    Near-perfect matchings of the outside vertices meet every class that has such edges, and are kept if they pay.
    """
    outside = range(point_count(q), n)
    classes, lacking = list[list[Edge]](), list[tuple[int, int]]()
    for line, more in zip(lines(q), extra, strict=True):
        for matching in _matchings(line, q + more):
            lacking += [(point, len(classes)) for point in line if not any(point in edge for edge in matching)]
            classes.append(matching)
    for (point, color), vertex in _bipartite_edge_colors(lacking).items():
        classes[color].append((point, outside[vertex]))
    rounds = _round_robin(len(outside) + len(outside) % 2) if outside else []
    classes += [[(outside[a], outside[b]) for a, b in pairs if b < len(outside)] for pairs in rounds]
    return keep_meeting(n, classes, problem)


def _round_robin(size: int) -> list[list[Edge]]:
    """The perfect matchings of an even number of vertices. Any size/2 − 1 edges in a row are disjoint."""
    last = size - 1
    pairs = [[(i, last), *(((i - d) % last, (i + d) % last) for d in range(1, size // 2))] for i in range(last)]
    return [[(min(pair), max(pair)) for pair in each] for each in pairs]


def _matchings(line: Sequence[int], count: int) -> list[list[Edge]]:
    """The edges of a line as `count` matchings of nearly one size, of which as few as possible are perfect."""
    edges = [(line[a], line[b]) for pairs in _round_robin(len(line)) for a, b in pairs]
    half = len(line) // 2
    perfect = max(0, len(edges) - count * (half - 1))
    others, rest = count - perfect, len(edges) - perfect * half
    cuts = [half * i for i in range(perfect + 1)] + [perfect * half + rest * (i + 1) // others for i in range(others)]
    return [edges[start:end] for start, end in pairwise(cuts)]


def _bipartite_edge_colors(edges: list[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """König's proper colouring of a bipartite graph's edges (left, right), with no more colours than its top degree."""
    at: dict[tuple[int, int], dict[int, tuple[int, int]]] = {}  # (side, vertex) -> colour -> the other end

    def first_free(end: tuple[int, int]) -> int:
        return min(set(range(len(at.setdefault(end, {})) + 1)) - at[end].keys())

    for left, right in edges:
        start, end = (0, left), (1, right)
        a, b = first_free(start), first_free(end)
        path, color = [end], a  # its edges alternate between a and b, and it cannot reach `start`
        while color in at[path[-1]]:
            path.append(at[path[-1]][color])
            color = a + b - color
        for vertex in path:
            at[vertex] = {{a: b, b: a}.get(each, each): other for each, other in at[vertex].items()}
        at[start][a], at[end][a] = end, start
    return {(left, other[1]): color for (side, left), ends in at.items() if not side for color, other in ends.items()}
