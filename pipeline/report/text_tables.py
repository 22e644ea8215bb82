"""A sheet of tables as terminal text, Markdown or LaTeX. Each is given out in pieces, as its rows arrive."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from kcolor.model.checks import InputError

from .table import Table

Row = TypeVar("Row")

EXCEEDED = "*"
MISPRINTED = "†"
PAGE = 45  # rows of one tabular, which cannot break across pages

_LATEX = {
    "ψ_c(n)": r"$\psi_c(n)$",
    "ψ_c": r"$\psi_c$",
    EXCEEDED: "$^*$",
    MISPRINTED: r"$^\dagger$",
    "ó": r"\'o",
    "\\": r"$\backslash$",
    **{sign: f"${sign}$" for sign in "|<>"},
    **{sign: rf"\{sign}" for sign in "_&%$#"},
    **{sign: rf"$\{sign}$" for sign in "{}"},
    **{sign: rf"\{sign}{{}}" for sign in "^~`"},
}
_NEEDS_LATEX = re.compile("|".join(map(re.escape, _LATEX)))


@dataclass(frozen=True)
class Sheet:
    """Tables under a title, which may be made only as they are asked for. The notes say where the numbers come from."""

    title: str
    tables: Iterable[Table]
    notes: Sequence[str]


def pages(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """If the rows end in bad input or Ctrl-C, those before it are still given."""
    page: list[Row] = []
    try:
        for row in rows:
            page.append(row)
            if len(page) == PAGE:
                yield page
                page = []
    except (InputError, KeyboardInterrupt):
        if page:
            yield page
        raise
    if page:
        yield page


def as_terminal(sheet: Sheet) -> Iterator[str]:
    yield f"{sheet.title}\n\n"
    for table in sheet.tables:
        yield f"{table.terminal(stacked=True)}\n"
    yield "".join(f"{note}\n" for note in sheet.notes)


def as_markdown(sheet: Sheet) -> Iterator[str]:
    """A table with the heading of the one before it continues that one."""
    yield f"{sheet.title}\n"
    heading: Sequence[str] = ()
    for table in sheet.tables:
        titles, rule, rows = table.markdown().split("\n", 2)
        if table.heading != heading:
            yield f"\n{titles}\n{rule}\n"
        heading = table.heading
        yield f"{rows}\n"
    notes = "".join(f"- {note}\n" for note in sheet.notes)
    yield "\n" + notes.replace(EXCEEDED, "\\" + EXCEEDED)


def as_latex(sheet: Sheet) -> Iterator[str]:
    """A fragment for `\\input`, in ASCII, that needs no package."""
    yield r"\begin{center}\scriptsize\setlength{\tabcolsep}{3pt}" + f"\n{_latex(sheet.title)}\n\n"
    for table in sheet.tables:
        for rows in pages(table.rows):
            yield rf"\medskip{replace(table, rows=rows).latex(_latex, stacked=True)}" + "\n\n"
    for note in sheet.notes:
        yield _latex_with_code(note) + "\\par\n"
    yield "\\end{center}\n"


def _latex(text: str) -> str:
    text = re.sub(r"(?<=of K)_", "", text)  # K_7 reads better as K7 than with its underscore
    return _NEEDS_LATEX.sub(lambda found: _LATEX[found[0]], text)


def _latex_with_code(note: str) -> str:
    """What stands between backquotes is set as code."""
    parts = [_latex(part) for part in note.split("`")]
    parts[1::2] = [rf"\texttt{{{part}}}" for part in parts[1::2]]
    return "".join(parts)
