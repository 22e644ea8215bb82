"""A sparse host spread over a square, so that distances in the picture follow those in the graph."""

from collections.abc import Sequence
from math import sqrt

import networkx as nx
import numpy as np

from kcolor.model.problem import Edge, Host
from kcolor.render.scene import Point

_STEPS = 100
_EXPONENTS = (1, 0.7, 0.5)  # of the distances; a low one curls long tails up, and leaves more room for cliques
_BENDS = (0, 0.12, -0.12, 0.24, -0.24, 0.4, -0.4, 0.6, -0.6)


def spread(host: Host) -> tuple[Point, ...]:
    """Of a few layouts, the one whose edges cross least and pass the fewest vertices."""
    distances = _distances(host)
    layouts = []
    for exponent in _EXPONENTS:
        points = _least_stress(distances**exponent)
        points = _separated(_in_reading_order(_filling_square(points)))
        layouts.append(tuple((round(x, 4), round(y, 4)) for x, y in points.tolist()))
    return min(layouts, key=lambda layout: crossings(host, layout) + len(bends(host, layout)))


def crossings(host: Host, points: Sequence[Point]) -> int:
    """The pairs of straight edges that cross."""
    starts, ends = np.array(points)[np.array(host.edges).T]

    def sides(others: np.ndarray) -> np.ndarray:
        """On which side of each edge each of the other points lies."""
        along, towards = (ends - starts)[:, None], others[None] - starts[:, None]
        return along[..., 0] * towards[..., 1] - along[..., 1] * towards[..., 0]

    separates = sides(starts) * sides(ends) < -1e-12
    return int((separates & separates.T).sum()) // 2


def bends(host: Host, points: Sequence[Point]) -> dict[Edge, float]:
    """For each edge that would pass under a vertex, the least bend that clears them all, or else the best."""
    places, wanted = np.array(points), 0.42 * _room(host.n)
    shares = np.linspace(0, 1, 41)[:, None]
    found = {}
    for u, v in host.edges:
        start, end, others = places[u], places[v], np.delete(places, [u, v], axis=0)
        left = np.array([start[1] - end[1], end[0] - start[0]])
        clearances = {}
        for bend in _BENDS:
            trace = start + shares * (end - start) + 2 * shares * (1 - shares) * bend * left
            if np.abs(trace).max() <= 1.05:
                clearances[bend] = np.linalg.norm(trace[:, None] - others, axis=2).min(initial=wanted)
            if clearances.get(bend) == wanted:
                break
        if best := max(clearances, key=clearances.__getitem__):
            found[u, v] = best
    return found


def _room(n: int) -> float:
    """The distance that vertices should keep."""
    return min(0.3, 1.25 / sqrt(n))


def _distances(host: Host) -> np.ndarray:
    """The distance between every two vertices. Components stand a little further apart than the average within them."""
    graph = nx.empty_graph(host.n)
    graph.add_edges_from(host.edges)
    distances = nx.floyd_warshall_numpy(graph)
    is_joined = np.isfinite(distances)
    return np.where(is_joined, distances, distances[is_joined].mean() + 2)


def _least_stress(distances: np.ndarray) -> np.ndarray:
    """Kamada and Kawai's points for these distances. From a spectral layout, a grid does not come out twisted."""
    n = len(distances)
    graph = nx.from_numpy_array(1 / (distances + np.eye(n)) ** 2 - np.eye(n))
    start = np.array(list(nx.spectral_layout(graph, scale=distances.max() / 2).values()))
    start += np.random.default_rng(0).normal(0, 0.01, (n, 2))  # twins would stay on one spot
    lengths = {vertex: dict(enumerate(row)) for vertex, row in enumerate(distances)}
    return np.array(list(nx.kamada_kawai_layout(graph, dist=lengths, pos=dict(enumerate(start))).values()))


def _filling_square(points: np.ndarray) -> np.ndarray:
    """The points, turned to the smallest box, which sets a grid upright, and stretched up to twice to fill a square."""
    angles = np.radians(np.arange(0, 90, 0.5))
    turns = [
        points @ np.array([[cos, sin], [-sin, cos]]) for cos, sin in zip(np.cos(angles), np.sin(angles), strict=True)
    ]
    turned = min(turns, key=lambda turn: np.ptp(turn, axis=0).prod())
    sides = np.ptp(turned, axis=0)
    middle = turned.min(axis=0) + sides / 2
    return 2 * (turned - middle) / np.maximum(sides, sides.max() / 2)


def _in_reading_order(points: np.ndarray) -> np.ndarray:
    """The points, mirrored so that the first vertex is towards the top left, and the second to the right of it."""
    points = points * np.where(points[0] > 0, -1, 1)
    across, down = points[1] - points[0]
    if down > across:
        points = points[:, ::-1]
    return points * (1, -1)


def _separated(points: np.ndarray) -> np.ndarray:
    """The points, with those that stand too close pushed apart."""
    room = _room(len(points))
    for _ in range(_STEPS):
        offsets = points[:, None] - points
        lengths = np.maximum(np.hypot(offsets[..., 0], offsets[..., 1]), 1e-9)
        pushes = np.maximum(room - lengths, 0) / lengths
        points = np.clip(points + 0.4 * (pushes[:, None] @ offsets)[:, 0], -1, 1)
    return points
