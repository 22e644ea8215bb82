"""Classes of edges that may have faults, and what recolouring an edge does to their number.

A free edge is in no class. A class that is not active has no edge, and need not meet the others.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.model.problem import Edge

Words = NDArray[np.int64]

FREE: Any = np.int64(-1)  # as a colour. For a plain int, numba would compile each kernel that takes it once more
NO_EDGE = -1


class RepairRules(NamedTuple):
    connected: bool  # each class is connected
    matching: bool  # each class is a matching
    cyclic: bool  # each class is a forest, and every two hold a cycle


class Classes(NamedTuple):
    """The classes of a repair, with their faults. A set of colours is a row of words."""

    rules: RepairRules
    ends: Words  # [e]
    edge_between: Words  # [u, v]
    color: Words  # [e]
    first: Words  # [c]: the start of a doubly linked list of its edges
    following: Words  # [e]
    preceding: Words  # [e]
    degree: NDArray[np.int16]  # [c, v]
    colors_at: Words  # [v]: a set of colours
    active: Words  # a set of colours
    met: Words  # the colours that the class last given to `unmet` meets
    seen: Words  # room for a set of colours
    members: Words  # the vertices that `survey` last found
    leader: Words  # [v]: a union-find on those vertices, and −1 elsewhere
    member_count: Words  # [0]
    steps: Words  # [0]: the work so far, in edges looked at


def new_classes(n: int, edges: Sequence[Edge], k: int, rules: RepairRules) -> Classes:
    """Classes of which none is active, so that every edge is free."""
    ends, words = np.array(edges, np.int64), k // 64 + 1
    edge_between = np.full((n, n), NO_EDGE, np.int64)
    edge_between[ends[:, 0], ends[:, 1]] = edge_between[ends[:, 1], ends[:, 0]] = np.arange(len(edges))
    return Classes(
        rules=rules,
        ends=ends,
        edge_between=edge_between,
        color=np.full(len(edges), FREE, np.int64),
        first=np.full(k, NO_EDGE, np.int64),
        following=np.zeros(len(edges), np.int64),
        preceding=np.zeros(len(edges), np.int64),
        degree=np.zeros((k, n), np.int16),
        colors_at=np.zeros((n, words), np.int64),
        active=np.zeros(words, np.int64),
        met=np.zeros(words, np.int64),
        seen=np.zeros(words, np.int64),
        members=np.zeros(n, np.int64),
        leader=np.full(n, -1, np.int64),
        member_count=np.zeros(1, np.int64),
        steps=np.zeros(1, np.int64),
    )


@kernel
def paint(classes: Classes, e: int, new: int) -> None:
    """Give an edge another colour, or none."""
    old, following, preceding = classes.color[e], classes.following, classes.preceding
    if old != FREE:
        if preceding[e] == NO_EDGE:
            classes.first[old] = following[e]
        else:
            following[preceding[e]] = following[e]
        if following[e] != NO_EDGE:
            preceding[following[e]] = preceding[e]
        _count_ends(classes, e, old, -1)
    if new != FREE:
        following[e], preceding[e] = classes.first[new], NO_EDGE
        if following[e] != NO_EDGE:
            preceding[following[e]] = e
        classes.first[new] = e
        _count_ends(classes, e, new, 1)
    classes.color[e] = new


@kernel
def paint_and_count(classes: Classes, e: int, new: int) -> int:
    """Paint an edge, and return the rise in the number of faults."""
    rise = 0
    for c, becomes in ((classes.color[e], FREE), (new, new)):
        if c != FREE:
            rise -= faults(classes, c)
            paint(classes, e, becomes)
            rise += faults(classes, c)
    return rise


@kernel
def faults(classes: Classes, c: int) -> int:
    """The faults of a class: those of its shape, and the classes that it does not meet."""
    return shape_faults(classes, c) + unmet(classes, c)


@kernel
def shape_faults(classes: Classes, c: int) -> int:
    """The parts too many, the edges too many at a vertex, or the cycles; 1 for a class without edges."""
    edges, joins = survey(classes, c, c)
    vertices = classes.member_count[0]
    if not edges:
        return 1
    if classes.rules.connected:
        return vertices - joins - 1
    if classes.rules.matching:
        return 2 * edges - vertices
    return edges - joins if classes.rules.cyclic else 0


@kernel
def unmet(classes: Classes, c: int) -> int:
    """How many active classes c does not meet. It must come straight after `shape_faults` of c."""
    met, seen, words = classes.met, classes.seen, len(classes.met)
    for word in range(words):
        met[word] = seen[word] = 0
    for member in range(classes.member_count[0]):
        there = classes.colors_at[classes.members[member]]
        for word in range(words):
            met[word] |= there[word] & seen[word] if classes.rules.cyclic else there[word]
            seen[word] |= there[word]
    classes.steps[0] += classes.member_count[0] * words // 16
    for word in range(words if classes.rules.cyclic else 0):
        others = met[word]  # they share two vertices with c
        while others:
            edges, joins = survey(classes, c, 64 * word + lowest(others))
            if edges == joins:
                met[word] &= ~bit(lowest(others))
            others = without_lowest(others)
    met[c >> 6] |= bit(c & 63)
    missed = 0
    for word in range(words):
        missed += popcount(classes.active[word] & ~met[word])
    return missed


@kernel
def survey(classes: Classes, c: int, d: int) -> tuple[int, int]:
    """Find the vertices and parts of the union of two classes, or of one. Returns its edges, and those of a forest."""
    leader, members = classes.leader, classes.members
    for member in range(classes.member_count[0]):
        leader[members[member]] = -1
    edges = joins = vertices = 0
    for e in (classes.first[c], classes.first[d] if d != c else NO_EDGE):
        while e != NO_EDGE:
            for v in (classes.ends[e, 0], classes.ends[e, 1]):
                if leader[v] < 0:
                    leader[v] = members[vertices] = v
                    vertices += 1
            one, other = part_of(classes, classes.ends[e, 0]), part_of(classes, classes.ends[e, 1])
            leader[one] = other
            edges, joins, e = edges + 1, joins + (one != other), classes.following[e]
    classes.member_count[0] = vertices
    classes.steps[0] += edges + 1
    return edges, joins


@inline_kernel
def part_of(classes: Classes, v: int) -> int:
    """The vertex that stands for the part of v, as of the last `survey`."""
    leader = classes.leader
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


@inline_kernel
def _count_ends(classes: Classes, e: int, c: int, change: int) -> None:
    for v in (classes.ends[e, 0], classes.ends[e, 1]):
        was_there = classes.degree[c, v] > 0
        classes.degree[c, v] += change
        if was_there != (classes.degree[c, v] > 0):
            classes.colors_at[v, c >> 6] ^= bit(c & 63)
