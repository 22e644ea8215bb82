"""networkx's node-link JSON. It is read here because networkx lets a repeated edge overwrite the first."""

import re
from typing import Any

from kcolor.io.json_text import dumps, list_at, object_at, parse_object
from kcolor.io.listing import ListedEdge, Listing, color_in, problem_attributes
from kcolor.io.names import color_names, is_integer, vertex_names
from kcolor.model.checks import MAX_FILE_BYTES, InputError
from kcolor.model.coloring import Coloring


def is_list_of_links(text: str) -> bool:
    """Whether the JSON is the links alone, as pandas writes records."""
    return re.match(r"\s*\[\s*\{(?!\s*\d)", text) is not None


def read_list_of_links(text: str) -> Listing:
    return read(parse_object(f'{{"links": {text}}}'))


def read(document: dict[str, Any]) -> Listing:
    keys = [key for key in ("links", "edges") if key in document]
    if not keys or document[keys[0]] != document[keys[-1]]:
        raise InputError('node-link JSON needs one list of edges, either "links" or "edges"')
    listing = Listing("node-link JSON", attributes=object_at(document, "graph"))
    nodes = list_at(document, "nodes") if "nodes" in document else []
    are_numbered = all(isinstance(node, dict) and "id" not in node for node in nodes)  # by their order, as in D3
    for number, node in enumerate(nodes):
        id = node.get("id") if isinstance(node, dict) else node
        listing.add_vertex(number if are_numbered else _id(id), f"nodes[{number}]")
    is_directed = bool(document.get("directed"))
    for number, link in enumerate(list_at(document, keys[0])):
        listing.edges.append(_edge(link, f"{keys[0]}[{number}]", is_directed))
    return listing


def write(coloring: Coloring) -> str:
    vertices, colors = _typed(vertex_names(coloring)), _typed(color_names(coloring))
    graph: dict[str, Any] = {"n": coloring.n, "k": coloring.k, **problem_attributes(coloring.problem)}
    if coloring.provenance:
        graph["provenance"] = coloring.provenance
    nodes = [{"id": vertex} for vertex in vertices]
    links = [{"source": vertices[u], "target": vertices[v], "color": colors[c]} for u, v, c in coloring.edges()]
    document = {"directed": False, "multigraph": False, "graph": graph, "nodes": nodes, "links": links}
    text = dumps(document | {"edges": links}) + "\n"  # networkx looks for "links" before 3.6, and "edges" since
    return text if len(text) <= MAX_FILE_BYTES else dumps(document) + "\n"


def _edge(link: object, place: str, is_directed: bool) -> ListedEdge:
    if isinstance(link, list) and len(link) == 2:
        link = {"source": link[0], "target": link[1]}
    if not isinstance(link, dict):
        raise InputError(f'{place} must be an object with "source" and "target"')
    return ListedEdge(_id(link.get("source")), _id(link.get("target")), place, color_in(link), is_directed)


def _id(value: object) -> object:
    """networkx writes a tuple as a list. It gets the name that it has in GraphML."""
    return str(_as_tuple(value)) if isinstance(value, list) else value


def _as_tuple(value: object, depth: int = 0) -> object:
    if not isinstance(value, list):
        return value
    if depth > 20:
        raise InputError("the JSON is nested too deeply")
    return tuple(_as_tuple(part, depth + 1) for part in value)


def _typed(names: tuple[str, ...]) -> list[int] | list[str]:
    are_numbers = all(is_integer(name) and str(int(name)) == name for name in names)
    return list(map(int, names)) if are_numbers else list(names)
