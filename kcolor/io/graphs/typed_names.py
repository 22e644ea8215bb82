"""What can be a vertex's name in a typed file, where no quotes or tags set names apart from notation."""

import re

from kcolor.io.names import quoted
from kcolor.model.checks import InputError

FORMATS_READ = (
    "graph6, sparse6, GraphML, node-link JSON, GML, GEXF, Pajek, DOT, Matrix Market, DIMACS, PACE, "
    "lines of `v: neighbours`, a 0/1 matrix, or an edge list with one edge in each row"
)

_NOTATION = re.compile(
    r"""
      ^[!-/:-@\[-`{-~–—]+$   # signs alone
    | ->|<-|=>|--|[←-⇿⟵-⟿]   # arrows
    | [{}]
    | [:;,]$
    """,
    re.VERBOSE,
)


def check_name(name: str, place: str) -> None:
    is_balanced = name.count("(") == name.count(")") and name.count("[") == name.count("]")
    if _NOTATION.search(name) or not is_balanced:
        raise unknown_format(f"{place}: {quoted(name)} is no name of a vertex")


def unknown_format(cause: str) -> InputError:
    return InputError(f"{cause}. A host's file must be {FORMATS_READ}")
