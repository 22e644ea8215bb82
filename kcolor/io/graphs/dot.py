"""Graphviz's DOT, by pydot. Its graphs are walked here, because networkx leaves out what subgraphs hold."""

import re
import warnings
from collections import Counter
from collections.abc import Mapping
from itertools import chain, product
from typing import Any

from kcolor.io.listing import ListedEdge, Listing, check_small, color_in
from kcolor.io.names import quoted
from kcolor.model.checks import MAX_HOST_N, InputError

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_STRINGS_AND_COMMENTS = re.compile(rf"{_QUOTED}|//[^\n]*|#[^\n]*|/\*.*?\*/", re.DOTALL)
_DEFAULTS = ("graph", "node", "edge")  # pydot lists their default attributes as nodes
_MAX_WORDS = 60_000  # of which pydot reads some thousands in a second
_MAX_EDGES = MAX_HOST_N**2
_TOO_MANY_EDGES = f"the file has more than the limit of {_MAX_EDGES:,} edges for DOT"

# Valid DOT that pydot's grammar lacks. The last two are sought outside of lists of attributes.
_ATTRIBUTES = re.compile(r"\[[^\[\]]*\]")
_SEMICOLON = re.compile(r"\[[^\[\];]*;(?=[^\[\]]*\])"), "a semicolon between attributes; write a comma"
_NEGATIVE = re.compile(r"(?:--|->|[{};\n])\s*-[\d.]"), "a negative number as a name; put it in quotes"
_COMMA = re.compile(","), "a list of nodes with commas; write `{a b}` in an edge, and else one node at a time"


def read(text: str) -> Listing:
    check_small(text, "DOT")
    code = _STRINGS_AND_COMMENTS.sub(lambda found: '""' + "\n" * found[0].count("\n"), text)
    _check_length(code)
    graph = _parse(text, code)
    walk = _Walk(is_directed=graph.get_type() == "digraph" or "->" in re.sub(r"<[^<>]*>", "", code))
    names = walk.visit(graph.obj_dict, None)
    if reopened := [name for name in walk.named_ends if walk.openings[name] > 1]:
        raise InputError(f"pydot cannot join the parts of the subgraph {quoted(reopened[0])}; list its nodes in one")
    listing = Listing("DOT", edges=walk.edges, merges_repeats=bool(graph.obj_dict["strict"]))
    for number, name in enumerate(names, 1):
        listing.add_vertex(name, f"node {number}")
    return listing


def _check_length(code: str) -> None:
    if code.count("--") + code.count("->") > _MAX_EDGES:
        raise InputError(_TOO_MANY_EDGES)
    depth = words = 0
    for token in re.finditer(r'\w+|""|[{}]', code):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        words += 2 ** max(depth - 1, 0)  # pydot's time doubles with each level of braces
        if words > _MAX_WORDS:
            limit = f"{_MAX_WORDS:,} words for DOT, each counted double for each level of braces within the graph"
            raise InputError(f"the file has more than the limit of {limit}; take out its attributes or subgraphs")


def _parse(text: str, code: str) -> Any:
    """The one graph. `pydot.graph_from_dot_data` would print its errors, and pass over what follows the first."""
    with warnings.catch_warnings(action="ignore"):  # pydot calls pyparsing by its old names
        from pydot.dot_parser import graphparser
    from pyparsing import ParseBaseException

    try:
        graphs = graphparser.parse_string(text, parse_all=True)
    except ParseBaseException as error:
        raise _why_unread(code, f"line {error.lineno}, column {error.column}") from None
    except (TypeError, AssertionError) as error:  # such as an attribute that is named like an argument of pydot's
        raise InputError(f"pydot cannot read this DOT ({error})") from None
    if len(graphs) > 1:
        raise InputError(f"the file holds {len(graphs)} graphs, and must hold one")
    return graphs[0]


def _why_unread(code: str, place: str) -> InputError:
    if code.count("{") != code.count("}"):
        return InputError(f"{place}: not valid DOT; the file may be cut short")
    statements = _ATTRIBUTES.sub(lambda found: "\n" * found[0].count("\n"), code)
    for (pattern, cause), where in (_SEMICOLON, code), (_NEGATIVE, statements), (_COMMA, statements):
        if found := pattern.search(where):
            line = where.count("\n", 0, found.end()) + 1
            return InputError(f"line {line}: pydot cannot read {cause}")
    return InputError(f"{place}: pydot cannot read this as DOT")


class _Walk:
    """Collects the edges of a graph and of its subgraphs, each given as pydot's `obj_dict`."""

    def __init__(self, is_directed: bool) -> None:
        self.edges: list[ListedEdge] = []
        self.openings: Counter[str] = Counter()  # of each subgraph, by its name
        self.named_ends: list[str] = []  # the subgraphs that have a name and are an end of an edge
        self._is_directed = is_directed
        self._visited: dict[int, list[str]] = {}  # in a chain of edges, one subgraph is an end of two

    def visit(self, graph: Mapping[str, Any], color: str | None) -> list[str]:
        """The names of the graph's vertices. `color` is that of the last `edge [color=…]` around it."""
        if graph["type"] == "subgraph" and (name := _unquoted(graph["name"])):
            self.openings[name] += 1
            if self.openings[name] > 1:  # it goes on with the defaults of its first part, which pydot forgets
                color = None
        parts = chain(*graph["nodes"].values(), *graph["subgraphs"].values(), *graph["edges"].values())
        names = []
        for part in sorted(parts, key=lambda part: part["sequence"]):
            if part["type"] == "edge":
                names += self._add(part, color)
            elif part["type"] != "node":
                names += self.visit(part, color)
            elif part["name"].lower() == "edge":
                color = _color(part, color)
            elif part["name"].lower() not in _DEFAULTS:
                names.append(_name(part["name"]))
        return list(dict.fromkeys(names))

    def _add(self, edge: Mapping[str, Any], default: str | None) -> list[str]:
        sources, targets = (self._end(point, default) for point in edge["points"])
        if len(self.edges) + len(sources) * len(targets) > _MAX_EDGES:
            raise InputError(_TOO_MANY_EDGES)
        for source, target in product(sources, targets):
            place = f"edge {len(self.edges) + 1}"
            self.edges.append(ListedEdge(source, target, place, _color(edge, default), self._is_directed))
        return sources + targets

    def _end(self, point: str | Mapping[str, Any], color: str | None) -> list[str]:
        """The vertices of one end, which may be a subgraph, as in `a -- {b c}`."""
        if isinstance(point, str):
            return [_name(point)]
        identity = id(point["parent_graph"])
        if identity not in self._visited:
            self._visited[identity] = self.visit(point, color)
            self.named_ends.append(_unquoted(point["name"]))
        return self._visited[identity]


def _color(statement: Mapping[str, Any], default: str | None) -> str | None:
    color = color_in({_unquoted(key): value for key, value in statement["attributes"].items()})
    return _unquoted(color) if isinstance(color, str) else default


def _name(node: str) -> str:
    """A node's name without its port, as in `a:north`."""
    if node.lower() in (*_DEFAULTS, "subgraph", "digraph", "strict"):
        raise InputError(f"the keyword {node} stands where a node is expected; put a name in quotes")
    found = re.match(rf"{_QUOTED}|<.*>|[^:]*", node, re.DOTALL)
    return _unquoted(found[0] if found else node)


def _unquoted(text: str) -> str:
    if text.startswith("<"):
        return text[1:-1]
    return text[1:-1].replace('\\"', '"') if text.startswith('"') else text
