"""The two stages of a repair: keep every class with the fewest changes, or else keep the most classes."""

from collections.abc import Sequence

import numpy as np

from kcolor.bounds.counting import smallest_class_bound
from kcolor.model.indices import Meeting, Shape
from kcolor.model.problem import Edge, Problem, components
from kcolor.solvers.repair.classes import FREE, NO_EDGE, RepairRules, Words, faults, new_classes
from kcolor.solvers.repair.walk import FAULTS, MAX_MOVES, Walk, admit, dismiss, mend, new_walk, restore, roll_back

_PATIENCE = 100  # walks in a row that find no repair with fewer changes


def nearest_classes(n: int, problem: Problem, classes: Sequence[list[Edge]], steps: int) -> list[int]:
    """For each edge of the problem, the place in `classes` of its class, or FREE. The classes that remain are valid."""
    by_size = sorted(range(len(classes)), key=lambda c: -len(classes[c]))
    hopeful = sorted(by_size[: smallest_class_bound(n)])  # no index allows more
    own = [classes[c] for c in hopeful]
    whole = _new_walk(n, problem, own)
    for c, edges in enumerate(own):
        admit(whole, c, _numbers(whole, edges))
    order = sorted(range(len(own)), key=lambda c: faults(whole.classes, c))
    colors = _keep_all(whole, steps // 2)
    if colors is None:
        ordered, shape = {c: own[c] for c in order}, problem.rules.shape
        colors = _keep_most(_new_walk(n, problem, own), ordered, shape, steps // 2)
        if _count_classes(colors) < len(star := _star(whole)):
            others = {c: edges for c, edges in ordered.items() if c not in star}
            from_star = _keep_most(_new_walk(n, problem, own), star | others, shape, 0)
            colors = max(colors, from_star, key=_count_classes)
    return [FREE if c == FREE else hopeful[c] for c in colors.tolist()]


def _new_walk(n: int, problem: Problem, classes: Sequence[list[Edge]]) -> Walk:
    shape, cyclic = problem.rules.shape, problem.rules.meeting is not Meeting.VERTEX
    rules = RepairRules(shape is Shape.CONNECTED, shape is Shape.MATCHING, cyclic)
    walk = new_walk(new_classes(n, problem.edges(n), len(classes), rules), np.full(problem.edge_count(n), FREE))
    for c, edges in enumerate(classes):
        walk.original[_numbers(walk, edges)] = c
    return walk


def _keep_all(walk: Walk, steps: int) -> Words | None:
    """Walk from the original colouring again and again, further each time until a walk succeeds."""
    limit = int(walk.classes.steps[0]) + steps
    best, fewest, idle = None, len(walk.original) + 1, 0
    moves = min(8 + int(walk.counts[FAULTS]), MAX_MOVES)
    while walk.classes.steps[0] < limit and fewest > 1 and idle < _PATIENCE:
        if mend(walk, moves, limit) and (changed := restore(walk, limit + steps // 10)) < fewest:
            best, fewest, idle = walk.classes.color.copy(), changed, 0
            moves = min(4 + 2 * changed, MAX_MOVES)
        elif best is None and moves < MAX_MOVES:
            moves = min(moves + moves // 8, MAX_MOVES)
        else:
            idle += 1
        roll_back(walk)
    return best


def _keep_most(walk: Walk, classes: dict[int, list[Edge]], shape: Shape, steps: int) -> Words:
    """Admit in this order the classes that fit once trimmed, then those for which ever longer walks make room."""
    left_out = []
    for c, edges in classes.items():
        admit(walk, c, _numbers(walk, _trimmed(edges, shape)))
        if walk.counts[FAULTS]:
            dismiss(walk, c)
            left_out.append(c)
    start = int(walk.classes.steps[0])
    limit = start + steps * 9 // 10  # the rest is for `restore`
    moves = 8
    while left_out and walk.classes.steps[0] < limit and moves <= MAX_MOVES:
        left_out = [c for c in left_out if not _make_room(walk, c, classes[c], moves, limit)]
        moves *= 2
    restore(walk, start + steps)
    return walk.classes.color


def _make_room(walk: Walk, c: int, edges: list[Edge], moves: int, limit: int) -> bool:
    if walk.classes.steps[0] >= limit:
        return False
    admit(walk, c, _numbers(walk, edges))
    if mend(walk, moves, limit):
        return True
    dismiss(walk, c)
    return False


def _star(walk: Walk) -> dict[int, list[Edge]]:
    """Classes of one edge each, at a vertex of the largest degree. Each colour that is there keeps an edge."""
    rows = walk.classes.edge_between
    hub = int((rows != NO_EDGE).sum(axis=1).argmax())
    colors = {(min(hub, v), max(hub, v)): int(walk.original[e]) for v, e in enumerate(rows[hub]) if e != NO_EDGE}
    star = {c: edge for edge, c in colors.items() if c != FREE}
    absent = [c for c in range(len(walk.classes.first)) if c not in star]
    star.update(zip(absent, sorted(set(colors) - set(star.values())), strict=False))
    return {c: [edge] for c, edge in star.items()}


def _count_classes(colors: Words) -> int:
    return len(set(colors.tolist()) - {FREE})


def _trimmed(edges: list[Edge], shape: Shape) -> list[Edge]:
    """A large part of a class that has the shape."""
    if shape is Shape.ANY:
        return edges
    if shape is Shape.CONNECTED:
        parts = sorted(components(edges), key=len)
        largest = set(parts[-1])
        return [edge for edge in edges if edge[0] in largest]
    most_shared = 0 if shape is Shape.MATCHING else 1  # edges that each bring a new vertex form a forest
    kept, reached = [], set[int]()
    for edge in edges:
        if len(reached.intersection(edge)) <= most_shared:
            kept.append(edge)
            reached.update(edge)
    return kept


def _numbers(walk: Walk, edges: list[Edge]) -> Words:
    ends = np.array(edges)
    return walk.classes.edge_between[ends[:, 0], ends[:, 1]]
