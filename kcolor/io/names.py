"""A colouring's vertices and colours, called what its file calls them."""

from collections.abc import Iterable

from kcolor.model.coloring import Coloring


def vertex_names(coloring: Coloring) -> tuple[str, ...]:
    return coloring.vertex_names or numerals(coloring.n)


def color_names(coloring: Coloring) -> tuple[str, ...]:
    return coloring.color_names or numerals(coloring.k)


def numerals(count: int) -> tuple[str, ...]:
    """The names that go without saying: 0, 1, 2, …"""
    return tuple(map(str, range(count)))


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
    return f"{count} {singular}" if count == 1 else f"{count} {plural or singular + 's'}"
