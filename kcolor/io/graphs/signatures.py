"""Telling the standard formats by how they begin. A reader is imported only when its format is met."""

import re
from importlib import import_module

from kcolor.io.graphs.listing import Listing

_COMMENTS = r"(?:\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*+"
_XML_PROLOG = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[\w.]+)?'
_DOT_START = rf"(?:strict\s+)?(?:di)?graph\b{_COMMENTS}{_DOT_NAME}{_COMMENTS}\{{"
_NUMBERS_TO_THE_END = r"[\d\s,;{}]*+\Z"  # a genome in braces, under a title such as "Graph K5"

# The module of each reader, and its signature.
_OF_COLORINGS_TOO = {
    "gexf": _XML_PROLOG + r"<(?:\w+:)?gexf\b",
    "dot": rf"{_COMMENTS}{_DOT_START}(?!{_NUMBERS_TO_THE_END})",
    "gml": r'(?:\s|#[^\n]*|\w+\s+(?:"[^"]*"|[\d.]+))*+graph\s*\[\s*[a-z#\]]',
}
_OF_HOSTS = {
    "graphml": r"\s*<(?:\?xml|graphml|!)",
    "matrix_market": r"\s*%+MatrixMarket\b",
    "pajek": r"(?:\s|[%#][^\n]*|/\*.*?\*/)*+\*(?:network|vertices)\b",
    "dimacs": r"(?:\s|c\b[^\n]*|[%#][^\n]*)*+p[ \t]+[a-z]{2,}(?:[ \t]+\d+){2,}[ \t]*(?:\n|\Z)",
}


def read_colored(text: str) -> Listing | None:
    """The listing in GEXF, DOT or GML; None for any other text."""
    return _read(text, _OF_COLORINGS_TOO)


def read_standard(text: str) -> Listing | None:
    """The listing in any format that has a signature, but for JSON and graph6; None for any other text."""
    return _read(text, _OF_COLORINGS_TOO | _OF_HOSTS)


def _read(text: str, signatures: dict[str, str]) -> Listing | None:
    for module, signature in signatures.items():
        if re.match(signature, text[:100_000], re.IGNORECASE | re.DOTALL):
            listing: Listing = import_module(f"{__package__}.{module}").read(text)
            return listing
    return None
