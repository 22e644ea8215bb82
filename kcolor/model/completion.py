"""From classes that leave some edges spare to a colouring of the whole host, which loses no colour."""

from collections.abc import Mapping, Sequence
from typing import Any

from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Edge, Problem


def complete(
    n: int, color_of: Mapping[Edge, int], provenance: Mapping[str, Any] | None = None, problem: Problem = DEFAULT
) -> Coloring:
    """Colour the spare edges so that valid classes stay valid. Edges have u < v, and colours count from 0."""
    edges, colors = problem.edges(n), dict(color_of)
    (_join_classes if problem.is_connected else _avoid_classes)(n, edges, colors)
    return Coloring(n, tuple(colors[edge] for edge in edges), problem=problem, provenance=provenance or {})


def plainest(n: int, problem: Problem) -> Coloring:
    """A valid colouring that takes no search: one colour, or as few as come easily if it must be proper."""
    part = problem.parts()[0]
    return complete(n, {}, None, part) if part.is_proper else Coloring(n, (0,) * part.edge_count(n), problem=part)


def _join_classes(n: int, edges: Sequence[Edge], colors: dict[Edge, int]) -> None:
    """Give each spare edge of a connected host to a class at one of its ends, which keeps that class connected.

    A class at both ends is preferred, so that the vertex sets stay as they are.
    """
    colors_at: list[set[int]] = [set() for _ in range(n)]
    for (u, v), color in colors.items():
        colors_at[u].add(color)
        colors_at[v].add(color)
    reached, joined = [vertex for vertex in range(n) if colors_at[vertex]], set(edges) if not all(colors_at) else ()
    for anchor in reached if joined else ():  # it grows
        for vertex in range(n):
            if not colors_at[vertex] and (edge := (min(anchor, vertex), max(anchor, vertex))) in joined:
                color = colors[edge] = min(colors_at[anchor])
                colors_at[vertex].add(color)
                reached.append(vertex)
    for u, v in edges:
        if (u, v) not in colors:
            colors[u, v] = min(colors_at[u] & colors_at[v] or colors_at[u])


def _avoid_classes(n: int, edges: Sequence[Edge], colors: dict[Edge, int]) -> None:
    """Give each spare edge the first colour at neither of its ends. If that is a new one, it meets all the others."""
    colors_at = [0] * n  # a set of colours is a number, with the bit 2^c for the colour c
    for (u, v), color in colors.items():
        colors_at[u] |= 1 << color
        colors_at[v] |= 1 << color
    rounds = n - 1 + n % 2  # in the order of a round-robin tournament, K_n takes no more colours than it must
    spare = (edge for edge in edges if edge not in colors)
    for u, v in sorted(spare, key=lambda edge: (2 * edge[0] if edge[1] == rounds else sum(edge)) % rounds):
        taken = colors_at[u] | colors_at[v]
        first = ~taken & (taken + 1)
        colors[u, v] = first.bit_length() - 1
        colors_at[u] |= first
        colors_at[v] |= first
