"""From classes that leave some edges spare to a colouring of the whole host, which loses no colour."""

from collections.abc import Mapping, Sequence
from typing import Any

from kcolor.model.coloring import Coloring
from kcolor.model.cycles import Forest
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC, Shape
from kcolor.model.problem import DEFAULT, Edge, Problem


def complete(
    n: int, color_of: Mapping[Edge, int], provenance: Mapping[str, Any] | None = None, problem: Problem = DEFAULT
) -> Coloring:
    """Colour the spare edges so that valid classes stay valid. Edges have u < v, and colours count from 0."""
    edges, colors = problem.edges(n), dict(color_of)
    methods = {
        CONNECTED: _join_classes,
        PSEUDOACHROMATIC: _avoid_classes,
        ACHROMATIC: _avoid_classes,
        ARBORICITY: _avoid_cycles,
    }
    color_spare_edges = problem.rules.choose("completing a colouring", methods)
    color_spare_edges(n, edges, colors)
    return Coloring(n, tuple(colors[edge] for edge in edges), problem=problem, provenance=provenance or {})


def plainest(n: int, problem: Problem) -> Coloring:
    """A valid colouring that takes no search: one colour, or as few as come easily where one is not allowed."""
    part = problem.parts()[0]
    if part.rules.shape in (Shape.CONNECTED, Shape.ANY):
        return Coloring(n, (0,) * part.edge_count(n), problem=part)
    return complete(n, {}, None, part)


def _join_classes(n: int, edges: Sequence[Edge], colors: dict[Edge, int]) -> None:
    """Give each spare edge of a connected host to a class at one of its ends, which keeps that class connected.

    A class at both ends is preferred, so that the vertex sets stay as they are.
    """
    colors_at: list[set[int]] = [set() for _ in range(n)]
    for (u, v), color in colors.items():
        colors_at[u].add(color)
        colors_at[v].add(color)
    if not all(colors_at):
        _reach_every_vertex(set(edges), colors, colors_at)
    for u, v in edges:
        if (u, v) not in colors:
            colors[u, v] = min(colors_at[u] & colors_at[v] or colors_at[u])


def _reach_every_vertex(edges: set[Edge], colors: dict[Edge, int], colors_at: list[set[int]]) -> None:
    """Extend the classes, breadth first, to the vertices that have no colour yet."""
    reached = [vertex for vertex, present in enumerate(colors_at) if present]
    for anchor in reached:  # it grows
        for vertex, present in enumerate(colors_at):
            edge = min(anchor, vertex), max(anchor, vertex)
            if not present and edge in edges:
                colors[edge] = min(colors_at[anchor])
                present.add(colors[edge])
                reached.append(vertex)


def _avoid_classes(n: int, edges: Sequence[Edge], colors: dict[Edge, int]) -> None:
    """Give each spare edge the first colour at neither of its ends. If that is a new one, it meets all the others."""
    colors_at = [0] * n  # a set of colours is a number, with the bit 2^c for the colour c
    for (u, v), color in colors.items():
        colors_at[u] |= 1 << color
        colors_at[v] |= 1 << color
    spare = (edge for edge in edges if edge not in colors)
    for u, v in sorted(spare, key=lambda edge: _round_of(edge, n)):
        taken = colors_at[u] | colors_at[v]
        first = ~taken & (taken + 1)
        colors[u, v] = first.bit_length() - 1
        colors_at[u] |= first
        colors_at[v] |= first


def _avoid_cycles(n: int, edges: Sequence[Edge], colors: dict[Edge, int]) -> None:
    """Give each spare edge to the first forest in which it closes no cycle. A new class has a cycle with all others."""
    forests = [Forest() for _ in range(max(colors.values(), default=-1) + 1)]
    for edge, color in colors.items():
        forests[color].add(edge)
    for edge in edges:
        if edge not in colors:
            color = next((color for color, forest in enumerate(forests) if not forest.closes_cycle(edge)), len(forests))
            if color == len(forests):
                forests.append(Forest())
            forests[color].add(edge)
            colors[edge] = color


def _round_of(edge: Edge, n: int) -> int:
    """The edge's round in a round-robin tournament. In that order, K_n takes no more colours than it must."""
    u, v = edge
    rounds = n - 1 + n % 2
    if v == rounds:  # for an even n, the last vertex plays the one that would rest
        return 2 * u % rounds
    return (u + v) % rounds
