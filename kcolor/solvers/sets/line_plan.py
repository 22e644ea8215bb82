"""Choosing how many classes each line carries, in a model where edges between outside vertices cost nothing.

A *pure* class is a line alone, and uses q of that line's own edges. Any other class is rooted outside the plane, so
each of its q + 1 points needs a parent edge: one of the point's edges to the outside, or an edge of the line that the
pure classes leave over. A plan's *overload* is the number of parent edges that the points cannot supply.
"""

from math import exp
from typing import NamedTuple

import numpy as np

from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, uniform
from kcolor.solvers.sets.forests import Words

Lines = tuple[tuple[int, ...], ...]

# The columns of a plan: a line's classes, the pure ones among them, and the outside edges it asks of each point.
CLASSES, PURE, DEMANDS = range(3)

_MOVES_PER_LINE = 6000
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.5, 0.27
# Each pure class saves an edge, which the overload is slow to notice. No one reward suits every k, so it is drawn.
_LEAST_REWARD, _GREATEST_REWARD = 0.7, 1.4


class Planner(NamedTuple):
    points_on: Words  # [line]: its points
    excess: Words  # [point]: the outside edges asked of it, less those it has
    plan: Words
    best_plan: Words
    former: Words  # the two rows of the plan that a move changes


def new_planner(lines: Lines) -> Planner:
    points_on = np.array(lines, np.int64)
    count, width = len(lines), DEMANDS + len(lines[0])
    plan, best_plan, former = (np.zeros((rows, width), np.int64) for rows in (count, count, 2))
    return Planner(points_on, np.zeros(count, np.int64), plan, best_plan, former)


@kernel
def make_plan(planner: Planner, rng: Rng, k: int, outside: int) -> int:
    """Anneal a plan for k classes and so many outside vertices into `best_plan`, and return its overload."""
    plan, count = planner.plan, len(planner.plan)
    for line in range(count):
        planner.excess[line] = -outside
        for column in range(plan.shape[1]):
            plan[line, column] = 0
    overload = 0
    for line in range(count):
        classes = k // count + (line < k % count)
        overload += _lay(planner, rng, line, classes, classes)
    least, moves = overload + 1, _MOVES_PER_LINE * count
    reward = _LEAST_REWARD + (_GREATEST_REWARD - _LEAST_REWARD) * uniform(rng)
    for move in range(moves):
        if overload < least:
            least = overload
            for line in range(count):
                _copy_row(plan, line, planner.best_plan, line)
            if not least:
                break
        temperature = _FIRST_TEMPERATURE + (_LAST_TEMPERATURE - _FIRST_TEMPERATURE) * move / moves
        overload += _propose(planner, rng, temperature, reward)
    return least


@inline_kernel
def _propose(planner: Planner, rng: Rng, temperature: float, pure_reward: float) -> int:
    """Move a class from one line to another, or lay one line anew. Return the change in the overload."""
    plan, former = planner.plan, planner.former
    source = below(rng, len(plan))
    target = below(rng, len(plan)) if below(rng, 4) and plan[source, CLASSES] else source
    _copy_row(plan, source, former, 0)
    _copy_row(plan, target, former, 1)
    moved, change, pure_gain = int(source != target), 0, 0
    for side in range(1 + moved):
        line = target if side else source
        pure = former[side, PURE] + (0 if below(rng, 4) else 2 * below(rng, 2) - 1)
        change += _lay(planner, rng, line, former[side, CLASSES] + (moved if side else -moved), pure)
        pure_gain += plan[line, PURE] - former[side, PURE]
    cost = change - pure_reward * pure_gain
    if cost <= 0 or uniform(rng) < exp(-cost / temperature):
        return change
    for side in range(1 + moved):
        line = target if side else source
        _charge(planner, line, -1)
        _copy_row(former, side, plan, line)
        _charge(planner, line, 1)
    return 0


@inline_kernel
def _lay(planner: Planner, rng: Rng, line: int, classes: int, pure: int) -> int:
    """Put classes on a line, at most `pure` of them pure, and give each leftover edge to its most loaded point."""
    plan, size = planner.plan, planner.points_on.shape[1]
    change = _charge(planner, line, -1)
    own_edges = (len(plan) - 1) // 2  # its share of all: C(q+1,2) in a plane, and half of its edges in a biplane
    pure = max(0, min(pure, classes, own_edges // (size - 1)))
    plan[line, CLASSES], plan[line, PURE] = classes, pure
    for place in range(size):
        plan[line, DEMANDS + place] = classes - pure
    leftover = own_edges - (size - 1) * pure
    first = below(rng, size)  # breaks ties
    for _ in range(min(leftover, size * (classes - pure))):
        chosen, highest = 0, -(1 << 30)
        for turn in range(first, first + size):
            place = turn - size if turn >= size else turn
            demand = plan[line, DEMANDS + place]
            excess = planner.excess[planner.points_on[line, place]] + demand
            if demand and excess > highest:
                chosen, highest = place, excess
        plan[line, DEMANDS + chosen] -= 1
    return change + _charge(planner, line, 1)


@inline_kernel
def _charge(planner: Planner, line: int, sign: int) -> int:
    """Add a line's demands to its points, or take them off. Return the change in the overload."""
    change = 0
    for place in range(planner.points_on.shape[1]):
        point = planner.points_on[line, place]
        before = planner.excess[point]
        planner.excess[point] += sign * planner.plan[line, DEMANDS + place]
        change += max(0, planner.excess[point]) - max(0, before)
    return change


@inline_kernel
def _copy_row(source: Words, source_row: int, target: Words, target_row: int) -> None:
    for column in range(source.shape[1]):
        target[target_row, column] = source[source_row, column]
