"""The listing of a graph that networkx has read."""

from typing import Any

from kcolor.io.graphs.listing import ListedEdge, Listing, color_in
from kcolor.io.labels import tidy


def listing_of(graph: Any, format: str, is_directed: bool) -> Listing:
    """The vertices are named by their attribute `label` if that tells them apart, and else by their ids."""
    labels = {node: tidy(str(label)) for node, label in graph.nodes(data="label") if label is not None}
    are_distinct = len(set(filter(None, labels.values()))) == len(graph)
    names = labels if are_distinct else {node: str(node) for node in graph}
    listing = Listing(format)
    for number, name in enumerate(names.values(), 1):
        listing.add_vertex(name, f"node {number}")
    for number, (u, v, attributes) in enumerate(graph.edges(data=True), 1):
        listing.edges.append(ListedEdge(names[u], names[v], f"edge {number}", color_in(attributes), is_directed))
    return listing
