"""The names that files give to vertices and colours: which are the same, their order, and how messages show them."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

_NUMBER = re.compile(r"[+-]?\d{1,40}(\.\d{0,40})?([eE][+-]\d{1,2})?", re.ASCII)
_INTEGER = re.compile(r"-?\d{1,200}", re.ASCII)


def vertex_names(coloring: Coloring) -> tuple[str, ...]:
    return coloring.vertex_names or numerals(coloring.n)


def color_names(coloring: Coloring) -> tuple[str, ...]:
    return coloring.color_names or numerals(coloring.k)


def numerals(count: int) -> tuple[str, ...]:
    """The names that go without saying: 0, 1, 2, …"""
    return tuple(map(str, range(count)))


def is_integer(label: str) -> bool:
    return _INTEGER.fullmatch(label) is not None


def is_number(label: str) -> bool:
    return _NUMBER.fullmatch(label) is not None


def counts_up(labels: Sequence[str]) -> bool:
    """Whether the labels are 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(label == str(number) for number, label in enumerate(labels, first)) for first in (0, 1))


@lru_cache(maxsize=4096)
def tidy(text: str) -> str:
    """One spelling for each label: `3` for `3.0` and `03`, single spaces, composed accents."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    if text.isdecimal():  # in any script
        text = "".join(str(int(digit)) for digit in text)
    if is_number(text) and (number := Decimal(text)) == int(number):
        return str(int(number))
    return text


def label(value: object, what: str, place: str) -> str:
    """The label in a cell or a JSON value."""
    if value is not None and (type(value) not in (str, int, float) or value != value):
        raise InputError(f"{place}: {what} must be a number or a name, not {json.dumps(value)[:40]}")
    text = "" if value is None else tidy(str(value))
    if not text:
        raise InputError(f"{place}: {what} is missing")
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise InputError(f"{place}: {what} {quoted(text)} holds half of a Unicode character")
    return text


def color_label(value: object, place: str) -> str:
    """Like `label`, but a fraction or a negative number is more likely a slip, or no colour, than a name."""
    text = label(value, "the colour", place)
    if not text.isdigit() and (is_number(text) or text.lower() in ("nan", "inf", "-inf")):
        raise InputError(f"{place}: a colour must be a whole number from 0 up, or a name, not {text}")
    return text


def in_order(labels: Iterable[str]) -> list[str]:
    """Numbers by value, then names with `v2` before `v10`. The order of a file's rows then makes no difference."""

    def key(text: str) -> tuple[object, ...]:
        if is_integer(text):
            return 0, int(text), text
        return 1, re.sub(r"\d+", lambda digits: digits[0].zfill(20), text), text

    return sorted(labels, key=key)


def similar_names(names: Iterable[str] | None, things: str) -> list[str]:
    """A remark on the first two names that differ only in case or a final stop, which may be a slip."""
    spelled: dict[str, str] = {}
    for name in names or ():
        other = spelled.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            return [f"{quoted(other)} and {quoted(name)} as two {things}"]
    return []


def printable(text: str) -> str:
    """The text with its control characters spelled out, so that it can neither drive a terminal nor break a line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(name: str) -> str:
    """A name as a message shows it: bare if it is one word, and cut if it is long."""
    if len(name) > 40:
        name = name[:39] + "…"
    return name if name.replace("_", "").lstrip("#-").isalnum() else f'"{printable(name)}"'


def some(items: Iterable[str], limit: int = 12) -> str:
    """The first few items, as a message lists them."""
    listed = list(items)
    return ", ".join(listed[:limit]) + (", ..." if len(listed) > limit else "")


def counted(count: int, singular: str, plural: str = "") -> str:
    """`1 edge` or `2 edges`."""
    return f"{count} {singular}" if count == 1 else f"{count:,} {plural or singular + 's'}"
