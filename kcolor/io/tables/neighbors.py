"""Lines of the form `v: its neighbours`, as people type them and as nauty's `listg` prints them."""

import re
from collections import Counter
from typing import NamedTuple

from kcolor.io.listing import DeclaredCount, ListedEdge, Listing
from kcolor.io.names import is_integer, quoted, tidy
from kcolor.io.tables.headings import apply_to_host
from kcolor.io.tables.rows import Row, check_name, is_text, is_word
from kcolor.model.checks import InputError

# A name may hold a colon, as an address does, so only between numbers does one count without a space after it.
_LIST = re.compile(r"([^:,;\t]{1,200}?)\s*:(?:\s+|$|(?=[\d ,]+$))(.*)")
_COMMENT = re.compile(r"(?:^|\s)(?:#|%|//)(?:\s.*|$)|^[#%].*")


class _List(NamedTuple):
    line: int
    vertex: str
    neighbors: list[str]

    @property
    def names(self) -> set[str]:
        return {self.vertex, *self.neighbors}


def read(text: str) -> Listing | None:
    """The lists, if the last line is one; None for any other text."""
    numbered = list(enumerate(text.split("\n"), 1))
    lines = {number: bare for number, line in numbered if (bare := _COMMENT.sub("", line).strip())}
    matches = {number: found for number, line in lines.items() if (found := _LIST.fullmatch(line))}
    if not lines or max(lines) not in matches:
        return None
    has_commas = any("," in found[2] or " " in found[1] for found in list(matches.values())[1:])
    lists = [_List(number, tidy(found[1]), _split(found[2], has_commas)) for number, found in matches.items()]
    if is_word(lists[0].vertex) and _are_numbered(lists[1:]) and not _recurs(lists[0].names, lists[1:]):
        del lists[0]  # a title such as `Graph: the prism`
    _check_names(lists)

    listing = Listing("lists of neighbours")
    for line, vertex, neighbors in lists:
        listing.edges += [ListedEdge(vertex, neighbor, f"line {line}") for neighbor in neighbors]
    for name, line in {name: each.line for each in lists for name in sorted(each.names)}.items():
        listing.add_vertex(name, f"line {line}")
    titles, stated_n = [], None
    for line in sorted(lines.keys() - {each.line for each in lists}):
        row = Row(line, lines[line].split())
        if line < lists[0].line and re.fullmatch(r"\d{1,9}", lines[line]):
            stated_n = DeclaredCount(int(lines[line]), row.place)
        elif line < lists[0].line and is_text(row.cells) and not _recurs(set(filter(is_word, row.cells)), lists):
            titles.append(row)
        else:
            raise InputError(f"{row.place}: the other lines are of the form `v: neighbours`, but this one is not")
        listing.remarks.append(f"{row.place} {'left out as text' if row in titles else 'as n'}")
    comments = [Row(number, line.split()) for number, line in numbered if number not in lines and line.strip()]
    apply_to_host(listing, titles, comments, stated_n)
    return listing


def _split(text: str, has_commas: bool) -> list[str]:
    text = text.rstrip(";, ")
    if text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1]
    parts = text.split(",") if has_commas or "," in text else text.split()
    return [tidy(part) for part in parts if part.strip()]


def _are_numbered(lists: list[_List]) -> bool:
    return bool(lists) and all(is_integer(name) for each in lists for name in each.names)


def _recurs(names: set[str], lists: list[_List]) -> bool:
    return any(names & each.names for each in lists)


def _check_names(lists: list[_List]) -> None:
    """Refuse a line that may be any `key: value`: none of its names recurs, or one is a lone word among numbers."""
    uses = Counter(name for each in lists for name in each.names)
    has_numbers = any(map(is_integer, uses))
    for each in lists:
        for name in each.vertex, *each.neighbors:
            check_name(name, f"line {each.line}")
        lone = [name for name in (each.vertex, *each.neighbors) if uses[name] == 1 and not is_integer(name)]
        if each.neighbors and lone and (has_numbers or len(lone) > len(each.neighbors)):
            cause = f"{quoted(lone[-1])} stands nowhere else, so this may be no list of neighbours"
            raise InputError(f"line {each.line}: {cause}; put # before it, or give each vertex a line of its own")
