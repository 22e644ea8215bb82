"""Between a colouring's fields and a networkx graph whose edges have the attribute `color`."""

import json
import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from numbers import Real
from typing import Any, NamedTuple

from kcolor.model.checks import MAX_FILE_N, InputError, check_int
from kcolor.model.problem import Edge, Host

Names = tuple[str, ...] | None


class ColoringFields(NamedTuple):
    n: int
    edges: tuple[Edge, ...]
    colors: tuple[int, ...]
    vertex_names: Names
    color_names: Names


def to_graph(n: int, edges: Sequence[Edge], colors: Sequence[int], vertex_names: Names, color_names: Names) -> Any:
    import networkx as nx

    vertices, names = _values(vertex_names, n), _values(color_names, max(colors) + 1)
    graph = nx.Graph()
    graph.add_nodes_from(vertices)
    for (u, v), color in zip(edges, colors, strict=True):
        graph.add_edge(vertices[u], vertices[v], color=names[color])
    if color_names:  # as text, since networkx cannot write a list to GraphML
        graph.graph["color_names"] = json.dumps(color_names)
    return graph


def host_of(graph: Any) -> Host:
    """A networkx graph as a host. Its attributes play no part."""
    vertices = _vertices(graph)
    if graph.is_directed():
        raise InputError("the host is directed, and must be a simple graph; give graph.to_undirected()")
    index = {vertex: number for number, vertex in enumerate(vertices)}
    names = unless_numerals(map(_name, vertices))
    edges = tuple((index[u], index[v]) for u, v in graph.edges())
    return Host(len(vertices), edges, vertex_names=names if names and len(set(names)) == len(names) else None)


def from_graph(graph: Any, may_lack_edges: bool) -> ColoringFields:
    vertices = _vertices(graph)
    check_int("the graph's number of nodes", len(graph), 2, MAX_FILE_N)
    index = {vertex: number for number, vertex in enumerate(vertices)}
    found: dict[tuple[int, int], str] = {}
    for u, v, value in graph.edges(data="color"):
        if u == v:
            raise InputError(f"edge {u, v} is a loop, and a simple graph has none")
        if value is None or value != value:
            raise InputError(f'edge {u, v} has no attribute "color"')
        color = _name(value)
        edge = min(index[u], index[v]), max(index[u], index[v])
        other = found.setdefault(edge, color)
        if other != color:
            raise InputError(f"edge {u, v} has two colours: {other} and {color}")
    missing = next((pair for pair in combinations(range(len(vertices)), 2) if pair not in found), None)
    if missing and not may_lack_edges:
        raise InputError(
            f"edge {vertices[missing[0]], vertices[missing[1]]} is missing, so the graph is not complete; "
            'if its own edges are meant, give host="own"'
        )
    pairs = tuple(sorted(found))
    names = _in_order(set(found.values()), graph.graph.get("color_names"))
    number = {name: color for color, name in enumerate(names)}
    colors = tuple(number[found[pair]] for pair in pairs)
    vertex_names = unless_numerals(map(_name, vertices))
    return ColoringFields(len(vertices), pairs, colors, vertex_names, unless_numerals(names))


def _vertices(graph: Any) -> list[Any]:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"graph must be a networkx graph, got {type(graph).__name__}")
    return sorted(graph) if all(isinstance(node, Real) for node in graph) else list(graph)


def _values(names: Names, count: int) -> Sequence[Hashable]:
    """The names, as numbers again if they are rising whole numbers."""
    if names is None:
        return range(count)
    numbers = [int(name) for name in names if re.fullmatch(r"0|[1-9][0-9]{0,17}", name)]
    return numbers if len(numbers) == count and numbers == sorted(numbers) else names


def _name(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _in_order(names: set[str], recorded: object) -> list[str]:
    """The order that `to_graph` recorded, if it lists these colours; else by name, with `c2` before `c10`."""
    try:
        if len(order := list(json.loads(str(recorded)))) == len(names) and set(order) == names:
            return order
    except (TypeError, ValueError):
        pass
    return sorted(names, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name))


def unless_numerals(names: Iterable[str]) -> Names:
    """The names, or None for 0, 1, 2, …, which go without saying."""
    listed = tuple(names)
    return None if all(name == str(number) for number, name in enumerate(listed)) else listed
