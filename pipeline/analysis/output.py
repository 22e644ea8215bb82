"""Results as the bytes of files."""

from collections.abc import Sequence

from ..output.figures import BLUE, COLORS, GREY, ORANGE, figure_bytes, literal, new_figure
from ..output.table import csv_text
from ..output.text import show_value

__all__ = ["BLUE", "COLORS", "GREY", "ORANGE", "csv_text", "figure_bytes", "literal", "new_figure", "show_value"]


def markdown_table(rows: Sequence[Sequence[str]], is_text: Sequence[bool], padded: bool = False) -> str:
    """Rows under their heading, with text to the left and numbers to the right.

    A padded one reads as plain text too.
    """
    widths = [max(3, *map(len, column)) if padded else 0 for column in zip(*rows, strict=True)]
    rule = [":--" if left else "--:".rjust(width, "-") for left, width in zip(is_text, widths, strict=True)]
    return "\n".join(f"| {' | '.join(map(str.rjust, row, widths))} |" for row in [rows[0], rule, *rows[1:]])
