"""The pencil construction: Theorem 5.2's colouring of a plane, with q more classes for each vertex outside it.

docs/results/proofs.md proves it, under the same names.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from kcolor.geometry.projective import ORDERS, lines, plane_lower, plane_paths, point_count
from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.problem import Edge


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
