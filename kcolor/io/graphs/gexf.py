"""GEXF, by networkx."""

import io
import re
from xml.sax.handler import ContentHandler

import networkx as nx

from kcolor.io.graphs.listing import Listing, check_host_size
from kcolor.io.graphs.networkx_graph import listing_of
from kcolor.io.graphs.xml_text import parse_xml, without_declaration
from kcolor.io.names import quoted
from kcolor.model.checks import InputError

_NAMESPACE = "http://www.gexf.net/1.2draft"


def read(text: str) -> Listing:
    check_host_size(text)
    parse_xml(text, ContentHandler(), "gexf")  # networkx would expand entities
    # networkx knows only some spellings of the namespace, and not Gephi's. The versions list nodes and edges alike.
    known = re.sub(r"""(?<=xmlns=["'])[^"']*gexf[^"']*""", _NAMESPACE, without_declaration(text))
    try:
        graph = nx.read_gexf(io.BytesIO(known.encode()))
    except Exception as error:  # on a damaged file it raises errors of many kinds
        raise InputError(f"not valid GEXF ({str(error)[:200]})") from None
    for node, attributes in graph.nodes(data=True):
        if "label" not in attributes:  # networkx gives one, if only None, to each node that is listed
            raise InputError(f"vertex {quoted(str(node))} is not among the file's nodes")
    return listing_of(graph, "GEXF", graph.is_directed())
