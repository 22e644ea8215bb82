"""Graphviz's DOT, by pydot. Its graphs are walked here, because networkx leaves out what subgraphs hold."""

import re
import warnings
from collections.abc import Mapping
from itertools import product
from typing import Any

from kcolor.io.graphs.listing import TOO_MANY_VERTICES, ListedEdge, Listing, check_host_size, color_in
from kcolor.model.checks import MAX_HOST_N, InputError

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_STRINGS_AND_COMMENTS = re.compile(rf"{_QUOTED}|//[^\n]*|#[^\n]*|/\*.*?\*/", re.DOTALL)
_KEYWORDS = ("graph", "node", "edge")  # pydot lists their default attributes as nodes
_MAX_EFFORT = 60_000  # words, of which pydot reads some thousands in a second


def read(text: str) -> Listing:
    check_host_size(text)
    code = _STRINGS_AND_COMMENTS.sub('""', text)
    _check_effort(code)
    graph = _parse(text, is_closed=code.count("{") == code.count("}"))
    walk = _Walk(is_directed=graph.get_type() == "digraph" or "->" in re.sub(r"<[^<>]*>", "", code))
    names = walk.visit(graph.obj_dict)
    listing = Listing("DOT", edges=walk.edges)
    if graph.obj_dict["strict"]:  # it merges repeated edges
        listing.edges = list({(edge.source, edge.target): edge for edge in walk.edges}.values())
    for number, name in enumerate(names, 1):
        listing.add_vertex(name, f"node {number}")
    return listing


def _check_effort(code: str) -> None:
    if code.count("--") + code.count("->") > MAX_HOST_N**2:
        raise InputError(f"the file is too large for DOT, which is read only at a host's size; {TOO_MANY_VERTICES}")
    depth = effort = 0
    for token in re.finditer(r'\w+|""|[{}]', code):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        effort += 2 ** max(depth - 1, 0)  # pydot's time doubles with each level of braces
        if effort > _MAX_EFFORT:
            raise InputError("the DOT is too long or too deeply nested; take out its attributes or subgraphs")


def _parse(text: str, is_closed: bool) -> Any:
    """`pydot.graph_from_dot_data` would print its errors, and pass over whatever follows the first of them."""
    with warnings.catch_warnings(action="ignore"):  # pydot calls pyparsing by its old names
        from pydot.dot_parser import graphparser
    from pyparsing import ParseBaseException

    try:
        graphs = graphparser.parse_string(text, parse_all=True)
    except ParseBaseException as error:
        hint = "" if is_closed else "; the file may be cut short"
        raise InputError(f"line {error.lineno}, column {error.column}: not valid DOT{hint}") from None
    except (TypeError, AssertionError) as error:  # such as an attribute that is named like an argument of pydot's
        raise InputError(f"pydot cannot read this DOT ({error})") from None
    if len(graphs) > 1:
        raise InputError(f"the file holds {len(graphs)} graphs, and must hold one")
    return graphs[0]


class _Walk:
    """Collects the edges of a graph and of its subgraphs, each given as pydot's `obj_dict`."""

    def __init__(self, is_directed: bool) -> None:
        self.edges: list[ListedEdge] = []
        self._is_directed = is_directed
        self._visited: dict[int, list[str]] = {}  # in a chain of edges, one subgraph is an end of two

    def visit(self, graph: Mapping[str, Any]) -> list[str]:
        """The names of the graph's vertices."""
        names = [_name(node) for node in graph["nodes"] if node.lower() not in _KEYWORDS]
        for subgraphs in graph["subgraphs"].values():
            for subgraph in subgraphs:
                names += self.visit(subgraph)
        for edges in graph["edges"].values():
            for edge in edges:
                names += self._add(edge)
        return list(dict.fromkeys(names))

    def _add(self, edge: Mapping[str, Any]) -> list[str]:
        sources, targets = map(self._end, edge["points"])
        color = color_in(dict(edge["attributes"]))
        color = _unquoted(color) if isinstance(color, str) else None
        if len(self.edges) + len(sources) * len(targets) > MAX_HOST_N**2:
            raise InputError(f"the file has too many edges; {TOO_MANY_VERTICES}")
        for source, target in product(sources, targets):
            self.edges.append(ListedEdge(source, target, f"edge {len(self.edges) + 1}", color, self._is_directed))
        return sources + targets

    def _end(self, point: str | Mapping[str, Any]) -> list[str]:
        """An end may be a subgraph, as in `a -- {b c}`, and then stands for each of its vertices."""
        if isinstance(point, str):
            return [_name(point)]
        identity = id(point["parent_graph"])
        if identity not in self._visited:
            self._visited[identity] = self.visit(point)
        return self._visited[identity]


def _name(node: str) -> str:
    """Without its port, as in `a:north`."""
    found = re.match(rf"{_QUOTED}|<.*>|[^:]*", node, re.DOTALL)
    return _unquoted(found[0] if found else node)


def _unquoted(text: str) -> str:
    return text[1:-1].replace('\\"', '"') if text.startswith('"') else text
