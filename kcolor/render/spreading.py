"""A sparse host spread over a square, so that distances in the picture follow those in the graph.

networkx's layouts of this kind load SciPy, which would cost each worker more than a short search does.
"""

from collections.abc import Sequence
from math import sqrt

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
    """By Floyd and Warshall. Components stand a little further apart than their own vertices do on average."""
    distances = np.where(np.eye(host.n), 0, np.inf)
    for u, v in host.edges:
        distances[u, v] = distances[v, u] = 1
    for middle in range(host.n):
        distances = np.minimum(distances, distances[:, [middle]] + distances[[middle]])
    is_joined = np.isfinite(distances)
    return np.where(is_joined, distances, distances[is_joined].mean() + 2)


def _least_stress(distances: np.ndarray) -> np.ndarray:
    """Stress majorization (Gansner, Koren and North 2004), from classical scaling."""
    n = len(distances)
    centering = np.eye(n) - 1 / n
    values, vectors = np.linalg.eigh(-centering @ distances**2 @ centering / 2)
    points = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))
    points += np.random.default_rng(0).normal(0, 0.01, (n, 2))  # twins would stay on one spot
    weights = 1 / (distances**2 + np.eye(n)) - np.eye(n)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(_STEPS):
        offsets, lengths = _offsets(points)
        points = inverse @ _weighted_sums(weights * distances / lengths, offsets)
    return points


def _filling_square(points: np.ndarray) -> np.ndarray:
    """Turned to have the smallest box, which sets a grid upright, and stretched by up to twice to fill the square."""
    angles = np.radians(np.arange(0, 90, 0.5))
    turns = [
        points @ np.array([[cos, sin], [-sin, cos]]) for cos, sin in zip(np.cos(angles), np.sin(angles), strict=True)
    ]
    turned = min(turns, key=lambda turn: np.ptp(turn, axis=0).prod())
    sides = np.ptp(turned, axis=0)
    middle = turned.min(axis=0) + sides / 2
    return 2 * (turned - middle) / np.maximum(sides, sides.max() / 2)


def _in_reading_order(points: np.ndarray) -> np.ndarray:
    """Mirrored so that the first vertex is towards the top left, and the second to the right of it."""
    points = points * np.where(points[0] > 0, -1, 1)
    across, down = points[1] - points[0]
    if down > across:
        points = points[:, ::-1]
    return points * (1, -1)


def _separated(points: np.ndarray) -> np.ndarray:
    """With the vertices that stand too close pushed apart."""
    room = _room(len(points))
    for _ in range(_STEPS):
        offsets, lengths = _offsets(points)
        pushes = np.maximum(room - lengths, 0) / lengths
        points = np.clip(points + 0.4 * _weighted_sums(pushes, offsets), -1, 1)
    return points


def _weighted_sums(weights: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    return (weights[:, None] @ offsets)[:, 0]


def _offsets(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From each point to each other, and the lengths, which are never 0."""
    offsets = points[:, None] - points
    return offsets, np.maximum(np.hypot(offsets[..., 0], offsets[..., 1]), 1e-9)
