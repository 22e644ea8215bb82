"""From a listing to a host or to a colouring."""

from dataclasses import replace

from kcolor.io.assemble import LabeledEdges, check_declared, unless_numerals
from kcolor.io.graphs.listing import TOO_MANY_VERTICES, ListedEdge, Listing, VertexNames
from kcolor.io.json_text import parse_object
from kcolor.io.labels import in_order
from kcolor.io.names import quoted
from kcolor.model.checks import MAX_HOST_N, InputError
from kcolor.model.coloring import Coloring
from kcolor.model.indices import INDICES
from kcolor.model.problem import OWN, Host, Problem

Arcs = dict[tuple[str, str], ListedEdge]  # by the names of the source and the target


def host_from(listing: Listing) -> Host:
    """The simple graph. An edge that is given once in each direction is one edge."""
    names = VertexNames(listing)
    if len(names.vertices) > MAX_HOST_N:
        raise InputError(f"{TOO_MANY_VERTICES}, and this one has {len(names.vertices)}")
    arcs = _arcs(listing, names)
    vertices = in_order(names.vertices)
    number = {name: vertex for vertex, name in enumerate(vertices)}
    edges = {(min(number[u], number[v]), max(number[u], number[v])) for u, v in arcs}
    declared = listing.declared_edges
    if declared and declared.value not in (len(edges), len(arcs)):
        hint = "; the file may be cut short" if declared.value > len(arcs) else ""
        raise InputError(f"{declared.place} declares {declared.value} edges, but the file lists {len(edges)}{hint}")
    _check_undirected(arcs)
    return Host(len(vertices), tuple(edges), vertex_names=unless_numerals(vertices))


def coloring_from(listing: Listing, own_edges: bool) -> Coloring:
    """With `own_edges`, or if the file says so, the graph need not be complete."""
    names, edges = VertexNames(listing), LabeledEdges()
    for name, place in names.vertices.items():
        edges.declare_name(name, place)
    for edge in listing.edges:
        if edge.color is None:
            raise InputError(f'{edge.place}: the colour is missing: the edge has no attribute named "color"')
        edges.add_between(*names.ends(edge), edge.color, edge.place)

    attributes = listing.attributes
    if attributes.get("index") in INDICES:  # any other is another program's attribute of that name
        coloring = edges.coloring(own_edges or attributes.get("host") == OWN).for_index(attributes["index"])
    else:
        coloring = edges.coloring(own_edges)
    check_declared(coloring, attributes, "the graph")
    return replace(coloring, provenance=_provenance(attributes.get("provenance")))


def problem_attributes(problem: Problem) -> dict[str, str]:
    """What a graph file says of itself, so that it is read back without flags."""
    if problem.is_default:
        return {}
    if problem.host:
        return {"index": problem.index, "host": OWN}
    return {"index": problem.index}


def _arcs(listing: Listing, names: VertexNames) -> Arcs:
    arcs: Arcs = {}
    for edge in listing.edges:
        u, v = names.ends(edge)
        if u == v:
            raise InputError(f"{edge.place}: vertex {quoted(u)} has a loop, and a host must be a simple graph")
        if (u, v) in arcs:
            raise InputError(
                f"{edge.place}: the edge ({quoted(u)}, {quoted(v)}) is also at {arcs[u, v].place}; "
                "a host must be a simple graph, with no multiple edges"
            )
        arcs[u, v] = edge
    return arcs


def _check_undirected(arcs: Arcs) -> None:
    for (u, v), edge in arcs.items():
        if edge.is_directed and (v, u) not in arcs:
            raise InputError(
                f"{edge.place}: the graph is directed: an edge goes from {quoted(u)} to {quoted(v)}, and none back; "
                "a host must be a simple graph"
            )


def _provenance(value: object) -> dict[str, object]:
    """Formats that have no nested values hold it as JSON text."""
    if value is None:
        return {}
    if isinstance(value, dict):
        return value
    try:
        return parse_object(str(value))
    except InputError:  # another program's attribute of that name
        return {"note": value}
