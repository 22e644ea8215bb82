"""networkx's node-link JSON. It is read here because networkx lets a repeated edge overwrite the first."""

from dataclasses import replace
from typing import Any

from kcolor.formats.assemble import LabeledEdges, check_declared, declared_coloring, problem_attributes
from kcolor.formats.columns import COLOR_WORDS
from kcolor.formats.json_text import dumps, list_at, object_at
from kcolor.formats.labels import is_integer
from kcolor.formats.names import color_names, vertex_names
from kcolor.model.checks import MAX_FILE_BYTES, InputError
from kcolor.model.coloring import Coloring


def read(document: dict[str, Any], own_edges: bool = False) -> Coloring:
    keys = [key for key in ("links", "edges") if key in document]
    if not keys or any(document[key] != document[keys[0]] for key in keys[1:]):
        raise InputError('node-link JSON needs one list of edges, either "links" or "edges"')
    edges = LabeledEdges()
    for index, node in enumerate(list_at(document, "nodes") if "nodes" in document else []):
        edges.declare_vertex(node.get("id") if isinstance(node, dict) else node, f"nodes[{index}]")
    for index, link in enumerate(list_at(document, keys[0])):
        place = f"{keys[0]}[{index}]"
        if not isinstance(link, dict):
            raise InputError(f'{place} must be an object with "source", "target" and "color"')
        edges.add(link.get("source"), link.get("target"), _color(link), place)
    graph = object_at(document, "graph")
    coloring = declared_coloring(edges, graph, own_edges)
    check_declared(coloring, graph, '"graph"')
    check_declared(coloring, document, "the file")
    return replace(coloring, provenance=object_at(graph, "provenance"))


def write(coloring: Coloring) -> str:
    vertices, colors = _typed(vertex_names(coloring)), _typed(color_names(coloring))
    graph: dict[str, Any] = {"n": coloring.n, "k": coloring.k, **problem_attributes(coloring.problem)}
    graph |= {"provenance": coloring.provenance} if coloring.provenance else {}
    nodes = [{"id": vertex} for vertex in vertices]
    links = [{"source": vertices[u], "target": vertices[v], "color": colors[c]} for u, v, c in coloring.edges()]
    document = {"directed": False, "multigraph": False, "graph": graph, "nodes": nodes, "links": links}
    text = dumps(document | {"edges": links}) + "\n"  # networkx looks for "links" before 3.6, and "edges" since
    return text if len(text) <= MAX_FILE_BYTES else dumps(document) + "\n"


def _color(link: dict[str, Any]) -> object:
    if "color" in link:
        return link["color"]
    return next((value for word in COLOR_WORDS for key, value in link.items() if key.lower() == word), None)


def _typed(names: tuple[str, ...]) -> list[int] | list[str]:
    return list(map(int, names)) if all(map(is_integer, names)) else list(names)
