"""One cell of a table: empty, a number or a name, and how a name is kept from being a formula."""

import re
from functools import lru_cache

from kcolor.io.labels import is_number, tidy

_NOTHING = {"", "-", "--", "–", "—", ".", "*", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf"}
_NOTHING |= {"#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!"}  # a spreadsheet's errors


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or holds one of the usual signs for no value."""
    return cell.lower() in _NOTHING


@lru_cache(maxsize=4096)
def is_word(cell: str) -> bool:
    return not is_blank(cell) and not is_number(cell)


@lru_cache(maxsize=4096)
def tidy_cell(cell: str, delimiter: str) -> str:
    # 1,000 may be a thousand, so it is left alone.
    if delimiter in ";\t" and re.fullmatch(r"\s*-?\d+,(?!\d{3}\s*$)\d+\s*", cell):
        cell = cell.replace(",", ".")
    return tidy(cell)


def to_cell(name: str) -> str:
    """The name, behind an apostrophe if a spreadsheet would run it or this reader would misread it."""
    return f"'{name}" if _needs_apostrophe(name) else name


def from_cell(cell: str) -> str | None:
    """The label in a cell; the inverse of `to_cell`."""
    if cell.startswith("'") and _needs_apostrophe(cell[1:]):
        return cell[1:]
    return None if is_blank(cell) else cell


def _needs_apostrophe(name: str) -> bool:
    bare = name.lstrip("'")
    return bare.startswith(("=", "+", "-", "@", "#", "%", "//")) or is_blank(bare) or bool(re.match(r"\d+,\d+$", bare))
