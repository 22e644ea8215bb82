"""One table for the terminal, Markdown and LaTeX, and rows as CSV. The report's `table.html` draws it as HTML."""

import csv
import io
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from kcolor.io.names import printable

from .text import escape_markdown

_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r"
_UNLIMITED = 1000  # columns of a terminal


@dataclass(frozen=True)
class Table:
    """Cells under a heading. The columns named in `text_columns` stand to the left, and numbers to the right."""

    heading: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Collection[str] = ()

    @property
    def is_text(self) -> list[bool]:
        return [title in self.text_columns for title in self.heading]

    def terminal_within(self, width: int) -> str:
        """If it is wider than this, its headings are stacked and then its text is folded. Numbers never are."""
        plain = self.terminal()
        if max(map(len, plain.splitlines())) <= width:
            return plain
        return self.terminal(stacked=True, width=width)

    def terminal(self, stacked: bool = False, width: int = _UNLIMITED) -> str:
        """`stacked` puts each word of a number's heading on its own line."""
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
        return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())

    def markdown(self, escape: Callable[[str], str] = escape_markdown, padded: bool = False) -> str:
        """A `padded` table reads as plain text too."""
        lines = [[escape(cell) for cell in row] for row in [self.heading, *self.rows]]
        widths = [max(3, *map(len, column)) if padded else 0 for column in zip(*lines, strict=True)]
        rule = [":--" if left else "--:".rjust(width, "-") for left, width in zip(self.is_text, widths, strict=True)]
        lines.insert(1, rule)
        return "\n".join(f"| {' | '.join(map(str.rjust, line, widths))} |" for line in lines)

    def latex(self, escape: Callable[[str], str], stacked: bool = False) -> str:
        """A `tabular` that needs no package. `stacked` puts each word of a heading on its own line."""
        titles = [escape(title) for title in self.heading]
        if stacked:
            titles = [_stacked(title) for title in titles]
        alignment = "".join("l" if is_text else "r" for is_text in self.is_text)
        lines = [rf"\begin{{tabular}}{{{alignment}}} \hline", " & ".join(titles) + r" \\ \hline"]
        lines += [" & ".join(map(escape, row)) + r" \\" for row in self.rows]
        return "\n".join([*lines, r"\hline\end{tabular}"])


def csv_text(rows: Sequence[Mapping[str, object]], columns: Iterable[str] = ()) -> str:
    """Rows under a header, which by default has every key of the rows."""
    header = list(columns) or list({key: None for row in rows for key in row})
    return csv_line(header) + "".join(csv_line(row.get(key) for key in header) for row in rows)


def csv_line(cells: Iterable[object]) -> str:
    """Text that a spreadsheet would run stands behind an apostrophe."""
    text = io.StringIO()
    safe = [f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell for cell in cells]
    csv.writer(text, lineterminator="\n").writerow(safe)
    return text.getvalue()


def _stacked(title: str) -> str:
    return r"\shortstack{" + title.replace(" ", r"\\") + "}" if " " in title else title


def _can_print(character: str) -> bool:
    return bool(character.encode(getattr(sys.stdout, "encoding", None) or "utf-8", "ignore"))


def description_table(table: Table) -> str:
    """MLflow leaves no room between a description's cells, so each gets a wide space on either side."""
    return table.markdown(lambda cell: f"&ensp;{escape_markdown(cell)}&ensp;")
