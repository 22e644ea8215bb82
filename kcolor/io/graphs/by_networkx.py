"""GML and GEXF, which networkx reads."""

import io
import re
from typing import Any
from xml.etree.ElementTree import Element, fromstring
from xml.sax.handler import ContentHandler

import networkx as nx

from kcolor.io.graphs.graphml import parse_xml, without_declaration
from kcolor.io.listing import ListedEdge, Listing, check_small, color_in
from kcolor.io.names import quoted, tidy
from kcolor.model.checks import InputError

_GEXF_NAMESPACE = "http://www.gexf.net/1.2draft"


def read_gml(text: str) -> Listing:
    check_small(text, "GML")
    is_directed = re.search(r"\bdirected\s+1\b", re.sub(r'"[^"]*"|#.*', "", text)) is not None
    # Only in a directed multigraph does networkx keep every edge as it is listed, repeats and all.
    as_listed = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 directed 1 multigraph 1 ", text, count=1)
    try:
        graph = nx.parse_gml(as_listed, label=None)
    except Exception as error:  # on a damaged file it raises errors of many kinds
        hint = "" if text.count("[") == text.count("]") else "; the file may be cut short"
        raise InputError(f"not valid GML ({str(error)[:200]}){hint}") from None
    return _listing_of(graph, "GML", is_directed)


def read_gexf(text: str) -> Listing:
    check_small(text, "GEXF")
    parse_xml(text, ContentHandler(), "gexf")  # networkx would expand entities
    # networkx knows only some spellings of the namespace, and not Gephi's. The versions list nodes and edges alike.
    known = re.sub(r"""(?<=xmlns=["'])[^"']*gexf[^"']*""", _GEXF_NAMESPACE, without_declaration(text)).encode()
    try:
        graph = nx.read_gexf(io.BytesIO(known))
    except Exception as error:  # on a damaged file it raises errors of many kinds
        raise InputError(f"not valid GEXF ({str(error)[:200]})") from None
    _check_gexf(fromstring(known), graph)
    return _listing_of(graph, "GEXF", graph.is_directed())


def _check_gexf(root: Element, graph: Any) -> None:
    """Refuse what networkx passes over: a wrong count, and a node or an edge that it merged, invented or left out."""
    for kind in "node", "edge":
        for parent in root.iterfind(f".//{{*}}{kind}s[@count]"):
            if (count := parent.attrib["count"].strip()) != str(len(parent)):
                raise InputError(f"the file declares {quoted(count)} {kind}s, but lists {len(parent)}")
    ids = set()
    for node in root.iterfind(".//{*}node"):
        if (id := node.get("id", "")) in ids:
            raise InputError(f"vertex {quoted(id)} is listed twice")
        ids.add(id)
    pairs = set()
    for edge in root.iterfind(".//{*}edge"):
        u, v = edge.get("source", ""), edge.get("target", "")
        if unlisted := {u, v} - ids:
            raise InputError(f"vertex {quoted(min(unlisted))} is not among the file's nodes")
        if (u, v) in pairs or ((v, u) in pairs and not graph.is_directed()):
            raise InputError(f"the edge ({quoted(u)}, {quoted(v)}) is listed twice")
        pairs.add((u, v))
    if ids != set(graph) or not all(graph.has_edge(*pair) for pair in pairs):
        raise InputError("the file must hold one graph, with one list of edges")


def _listing_of(graph: Any, format: str, is_directed: bool) -> Listing:
    """The listing of a graph, whose vertices are named by their labels if these all differ, and else by their ids."""
    labels = {node: tidy(str(label)) for node, label in graph.nodes(data="label") if label is not None}
    are_distinct = len(set(filter(None, labels.values()))) == len(graph)
    names = labels if are_distinct else {node: str(node) for node in graph}
    listing = Listing(format)
    for number, name in enumerate(names.values(), 1):
        listing.add_vertex(name, f"node {number}")
    defaults = graph.graph.get("edge_default", {}) if format == "GEXF" else {}
    for number, (u, v, attributes) in enumerate(graph.edges(data=True), 1):
        color = color_in(defaults | attributes)
        listing.edges.append(ListedEdge(names[u], names[v], f"edge {number}", color, is_directed))
    return listing
