"""Where the vertices of a drawing stand, and how its edges run between them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import permutations

from kcolor.model.problem import Edge, Host
from kcolor.render.scene import Point

LETTER = 0.62  # a letter's width, as a share of the font's size
SHORT_NAME = 3  # the letters of a name that fits beside or within its vertex
NAME_FONT = 0.05  # of longer names in a drawing that is spread out, as a share of its radius

_MAX_STRAIGHT_N = 13
_MAX_SPARSE_DENSITY = 0.45  # the share of pairs that are edges; above it a circle shows a host as well as anything
_MAX_SPARSE_DEGREE = 8  # on average


@dataclass(frozen=True)
class Placement:
    """Points within [−1, 1]², with y upwards.

    An edge is a quadratic Bézier curve. On a circle, `edge_pulls` gives its control point. Elsewhere that lies to the
    left of the chord's midpoint, by the edge's entry in `bends` times the chord's length.
    """

    points: tuple[Point, ...]
    is_circle: bool = True
    bends: Mapping[Edge, float] = field(default_factory=dict)

    @property
    def spacing(self) -> float:
        """The least distance between two vertices."""
        return min(math.dist(point, other) for index, point in enumerate(self.points) for other in self.points[:index])

    def has_room_for(self, names: Sequence[str], font: float) -> bool:
        """Whether each name can stand below its vertex, clear of the other names and vertices."""
        for ((x, y), name), ((other_x, other_y), other) in permutations(zip(self.points, names, strict=True), 2):
            across, below = abs(x - other_x) / font - LETTER * len(name) / 2, (y - other_y) / font
            hides_vertex = across < 0.5 and 0 < below < 2.2
            if hides_vertex or (across < LETTER * len(other) / 2 + 0.3 and abs(below) < 1.3):
                return False
        return True

    def control(self, u: int, v: int) -> Point | None:
        """The control point of the edge with u < v; None if it is straight."""
        (ux, uy), (vx, vy) = self.points[u], self.points[v]
        x, y = (ux + vx) / 2, (uy + vy) / 2
        if self.is_circle:
            pull = edge_pulls(len(self.points))[v - u]
            return None if pull == 1 else (pull * x, pull * y)
        bend = self.bends.get((u, v))
        return (x - bend * (vy - uy), y + bend * (vx - ux)) if bend else None


def placement_with_names(names: Sequence[str], host: Host | None) -> Placement:
    """`placement_of`, or a circle, around which names never collide, if long ones have no room in that."""
    placement = placement_of(len(names), host)
    if placement.is_circle or max(map(len, names)) <= SHORT_NAME or placement.has_room_for(names, NAME_FONT):
        return placement
    return placement_of(len(names), None)


@lru_cache(maxsize=16)
def placement_of(n: int, host: Host | None) -> Placement:
    """A circle, unless the host is sparse and has fewer crossings when it is spread out by its own distances."""
    circle = Placement(tuple(circle_positions(n)))
    if host is None or len(host.edges) > min(_MAX_SPARSE_DENSITY * math.comb(n, 2), _MAX_SPARSE_DEGREE * n / 2):
        return circle
    from kcolor.render import spreading  # the viewer of K_n does without numpy

    points = spreading.spread(host)
    if spreading.crossings(host, points) >= spreading.crossings(host, circle.points):
        return circle
    return Placement(points, is_circle=False, bends=spreading.bends(host, points))


def circle_positions(n: int) -> list[Point]:
    """Points of the unit circle, clockwise from the top."""
    return [(math.sin(math.tau * vertex / n), math.cos(math.tau * vertex / n)) for vertex in range(n)]


@cache
def edge_pulls(n: int) -> tuple[float, ...]:
    """How the edge from u to v bends on a circle, by |u − v|.

    With many vertices, a short chord would pass under those between its ends. So the control point is the chord's
    midpoint times this factor, about the circle's centre. A factor of 1 is straight.
    """
    if n <= _MAX_STRAIGHT_N:
        return (1,) * n
    steepest = math.radians(min(60, n + 5))  # the angle between the shortest chords and their curves
    angles = [math.pi * min(gap, n - gap) / n for gap in range(n)]
    return tuple(round(1 - math.tan(angle) * math.tan(steepest * (1 - 2 * angle / math.pi)), 4) for angle in angles)


def crowding(n: int, host: Host | None) -> float:
    """The order of a complete graph with about as many edges. Lines get thinner as it grows."""
    return n if host is None else min(n, math.sqrt(2 * len(host.edges)))
