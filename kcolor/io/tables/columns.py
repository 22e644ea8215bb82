"""Recognising the header of an edge list."""

import re

from kcolor.model.checks import InputError

COLOR_WORDS = ("color", "colour", "class")
STAND_INS = ("weight", "label", "value")  # the colour, where no column is called so
_NOUNS = ("node", "vertex", "end", "endpoint", "id", "name")  # as in `Vertex A` and `from_node`
_ENDS = (
    ("u", "v"),
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("i", "j"),
    ("v1", "v2"),
    ("source", "destination"),
    ("origin", "destination"),
    ("parent", "child"),
    ("tail", "head"),
    ("fromnodeid", "tonodeid"),
    *((f"{noun}1", f"{noun}2") for noun in _NOUNS),
    *((f"{noun}a", f"{noun}b") for noun in _NOUNS),
    *((f"from{noun}", f"to{noun}") for noun in _NOUNS),
    *((f"source{noun}", f"target{noun}") for noun in _NOUNS),
)

Columns = tuple[int, int, int]  # of the two ends and the colour
USUAL_COLUMNS = 0, 1, 2


def is_header(cells: list[str]) -> bool:
    """Whether the cells name both ends and the colour."""
    return all(_named(_words(cells)))


def named_columns(cells: list[str], line: int) -> Columns:
    """The columns of a row that `is_header`."""
    ends, colors = _named(words := _words(cells))
    for what, found in ("the colour", colors), *((end, [word for word in words if word == end]) for end in ends):
        if len(found) > 1:
            raise InputError(f"line {line}: the columns {' and '.join(found)} could each be {what}; rename one")
    return words.index(ends[0]), words.index(ends[1]), words.index(colors[0])


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header names as the two ends, if it does."""
    ends, _ = _named(words := _words(cells))
    return (words.index(ends[0]), words.index(ends[1])) if ends else None


def names_color(cell: str) -> bool:
    return _words([cell])[0] in COLOR_WORDS


def three_columns(header: list[str]) -> Columns:
    """The columns of a table three wide. The colour is last, unless the header names it or both ends."""
    words = _words(header)
    if len(words) == 3:
        for color in range(3):
            u, v = (column for column in range(3) if column != color)
            if words[color] in COLOR_WORDS or (words[u], words[v]) in _ENDS or (words[v], words[u]) in _ENDS:
                return u, v, color
    return USUAL_COLUMNS


def _named(words: list[str]) -> tuple[tuple[str, ...], list[str]]:
    """The words for the two ends, and those for the colour."""
    ends = next((pair for pair in _ENDS if pair[0] in words and pair[1] in words), ())
    return ends, [word for word in words if word in COLOR_WORDS] or [word for word in words if word in STAND_INS]


def _words(cells: list[str]) -> list[str]:
    """`Edge Colour`, `color_id` and `# color` are all the word `color` or `colour`."""
    words = (re.sub(r"[\W_]", "", cell.lower()) for cell in cells[:100])
    return [re.sub(r"^(?:edge)?(colou?r|class)(?:s|es|id|index|name|class)?$", r"\1", word) for word in words]
