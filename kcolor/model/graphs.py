"""Between a colouring's fields and a networkx graph whose edges have the attribute `color`."""

import json
import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from numbers import Real
from typing import Any

from kcolor.model.checks import MAX_FILE_N, InputError, check_int

Names = tuple[str, ...] | None


def to_graph(n: int, colors: Sequence[int], vertex_names: Names, color_names: Names) -> Any:
    import networkx as nx

    vertices, names = _values(vertex_names, n), _values(color_names, max(colors) + 1)
    graph = nx.Graph()
    graph.add_nodes_from(vertices)
    for (u, v), color in zip(combinations(vertices, 2), colors, strict=True):
        graph.add_edge(u, v, color=names[color])
    if color_names:  # as text, since networkx cannot write a list to GraphML
        graph.graph["color_names"] = json.dumps(color_names)
    return graph


def from_graph(graph: Any) -> tuple[int, tuple[int, ...], Names, Names]:
    """n, the colours, and the names of the vertices and of the colours."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"graph must be a networkx graph, got {type(graph).__name__}")
    check_int("the graph's number of nodes", len(graph), 2, MAX_FILE_N)
    vertices = sorted(graph) if all(isinstance(node, Real) for node in graph) else list(graph)
    index = {vertex: number for number, vertex in enumerate(vertices)}
    found: dict[tuple[int, int], str] = {}
    for u, v, value in graph.edges(data="color"):
        if u == v:
            raise InputError(f"edge {u, v} is a loop, and K_n has none")
        if value is None or value != value:
            raise InputError(f'edge {u, v} has no attribute "color"')
        color = _name(value)
        if (other := found.setdefault((min(index[u], index[v]), max(index[u], index[v])), color)) != color:
            raise InputError(f"edge {u, v} has two colours: {other} and {color}")
    pairs = list(combinations(range(len(vertices)), 2))
    if missing := next((pair for pair in pairs if pair not in found), None):
        raise InputError(f"edge {vertices[missing[0]], vertices[missing[1]]} is missing, so the graph is not complete")
    names = _in_order(set(found.values()), graph.graph.get("color_names"))
    number = {name: color for color, name in enumerate(names)}
    colors = tuple(number[found[pair]] for pair in pairs)
    return len(vertices), colors, _unless_numerals(map(_name, vertices)), _unless_numerals(names)


def _values(names: Names, count: int) -> Sequence[Hashable]:
    """Names that are rising whole numbers become numbers again."""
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


def _unless_numerals(names: Iterable[str]) -> Names:
    listed = tuple(names)
    return None if all(name == str(number) for number, name in enumerate(listed)) else listed
