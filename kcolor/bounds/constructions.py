"""Lower bounds by construction: the colourings that a plane gives when vertices are added to it.

The pencil construction adds q classes to Theorem 5.2's colouring for each vertex outside the plane;
docs/results/proofs.md proves it, under the same names. In Bouchet's, the classes are perfect matchings on the lines.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from kcolor.bounds.projective import ORDERS, lines, plane_lower, plane_paths, point_count
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.problem import Edge, Problem
from kcolor.model.resize import keep_meeting


class Pencils(NamedTuple):
    """A plane of order q, and h vertices outside it. h is 0, or a sum of q's and (q + 1)'s that is at least 2q − 1."""

    q: int
    h: int

    @property
    def n(self) -> int:
        return point_count(self.q) + self.h

    @property
    def k(self) -> int:
        return plane_lower(self.q) + self.q * self.h + self.axis_trees

    @property
    def axis_trees(self) -> int:
        blocks, rest = divmod(self.h, self.q + 1)
        return blocks if blocks >= 2 and not rest else 0


def is_admissible(q: int, h: int) -> bool:
    """Whether the construction takes h outside vertices."""
    return h == 0 or (h >= 2 * q - 1 and h % q <= h // q)


def best_pencils(n: int) -> Pencils:
    """The construction on at most n ≥ 7 vertices with the most colours, counting one more for each vertex left over."""
    # The 2q largest h include 0, or the last multiples of q and q + 1. A smaller h has fewer colours.
    options = (Pencils(q, h) for q in ORDERS for h in range(n - point_count(q) + 1)[-2 * q :] if is_admissible(q, h))
    return max(options, key=lambda pencils: (pencils.k - pencils.n, pencils.n))


def pencil_coloring(pencils: Pencils) -> Coloring:
    """The colouring of K_(pencils.n) with pencils.k colours."""
    color_of = {(min(edge), max(edge)): color for color, tree in enumerate(pencil_trees(pencils)) for edge in tree}
    construction = f"pencils of PG(2,{pencils.q}) with {pencils.h} outside vertices"
    return complete(pencils.n, color_of, provenance={"construction": construction})


def pencil_trees(pencils: Pencils) -> Iterator[list[Edge]]:
    """Edge-disjoint trees, each of which holds all the points of a line."""
    q, h = pencils
    axis, *others = lines(q)
    through = {point: [line for line in others if point in line] for point in axis}
    centers = [point for length in _block_lengths(q, h) for point in axis[:length]]

    def outside(x: int) -> int:
        return point_count(q) + x % h

    yield from plane_paths(q)
    for x, center in enumerate(centers):
        for j, line in enumerate(through[center]):
            star = [(outside(x), point) for point in line if point != center]
            link = [(outside(x), outside(x + j))] if j else []
            yield [*star, *link, (outside(x + j), center)]
    for block in range(pencils.axis_trees):
        path = [block * (q + 1) + j * q for j in range(q + 1)]
        yield [*pairwise(map(outside, path)), *((outside(x), centers[(x + 1) % h]) for x in path)]


def _block_lengths(q: int, h: int) -> list[int]:
    """h as a sum of q's and (q + 1)'s, without a q if that can be."""
    long_blocks = h % q if h % (q + 1) else h // (q + 1)
    return [q + 1] * long_blocks + [q] * ((h - long_blocks * (q + 1)) // q)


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
