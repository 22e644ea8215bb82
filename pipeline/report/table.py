"""Tables for the terminal, Markdown, LaTeX and CSV. The report's `table.html` draws one as HTML."""

import csv
import io
import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from kcolor.io.names import printable
from kcolor.model.checks import InputError

from .text import escape_markdown

Row = TypeVar("Row")

EXCEEDED = "*"
MISPRINTED = "†"
PAGE = 45  # rows of one tabular, which cannot break across pages
LATEX_BEGIN, LATEX_END = r"\begin{center}\scriptsize\setlength{\tabcolsep}{3pt}", r"\end{center}"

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
_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r"
_UNLIMITED = 1000  # columns of a terminal


@dataclass(frozen=True)
class Table:
    """Cells under a heading. The columns named in `text_columns` stand to the left, and numbers to the right.

    note: what the table must not be read without. It stands below it in every format.
    """

    heading: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Collection[str] = ()
    note: str = ""

    @property
    def is_text(self) -> list[bool]:
        return [title in self.text_columns for title in self.heading]

    def without(self, *titles: str) -> "Table":
        """Return the table less the columns with these titles."""
        kept = [place for place, title in enumerate(self.heading) if title not in titles]
        heading, *rows = ([row[place] for place in kept] for row in [self.heading, *self.rows])
        return replace(self, heading=heading, rows=rows)

    def terminal_within(self, width: int) -> str:
        """Return it as text of this width, by stacking its headings and then folding its text, but never a number."""
        is_narrow = max(map(len, replace(self, note="").terminal().splitlines())) <= width
        return self.terminal(stacked=not is_narrow, width=width)

    def terminal(self, stacked: bool = False, width: int = _UNLIMITED) -> str:
        """Return it as plain text. `stacked` puts each word of a number's heading on its own line."""
        from rich import box, console, table

        rules = box.SIMPLE_HEAD if _can_print("─") else box.Box("    \n    \n -- \n" + "    \n" * 5)
        drawn = table.Table(box=rules, show_edge=False, pad_edge=False, collapse_padding=stacked)
        for title, is_text in zip(self.heading, self.is_text, strict=True):
            if is_text:
                drawn.add_column(title, overflow="fold")
            else:
                drawn.add_column(title.replace(" ", "\n") if stacked else title, justify="right", no_wrap=True)
        for row in self.rows:
            drawn.add_row(*map(printable, row))
        text = io.StringIO()
        plain = console.Console(
            file=text, width=width, markup=False, highlight=False, emoji=False, force_terminal=False
        )
        plain.print(drawn)
        if self.note:
            plain.print(self.note)
        return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())

    def markdown(self, escape: Callable[[str], str] = escape_markdown, padded: bool = False) -> str:
        """Return it as Markdown. A `padded` table reads as plain text too."""
        lines = [[escape(cell) for cell in row] for row in [self.heading, *self.rows]]
        widths = [max(3, *map(len, column)) if padded else 0 for column in zip(*lines, strict=True)]
        rule = [":--" if left else "--:".rjust(width, "-") for left, width in zip(self.is_text, widths, strict=True)]
        lines.insert(1, rule)
        text = "\n".join(f"| {' | '.join(map(str.rjust, line, widths))} |" for line in lines)
        return f"{text}\n\n{escape_markdown(self.note)}" if self.note else text

    def latex(self, escape: Callable[[str], str]) -> str:
        """Return a `tabular` for each page of rows. They need no package, and fit a page's width in `LATEX_BEGIN`."""
        return "".join(rf"\medskip{self._tabular(rows, escape)}" + "\n\n" for rows in pages(self.rows))

    def _tabular(self, rows: Sequence[Sequence[str]], escape: Callable[[str], str]) -> str:
        titles = [_stacked(escape(title)) for title in self.heading]
        alignment = "".join("l" if is_text else "r" for is_text in self.is_text)
        lines = [rf"\begin{{tabular}}{{{alignment}}} \hline", " & ".join(titles) + r" \\ \hline"]
        for row in rows:
            cells = zip(map(escape, row), self.is_text, strict=True)
            lines.append(" & ".join(cell if is_text else _latex_numbers(cell) for cell, is_text in cells) + r" \\")
        lines.append(r"\hline")
        if self.note:
            lines.append(rf"\multicolumn{{{len(titles)}}}{{l}}{{{escape(self.note)}}}")
        return "\n".join([*lines, r"\end{tabular}"])


def csv_text(rows: Sequence[Mapping[str, object]], columns: Iterable[str] = ()) -> str:
    """Return the rows as CSV under a header, which by default has every key of the rows."""
    header = list(columns) or list({key: None for row in rows for key in row})
    return csv_line(header) + "".join(csv_line(row.get(key) for key in header) for row in rows)


def csv_line(cells: Iterable[object]) -> str:
    """Return one line of CSV, in which text that a spreadsheet would run stands behind an apostrophe."""
    text = io.StringIO()
    safe = [f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell for cell in cells]
    csv.writer(text, lineterminator="\n").writerow(safe)
    return text.getvalue()


def _latex_numbers(cell: str) -> str:
    """Return an escaped cell with true signs, powers of ten and ranges."""
    cell = re.sub(r"(?<!\w)[-+](?=\d)", r"$\g<0>$", cell.replace("-{}", "-"))
    return re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", r"$\\cdot10^{\1\2}$", cell).replace("..", "--")


def _stacked(title: str) -> str:
    return r"\shortstack{" + title.replace(" ", r"\\") + "}" if " " in title else title


def _can_print(character: str) -> bool:
    return bool(character.encode(getattr(sys.stdout, "encoding", None) or "utf-8", "ignore"))


@dataclass(frozen=True)
class Sheet:
    """Tables under a title, which may be made only as they are asked for. The notes say where the numbers come from."""

    title: str
    tables: Iterable[Table]
    notes: Sequence[str]


def pages(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """Yield the rows in lists of `PAGE`. If they end in bad input or Ctrl-C, those before it are still given."""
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
    """Yield the sheet as Markdown, where a table with the heading of the one before it continues that one."""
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
    """Yield a fragment for `\\input`, in ASCII, that needs no package."""
    yield f"{LATEX_BEGIN}\n{_latex(sheet.title)}\n\n"
    for table in sheet.tables:
        yield table.latex(_latex)
    for note in sheet.notes:
        yield _latex_with_code(note) + "\\par\n"
    yield f"{LATEX_END}\n"


def _latex(text: str) -> str:
    text = re.sub(r"(?<=of K)_", "", text)  # K_7 reads better as K7 than with its underscore
    return _NEEDS_LATEX.sub(lambda found: _LATEX[found[0]], text)


def _latex_with_code(note: str) -> str:
    """Return the note as LaTeX, with what stands between backquotes set as code."""
    parts = [_latex(part) for part in note.split("`")]
    parts[1::2] = [rf"\texttt{{{part}}}" for part in parts[1::2]]
    return "".join(parts)
