"""Lists and edge attributes as Python and other languages print them, turned into plain rows."""

import re

from kcolor.io.tables.columns import COLOR_WORDS, STAND_INS
from kcolor.io.tables.table import OWN_START
from kcolor.model.checks import InputError

_OPENING = re.compile(r"^(?:\w+ ?[=:] ?)?(?:np\.)?(?:array\()?(?=[\[({]\s*[-\d\[(\]])", re.MULTILINE)
_ATTRIBUTES = re.compile(r"""(?<=[ ,;\t|])("?)\{('.{0,2000})\}\1(?=[ ,;\t|]*(?:#.*)?$)""", re.MULTILINE)
_ATTRIBUTE = re.compile(r"""'(\w+)': ('[^']*'|"[^"]*"|[\w.]*[(\[{][^)\]}]*[)\]}]|[^,;\t]*)""")


def without_attributes(text: str) -> tuple[str, bool]:
    """The text with the colour in place of each `{'color': 0, 'weight': 1}`; and whether it had any."""
    if OWN_START.match(text):  # there such a cell is a name
        return text, False
    text, count = _ATTRIBUTES.subn(_color_cell, text)
    return text, count > 0


def without_brackets(text: str) -> tuple[str, bool]:
    """A list as Python, NumPy, Java or JSON prints it, as plain rows; and whether it was one flat list."""
    opening = _OPENING.search(text, endpos=10_000)
    if not opening or re.search(r"^[^\n ]*[,;\t][^ ]", text[: opening.start()], re.MULTILINE):  # a table has begun
        return text, False
    titles, listed = text[: opening.start()], text[opening.end() :].rstrip().removesuffix(";")
    listed = listed.removesuffix(")") if opening[0].endswith("(") else listed
    if re.search(r"[^\s\d.,e+\-\[\](){}]", listed) and not re.match(r"\s*\[\s*[\[(]", text):
        return text, False  # a name or a title that starts with a bracket
    opened = sum(map(listed.count, "[({"))
    if opened != sum(map(listed.count, "])}")):
        last_line = text.rstrip().count("\n") + 1
        raise InputError(f"line {last_line}: a bracket is never closed; the file may be cut short")
    if opened > 1:  # each inner list is a row, however it is spread over lines
        listed = re.sub(r"[\[(]([^\[\]()]*)[\])] *,? *\n?", lambda row: " ".join(row[1].split()) + "\n", listed)
    return titles + listed.translate(str.maketrans("[](){},", " " * 7)), opened == 1


def _color_cell(found: re.Match[str]) -> str:
    attributes = {key.lower(): value for key, value in _ATTRIBUTE.findall(found[2])}
    value = next((attributes[key] for key in COLOR_WORDS + STAND_INS if key in attributes), "None")
    value = re.sub(r"^np\.\w+\((.*)\)$", r"\1", value)
    value = value[1:-1] if value.startswith(("'", '"')) else value
    return '"' + value.replace('"', '""') + '"'
