"""GML, by networkx."""

import re

import networkx as nx

from kcolor.io.graphs.listing import Listing, check_host_size
from kcolor.io.graphs.networkx_graph import listing_of
from kcolor.model.checks import InputError


def read(text: str) -> Listing:
    check_host_size(text)
    is_directed = re.search(r"\bdirected\s+1\b", re.sub(r'"[^"]*"|#.*', "", text)) is not None
    # Only in a directed multigraph does networkx keep every edge as it is listed, repeats and all.
    as_listed = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 directed 1 multigraph 1 ", text, count=1)
    try:
        graph = nx.parse_gml(as_listed, label=None)
    except Exception as error:  # on a damaged file it raises errors of many kinds
        hint = "" if text.count("[") == text.count("]") else "; the file may be cut short"
        raise InputError(f"not valid GML ({str(error)[:200]}){hint}") from None
    return listing_of(graph, "GML", is_directed)
