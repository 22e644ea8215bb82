"""Tables as terminal text, and the tables of bounds also as Markdown and LaTeX."""

import io
import re
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from kcolor.formats.names import printable

from ..analysis.output import markdown_table
from .bounds_tables import EXCEEDED, MISPRINTED, Sheet

_LATEX = {"ψ_c(n)": r"$\psi_c(n)$", EXCEEDED: "$^*$", MISPRINTED: r"$^\dagger$", "ó": r"\'o", "K_": "K"}
_LATEX_PAGE = 45  # rows of one tabular, which cannot break across pages


def terminal_table(rows: Sequence[Sequence[str]], stacked: bool = False) -> str:
    """Rows under their heading, as wide as they need to be: a narrow terminal must not cut digits off."""
    text, (heading, *body) = io.StringIO(), rows
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=stacked)
    for name, is_text in zip(heading, _text_columns(body or rows), strict=True):
        table.add_column(
            name.replace(" ", "\n") if stacked and not is_text else name, justify="left" if is_text else "right"
        )
    for row in body:
        table.add_row(*map(printable, row))
    Console(file=text, width=1000, markup=False, highlight=False, emoji=False, force_terminal=False).print(table)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def as_terminal(sheet: Sheet) -> str:
    blocks = [terminal_table(block, stacked=True) for block in sheet.blocks]
    return "\n".join([sheet.title, "", *blocks, *sheet.notes, ""])


def as_markdown(sheet: Sheet) -> str:
    lines = [sheet.title, ""]
    for block in sheet.blocks:
        lines += [markdown_table(block, _text_columns(block[1:])), ""]
    lines += [f"- {note}" for note in sheet.notes]
    return "\n".join(lines).replace(EXCEEDED, "\\" + EXCEEDED) + "\n"


def as_latex(sheet: Sheet) -> str:
    """A fragment for `\\input`, in ASCII, that needs no package."""
    lines = [r"\begin{center}\scriptsize\setlength{\tabcolsep}{3pt}", _latex(sheet.title), ""]
    for heading, *rows in sheet.blocks:
        columns = "".join("l" if is_text else "r" for is_text in _text_columns(rows))
        stacked = (
            r"\shortstack{" + _latex(name).replace(" ", r"\\") + "}" if " " in name else name for name in heading
        )
        top = " & ".join(stacked) + r" \\ \hline"
        for start in range(0, len(rows), _LATEX_PAGE):
            body = (" & ".join(map(_latex, row)) + r" \\" for row in rows[start : start + _LATEX_PAGE])
            lines += [rf"\medskip\begin{{tabular}}{{{columns}}} \hline", top, *body, r"\hline\end{tabular}", ""]
    lines += [*(_latex(note) + r"\par" for note in sheet.notes), r"\end{center}"]
    return "\n".join(lines) + "\n"


def _text_columns(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Which columns hold words, not numbers."""
    return [all(re.match(r"[^\d+*†-]", cell) for cell in column) for column in zip(*rows, strict=True)]


def _latex(text: str) -> str:
    for plain, markup in _LATEX.items():
        text = text.replace(plain, markup)
    return re.sub(r"`(.*?)`", r"\\texttt{\1}", text)
