"""DIMACS, and PACE's form of it, whose edges have no `e` before them."""

from kcolor.io.listing import DeclaredCount, ListedEdge, Listing
from kcolor.io.names import is_integer, quoted, tidy
from kcolor.model.checks import InputError

_DIMACS_PROBLEMS = ("edge", "edges", "col", "clq", "sp", "graph")
_PACE_PROBLEMS = ("tw", "td", "tdp", "tww", "ds", "cep", "vc")
_SKIPPED = ("n", "d", "v", "x")  # the weights and positions of vertices


def read(text: str) -> Listing:
    (place, problem), *lines = _statements(text)
    if len(problem) != 4 or problem[1] not in _DIMACS_PROBLEMS + _PACE_PROBLEMS:
        raise InputError(f"{place}: the problem {quoted(problem[1])} is no graph's; a graph has `p edge N M`")
    listing = Listing("PACE" if problem[1] in _PACE_PROBLEMS else "DIMACS")
    listing.edges = [_edge(words, place) for place, words in lines]
    listing.declare_vertices(DeclaredCount(int(problem[2][:20]), place), must_be_numbered=True)
    listing.declared_edges = DeclaredCount(int(problem[3][:20]), place)
    return listing


def _statements(text: str) -> list[tuple[str, list[str]]]:
    """The place and the words of each line that counts."""
    statements = []
    for number, line in enumerate(text.lower().split("\n"), 1):
        words = line.split()
        is_comment = line.lstrip().startswith(("c", "%", "#"))
        if words and not is_comment and words[0] not in _SKIPPED:
            statements.append((f"line {number}", words))
    return statements


def _edge(words: list[str], place: str) -> ListedEdge:
    has_letter = words[0] in ("e", "a")
    ends = [tidy(word) for word in (words[1:3] if has_letter else words)]
    if len(ends) != 2 or not all(map(is_integer, ends)):
        raise InputError(f"{place}: an edge must be `e U V` or `U V`, with the numbers of two vertices")
    return ListedEdge(ends[0], ends[1], place, is_directed=words[0] == "a")
