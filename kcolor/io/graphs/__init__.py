"""Reads the standard formats of graphs into listings, and tells them apart by how they begin.

It may import the listing, the names and the JSON of `kcolor.io`; a reader is imported only when its format is met.
"""

import re
from importlib import import_module

from kcolor.io.listing import Listing
from kcolor.model.checks import InputError

GRAPHML = "graphml.read"

_COMMENTS = r"(?:\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*+"
_XML_PROLOG = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[\w.]+)?'
_DOT_START = rf"(?:strict\s+)?(?:di)?graph\b{_COMMENTS}{_DOT_NAME}{_COMMENTS}\{{"
_NUMBERS_TO_THE_END = r"[\d\s,;{}]*+\Z"  # a genome in braces, under a title such as "Graph K5"

# Each reader as MODULE.FUNCTION, and the signature of its format.
_SIGNATURES = {
    "by_networkx.read_gexf": _XML_PROLOG + r"<(?:\w+:)?gexf\b",
    "dot.read": rf"{_COMMENTS}{_DOT_START}(?!{_NUMBERS_TO_THE_END})",
    "by_networkx.read_gml": r'(?:\s|#[^\n]*|\w+\s+(?:"[^"]*"|[\d.]+))*+graph\s*\[\s*[a-z#\]]',
    GRAPHML: r"\s*<(?:\?xml|(?:\w+:)?graphml|!|html)",
    "matrix_market.read": r"\s*%+MatrixMarket\b",
    "pajek.read": r"(?:\s|[%#][^\n]*|/\*.*?\*/)*+\*(?:network|vertices)\b",
    "dimacs.read": r"(?:\s|c\b[^\n]*|[%#][^\n]*)*+p[ \t]+[a-z]{2,}(?:[ \t]+\d+){2,}[ \t]*(?:\n|\Z)",
}


def reader_of(text: str) -> str | None:
    """The reader of the text, for `read`; None for JSON, graph6 and tables."""
    if re.match(r"\s*dl[\s,]+(?:n\w?\s*=|format\b|n\s+\d+\s+(?:format|labels|data)\b)", text, re.IGNORECASE):
        raise InputError("line 1: UCINET's DL is not read; export the network as Pajek or GraphML")
    start, flags = text[:100_000], re.IGNORECASE | re.DOTALL
    return next((reader for reader, signature in _SIGNATURES.items() if re.match(signature, start, flags)), None)


def read(reader: str, text: str) -> Listing:
    module, function = reader.split(".")
    listing: Listing = getattr(import_module(f"{__package__}.{module}"), function)(text)
    return listing
