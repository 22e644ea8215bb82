"""GraphML whose edges carry an attribute named `color`. It is streamed, so that every message has a line number."""

import io
import re
from dataclasses import replace
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.saxutils import escape, quoteattr
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from kcolor.formats.assemble import LabeledEdges, check_declared, declared_coloring, problem_attributes
from kcolor.formats.columns import COLOR_WORDS
from kcolor.formats.json_text import dumps, parse_object
from kcolor.formats.labels import is_integer
from kcolor.formats.names import color_names, quoted, vertex_names
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

_MAX_DEPTH = 100


def read(text: str, own_edges: bool = False) -> Coloring:
    parser, handler = create_parser(), _Handler()
    parser.setContentHandler(handler)
    try:
        parser.parse(io.StringIO(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)))  # the text is decoded already
    except SAXParseException as error:
        hint = "" if text.rstrip().endswith("graphml>") else "; the file may be cut short"
        raise InputError(f"line {error.getLineNumber()}: not valid XML ({error.getMessage()}){hint}") from None
    except DefusedXmlException:
        raise InputError("the XML declares entities or refers to another file; remove its DOCTYPE") from None
    coloring = declared_coloring(handler.edges, handler.graph_data, own_edges)
    check_declared(coloring, handler.graph_data, "the graph")
    try:
        return replace(coloring, provenance=parse_object(handler.graph_data.get("provenance", "{}")))
    except InputError:  # another program's attribute of that name
        return replace(coloring, provenance={"note": handler.graph_data["provenance"]})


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
        *([f'<data key="provenance">{escape(dumps(coloring.provenance))}</data>'] if coloring.provenance else []),
        *(f"<node id={vertex}/>" for vertex in ids),
        *(
            f'<edge source={ids[u]} target={ids[v]}><data key="color">{texts[color]}</data></edge>'
            for u, v, color in coloring.edges()
        ),
        "</graph>",
        "</graphml>",
    ]
    return "\n".join(lines) + "\n"


class _Handler(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.edges = LabeledEdges()
        self.graph_data: dict[str, str] = {}
        self._key_names: dict[str | None, str] = {}
        self._edge_defaults: dict[str, str] = {}
        self._edge_data: dict[str, str] = {}
        self._open: list[tuple[str, AttributesImpl, str]] = []  # tag, attributes, place
        self._text: list[str] = []
        self._graphs = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        tag, place = name.rpartition(":")[2], f"line {self._locator.getLineNumber()}"  # type: ignore[attr-defined]
        if not self._open and tag != "graphml":
            raise InputError(f"{place}: the XML is not GraphML: its root is {quoted(tag)}")
        self._graphs += tag == "graph"
        if self._graphs > 1 or tag == "hyperedge" or len(self._open) > _MAX_DEPTH:
            raise InputError(f"{place}: the file must hold one graph, without nesting or hyperedges")
        self._open.append((tag, attrs, place))
        self._text = []
        if tag == "key":
            self._key_names[attrs.get("id")] = attrs.get("attr.name", attrs.get("id", "")).lower()
        elif tag == "node":
            self.edges.declare_vertex(attrs.get("id"), place)
        elif tag == "edge":
            self._edge_data = {}

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag, attrs, place = self._open.pop()
        parent, parent_attrs, _ = self._open[-1] if self._open else ("", attrs, "")
        if tag == "default" and parent == "key" and parent_attrs.get("for", "all") in ("edge", "all"):
            self._edge_defaults[self._key_names[parent_attrs.get("id")]] = "".join(self._text)
        elif tag == "data" and parent in ("edge", "graph"):
            key, text = self._key_names.get(attrs.get("key"), attrs.get("key", "")), "".join(self._text)
            data = self._edge_data if parent == "edge" else self.graph_data
            if data.setdefault(key, text) != text and key in COLOR_WORDS:
                raise InputError(f"{place}: the edge has two colours")
        elif tag == "edge":
            data = self._edge_defaults | self._edge_data
            word = next((word for word in COLOR_WORDS if word in data), None)
            if word is None:
                raise InputError(f'{place}: the edge has no attribute named "color"')
            self.edges.add(attrs.get("source"), attrs.get("target"), data[word], place)
