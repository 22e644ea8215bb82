"""Bouchet's colouring of a plane, grown or shrunk to K_n, as the start of a search."""

import numpy as np
from numpy.typing import NDArray

from kcolor.bounds.constructions import bouchet_coloring, grown_coloring
from kcolor.bounds.projective import lines, point_count
from kcolor.kernel.jit import kernel
from kcolor.kernel.rng import Rng, below, uniform
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.model.resize import without_vertex

Words = NDArray[np.int64]

_ARC_STEPS = 3_000_000
_GIVE_UP_ODDS = 0.02


def plane_start(q: int, n: int, problem: Problem, rng: Rng) -> Coloring:
    outside = n - point_count(q)
    if outside < 0:
        coloring = bouchet_coloring(q, problem)
        while coloring.n > n:
            coloring = without_vertex(coloring, below(rng, coloring.n))
        return coloring
    # If every line has `least` extra classes, they take (q + 1)·least of each point's edges to the outside.
    most = outside // (q + 1)
    choices = [least + extra_classes(q, outside - (q + 1) * least, rng) for least in {max(0, most - 1), most}]
    if outside == 1:  # a matching has at most one edge at the outside vertex, and would need two
        choices = [0 * choices[0]]
    return max((grown_coloring(q, n, extra.tolist(), problem) for extra in choices), key=lambda coloring: coloring.k)


def extra_classes(q: int, room: int, rng: Rng) -> Words:
    """A number for each line, with a large sum, so that the lines through any point have at most `room` in all."""
    current, load, best = np.zeros((3, point_count(q)), np.int64)
    _anneal_lines(np.array(lines(q), np.int64), room, rng, current, load, best)
    return best


@kernel
def _anneal_lines(points: Words, room: int, rng: Rng, current: Words, load: Words, best: Words) -> None:
    """Raise a line where there is room, mostly in exchange for another. Now and then, lower one for nothing."""
    total = most = 0
    for _ in range(_ARC_STEPS):
        raised, lowered = below(rng, len(points)), below(rng, len(points))
        if _fits(points[raised], load, room):
            total += _add(points, current, load, raised, 1)
        elif current[lowered]:
            total += _add(points, current, load, lowered, -1)
            if _fits(points[raised], load, room):
                total += _add(points, current, load, raised, 1)
            elif uniform(rng) >= _GIVE_UP_ODDS:
                total += _add(points, current, load, lowered, 1)
        if total > most:
            most = total
            for line in range(len(points)):
                best[line] = current[line]


@kernel
def _fits(line: Words, load: Words, room: int) -> bool:
    full = 0
    for point in line:
        full += load[point] >= room
    return not full


@kernel
def _add(points: Words, current: Words, load: Words, line: int, count: int) -> int:
    current[line] += count
    for point in points[line]:
        load[point] += count
    return count
