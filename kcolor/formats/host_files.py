"""Reading a host from a file: graph6, sparse6, GraphML, JSON or an edge list. Colours and weights play no part."""

import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unicodedata import normalize

from kcolor.formats import certificate
from kcolor.formats.assemble import unless_numerals
from kcolor.formats.cells import from_cell, is_word
from kcolor.formats.columns import end_columns
from kcolor.formats.json_text import list_at, parse_object
from kcolor.formats.labels import in_order, label
from kcolor.formats.names import printable, quoted
from kcolor.formats.printed import without_brackets
from kcolor.formats.table import Row, parse_table, without_margin
from kcolor.formats.text import read_text
from kcolor.model.checks import MAX_HOST_N, InputError, Note
from kcolor.model.graphs import host_of
from kcolor.model.problem import Host

_MAX_CHARACTERS = 2**21  # a thousand for each edge of K_64
_DIRECTED = "the graph is directed, and a host must be a simple graph"
_TOO_LARGE = f"a host may have at most {MAX_HOST_N} vertices"
_GRAPH6 = re.compile(r"(?:>>(?:graph|sparse)6<<)?([:&]?)([?-~]+)")
Listed = tuple[object, object, str]  # an edge's ends, and where the file says so


def read_host(path: Path) -> Host:
    text = read_text(path)
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"the file is too large: {_TOO_LARGE}")
    if all(map(_GRAPH6.fullmatch, lines := text.strip().split("\n"))):
        if len(lines) > 1:
            raise InputError(f"the file has {len(lines)} lines of graph6, and must hold one graph")
        return from_graph6(lines[0])
    if text.lstrip().startswith(("<?xml", "<graphml", "<!")):
        return _from_graphml(text)
    if re.match(r"\s*\{\s*\"", text):
        return _from_json(parse_object(text))
    host, note = _from_edge_list(text)
    if note:
        warnings.warn(printable(f"{path}: read as an edge list, with {note}"), Note, stacklevel=2)
    return host


def from_graph6(line: str) -> Host:
    """The graph in a line of graph6 or sparse6."""
    import networkx as nx

    if not (found := _GRAPH6.fullmatch(line)):
        raise InputError("this is neither graph6 nor sparse6")
    kind, body = found.groups()
    if kind == "&":
        raise InputError(_DIRECTED)
    if body[0] == "~" and body[:4] > "~?@?":
        raise InputError(_TOO_LARGE)
    try:
        graph = (nx.from_sparse6_bytes if kind else nx.from_graph6_bytes)((kind + body).encode())
    except (nx.NetworkXError, ValueError, IndexError):
        raise InputError("this is neither graph6 nor sparse6; the file may be cut short") from None
    return host_of(graph)


def _from_graphml(text: str) -> Host:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    except (ElementTree.ParseError, DefusedXmlException) as error:
        raise InputError(f"not valid GraphML ({error})") from None
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.findall(".//{*}hyperedge"):
        raise InputError("the file must hold one graph, without nesting or hyperedges")
    edges, default = graphs[0].findall("{*}edge"), str(graphs[0].get("edgedefault") == "directed").lower()
    if any(edge.get("directed", default) == "true" for edge in edges):
        raise InputError(_DIRECTED)
    listed = ((edge.get("source"), edge.get("target"), f"edge {number}") for number, edge in enumerate(edges, 1))
    return _host(listed, [node.get("id") for node in graphs[0].findall("{*}node")])


def _from_json(document: dict[str, Any]) -> Host:
    """A certificate, or networkx's node-link JSON."""
    if "colors" in document:
        coloring = certificate.read(document)
        return Host(coloring.n, tuple(coloring.problem.edges(coloring.n)), vertex_names=coloring.vertex_names)
    if document.get("directed"):
        raise InputError(_DIRECTED)
    links = list_at(document, "links" if "links" in document else "edges")
    if not all(isinstance(link, dict) for link in links):
        raise InputError('each edge must be an object with "source" and "target"')
    nodes = list_at(document, "nodes") if "nodes" in document else []
    listed = ((link.get("source"), link.get("target"), f"edge {number}") for number, link in enumerate(links, 1))
    return _host(listed, [node.get("id") if isinstance(node, dict) else node for node in nodes])


def _from_edge_list(text: str) -> tuple[Host, str]:
    """The host, and a note on what was left out or may be a slip. networkx ends each row with a dict."""
    text = re.sub(r"(?<=[ \t,;])\"?\{.*\}\"?[ \t]*$", "", text, flags=re.MULTILINE)
    rows, notes = without_margin(parse_table(without_brackets(text)[0]).rows), []
    header = next((index for index, row in enumerate(rows[:60]) if end_columns(row.cells)), None)
    first, second = (0, 1) if header is None else end_columns(rows[header].cells) or (0, 1)
    numbers = next((index for index, row in enumerate(rows) if not any(map(is_word, row.cells[:2]))), 0)
    if header is None and numbers and not any(is_word(cell) for row in rows[numbers:] for cell in row.cells[:2]):
        header = numbers - 1
        notes.append(f"all up to {rows[header].place} as titles")
    rows = rows[0 if header is None else header + 1 :]
    for row in rows:
        if (width := _width(row)) <= max(first, second) or width != _width(rows[0]):
            raise InputError(f"{row.place}: each row must hold the two ends of one edge, and be as wide as the first")
    if rows and _width(rows[0]) > 2:
        notes.append(f"the ends in columns {first + 1} and {second + 1}, and the others left out")
    if len(rows) > 2 and rows[0].filled == [
        str(len({c for row in rows[1:] for c in row.cells[:2]})),
        str(len(rows) - 1),
    ]:
        raise InputError(f"{rows[0].place} may count the vertices and edges, or be an edge; delete it, or move it down")
    listed = ((from_cell(row.cells[first]), from_cell(row.cells[second]), row.place) for row in rows)
    host, names = _host(listed, []), [row.cells[column] for row in rows for column in (first, second)]
    if header is None and len(rows) > 1 and all(is_word(name) and name not in names[2:] for name in names[:2]):
        notes.append(f"{rows[0].place} as an edge, not as a header")
    spelled: dict[str, str] = {}
    for name in host.vertex_names or ():
        if (other := spelled.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)) != name:
            return host, " and ".join([*notes, f"{quoted(other)} and {quoted(name)} as two vertices"])
    return host, " and ".join(notes)


def _width(row: Row) -> int:
    """Up to a closing comment."""
    return next((column for column, cell in enumerate(row.cells) if column > 1 and cell.startswith("#")), row.width)


def _host(listed: Iterable[Listed], nodes: list[object]) -> Host:
    places: dict[frozenset[str], str] = {}
    for source, target, place in listed:
        u, v = label(source, "a vertex", place), label(target, "a vertex", place)
        if u == v:
            raise InputError(f"{place}: vertex {quoted(u)} has a loop, and a host must be a simple graph")
        if (earlier := places.setdefault(frozenset((u, v)), place)) != place:
            raise InputError(
                f"{place}: the edge ({quoted(u)}, {quoted(v)}) is also at {earlier}; "
                "a host must be a simple graph, with no multiple or directed edges"
            )
    vertices = in_order({label(node, "a vertex", "the nodes") for node in nodes}.union(*places))
    if len(vertices) > MAX_HOST_N:
        raise InputError(f"{_TOO_LARGE}, and this one has {len(vertices)}")
    number = {vertex: index for index, vertex in enumerate(vertices)}
    edges = tuple((number[u], number[v]) for u, v in places)
    return Host(len(vertices), edges, vertex_names=unless_numerals(vertices))
