"""GraphML, and XML without entities.

It is streamed, and not given to networkx, which merges a node or an edge that is listed twice, invents a node that is
not listed, and holds the whole tree in memory.
"""

import io
import re
from typing import NamedTuple
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.saxutils import escape, quoteattr
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from kcolor.io.json_text import dumps
from kcolor.io.listing import COLOR_WORDS, ListedEdge, Listing, color_in, problem_attributes
from kcolor.io.names import color_names, is_integer, quoted, vertex_names
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

_MAX_DEPTH = 100


def read(text: str) -> Listing:
    handler = _Handler()
    parse_xml(text, handler, "graphml")
    return handler.listing


def write(coloring: Coloring) -> str:
    vertices, colors = vertex_names(coloring), color_names(coloring)
    for name in vertices + colors:
        if re.search("[\0-\x1f\ufffe\uffff]", name):
            raise InputError(f"XML cannot hold the control character in the name {quoted(name)}")
    ids, texts = list(map(quoteattr, vertices)), list(map(escape, colors))
    color_type = "long" if all(is_integer(name) and len(name) < 19 for name in colors) else "string"
    attributes = problem_attributes(coloring.problem)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        f'<key id="color" for="edge" attr.name="color" attr.type="{color_type}"/>',
        '<key id="k" for="graph" attr.name="k" attr.type="long"/>',
        '<key id="provenance" for="graph" attr.name="provenance" attr.type="string"/>',
        *(f'<key id="{key}" for="graph" attr.name="{key}" attr.type="string"/>' for key in attributes),
        '<graph edgedefault="undirected">',
        *(f'<data key="{key}">{value}</data>' for key, value in attributes.items()),
        f'<data key="k">{coloring.k}</data>',
    ]
    if coloring.provenance:
        lines.append(f'<data key="provenance">{escape(dumps(coloring.provenance))}</data>')
    lines += [f"<node id={vertex}/>" for vertex in ids]
    for u, v, color in coloring.edges():
        lines.append(f'<edge source={ids[u]} target={ids[v]}><data key="color">{texts[color]}</data></edge>')
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


def without_declaration(text: str) -> str:
    """The text is decoded already, so a parser must not act on the encoding that it declares."""
    return re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)


def parse_xml(text: str, handler: ContentHandler, root: str) -> None:
    parser = create_parser()
    parser.setContentHandler(handler)
    try:
        parser.parse(io.StringIO(without_declaration(text)))
    except SAXParseException as error:
        hint = "" if text.rstrip().endswith(f"{root}>") else "; the file may be cut short"
        raise InputError(f"line {error.getLineNumber()}: not valid XML ({error.getMessage()}){hint}") from None
    except DefusedXmlException:
        raise InputError("the XML declares entities or refers to another file; remove its DOCTYPE") from None


class _Element(NamedTuple):
    tag: str
    attributes: AttributesImpl
    place: str


class _Handler(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.listing = Listing("GraphML")
        self._key_names: dict[str | None, str] = {}
        self._edge_defaults: dict[str, str] = {}
        self._edge_data: dict[str, str] = {}
        self._open: list[_Element] = []
        self._text: list[str] = []
        self._has_graph = False
        self._is_directed = False

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        tag = name.rpartition(":")[2]
        place = f"line {self._locator.getLineNumber()}"  # type: ignore[attr-defined]
        if not self._open and tag != "graphml":
            raise InputError(f"{place}: the XML is neither GraphML nor GEXF: its root is {quoted(tag)}")
        if (tag == "graph" and self._has_graph) or tag == "hyperedge" or len(self._open) > _MAX_DEPTH:
            raise InputError(f"{place}: the file must hold one graph, without nesting or hyperedges")
        self._open.append(_Element(tag, attrs, place))
        self._text = []
        if tag == "graph":
            self._has_graph = True
            self._is_directed = attrs.get("edgedefault") == "directed"
        elif tag == "key":
            self._key_names[attrs.get("id")] = attrs.get("attr.name", attrs.get("id", "")).lower()
        elif tag == "node":
            self.listing.add_vertex(attrs.get("id"), place)
        elif tag == "edge":
            self._edge_data = {}

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        element = self._open.pop()
        if element.tag == "default":
            self._end_default(parent=self._open[-1])
        elif element.tag == "data":
            self._end_data(element, parent=self._open[-1])
        elif element.tag == "edge":
            self._end_edge(element)

    def _end_default(self, parent: _Element) -> None:
        if parent.tag == "key" and parent.attributes.get("for", "all") in ("edge", "all"):
            key = self._key_names[parent.attributes.get("id")]
            self._edge_defaults[key] = "".join(self._text)

    def _end_data(self, element: _Element, parent: _Element) -> None:
        id = element.attributes.get("key", "")
        key, text = self._key_names.get(id, id), "".join(self._text)
        if parent.tag == "graph":
            self.listing.attributes.setdefault(key, text)
        elif parent.tag == "edge":
            first = self._edge_data.setdefault(key, text)
            if first != text and key in COLOR_WORDS:
                raise InputError(f"{element.place}: the edge has two colours")

    def _end_edge(self, element: _Element) -> None:
        attributes = element.attributes
        is_directed = attributes["directed"] in ("true", "1") if "directed" in attributes else self._is_directed
        color = color_in(self._edge_defaults | self._edge_data)
        edge = ListedEdge(attributes.get("source"), attributes.get("target"), element.place, color, is_directed)
        self.listing.edges.append(edge)
