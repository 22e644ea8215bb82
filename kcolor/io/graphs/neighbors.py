"""Lines of the form `v: its neighbours`, as people type them and as nauty's `listg` prints them."""

import re
from typing import NamedTuple

from kcolor.io.graphs.listing import DeclaredCount, ListedEdge, Listing
from kcolor.io.graphs.typed_names import check_name, unknown_format
from kcolor.io.labels import is_integer, tidy

# A name may hold a colon, as an address does, so only between numbers does one count without a space after it.
_LIST = re.compile(r"([^:,;\t]{1,200}?)\s*:(?:\s+|$|(?=[\d ,]+$))(.*)")
_COMMENT = re.compile(r"(?:^|\s)(?:#|%|//)(?:\s.*|$)|^[#%].*")


class _List(NamedTuple):
    place: str
    vertex: str
    neighbors: list[str]

    @property
    def names(self) -> set[str]:
        return {self.vertex, *self.neighbors}


def read(text: str) -> Listing | None:
    """None if the text is no such list."""
    lines = _lines(text)
    matches = {place: found for place, line in lines.items() if (found := _LIST.fullmatch(line))}
    if 2 * len(matches) < len(lines) or not matches or next(reversed(lines)) not in matches:
        return None
    has_commas = any("," in found[2] or " " in found[1] for found in list(matches.values())[1:])
    lists = [_List(place, tidy(found[1]), _split(found[2], has_commas)) for place, found in matches.items()]
    if _is_title(lists[0], lists[1:]):
        del lists[0]

    listing = Listing("lists of neighbours")
    for place, vertex, neighbors in lists:
        for name in vertex, *neighbors:
            check_name(name, place)
        listing.edges += [ListedEdge(vertex, neighbor, place) for neighbor in neighbors]
    for name, place in {name: each.place for each in lists for name in sorted(each.names)}.items():
        listing.add_vertex(name, place)
    _read_other_lines(listing, lines, [each.place for each in lists])
    return listing


def _lines(text: str) -> dict[str, str]:
    """The lines that are not empty, by their places."""
    lines = (_COMMENT.sub("", line).strip() for line in text.split("\n"))
    return {f"line {number}": line for number, line in enumerate(lines, 1) if line}


def _split(text: str, has_commas: bool) -> list[str]:
    text = text.rstrip(";, ")
    if text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1]
    parts = text.split(",") if has_commas or "," in text else text.split()
    return [tidy(part) for part in parts if part.strip()]


def _is_title(first: _List, others: list[_List]) -> bool:
    """Such as `Graph: the prism`, above numbered vertices or above lists that give every edge both ways."""
    later = {name for each in others for name in each.names}
    if not others or first.names & later or is_integer(first.vertex):
        return False
    return all(map(is_integer, later)) or later == {each.vertex for each in others}


def _read_other_lines(listing: Listing, lines: dict[str, str], listed: list[str]) -> None:
    """Above the lists there may be titles, and the number of vertices."""
    places = list(lines)
    start = places.index(listed[0])
    is_listed = set(listed)
    if stray := next((place for place in places[start:] if place not in is_listed), None):
        raise unknown_format(f"{stray}: the other lines are of the form `v: neighbours`, but this one is not")
    for place in places[:start]:
        if stated := re.fullmatch(r"(?:Graph \d+, order )?(\d{1,9})\.?", lines[place]):
            listing.declare_vertices(DeclaredCount(int(stated[1]), place))
            listing.remarks.append(f"{place} as the number of vertices")
        else:
            listing.remarks.append(f"{place} left out as a title")
