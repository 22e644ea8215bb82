"""From classes that leave some edges spare to a colouring of all of K_n."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from kcolor.model.coloring import Coloring, Edge


def complete(n: int, color_of: Mapping[Edge, int], provenance: Mapping[str, Any] | None = None) -> Coloring:
    """Give each spare edge to a class at one of its ends, which keeps that class connected.

    A class at both ends is preferred, so that the vertex sets stay as they are. Edges are (u, v) with u < v.
    """
    colors = dict(color_of)
    colors_at: list[set[int]] = [set() for _ in range(n)]
    for (u, v), color in colors.items():
        colors_at[u].add(color)
        colors_at[v].add(color)
    anchor = next(vertex for vertex in range(n) if colors_at[vertex])
    for vertex in range(n):
        if not colors_at[vertex]:
            color = colors[min(anchor, vertex), max(anchor, vertex)] = min(colors_at[anchor])
            colors_at[vertex].add(color)
    labels = (
        colors[u, v] if (u, v) in colors else min(colors_at[u] & colors_at[v] or colors_at[u])
        for u, v in combinations(range(n), 2)
    )
    return Coloring(n, tuple(labels), provenance=provenance or {})
