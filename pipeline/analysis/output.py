"""Results as the bytes of files: CSV, and figures in one style. matplotlib is imported only when one is drawn."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, and then some of Tol's.
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#888888"
COLORS = BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933", "#332288", "#44aa99"

# A user's matplotlibrc must not send names through TeX. Fixed ids and no dates make the bytes repeatable.
_SETTINGS: Any = {"text.usetex": False, "pdf.fonttype": 42, "svg.hashsalt": "kcolor"}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def csv_text(rows: Sequence[Mapping[str, object]], columns: Iterable[str] = ()) -> str:
    """Rows under a header. Text that a spreadsheet would run stands behind an apostrophe."""

    def cell(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value

    text = io.StringIO()
    writer = csv.DictWriter(
        text, list(columns) or list({key: None for row in rows for key in row}), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows({key: cell(value) for key, value in row.items()} for row in rows)
    return text.getvalue()


def markdown_table(rows: Sequence[Sequence[str]], is_text: Sequence[bool], padded: bool = False) -> str:
    """Rows under their heading, with text to the left and numbers to the right.

    A padded one reads as plain text too.
    """
    widths = [max(3, *map(len, column)) if padded else 0 for column in zip(*rows, strict=True)]
    rule = [":--" if left else "--:".rjust(width, "-") for left, width in zip(is_text, widths, strict=True)]
    return "\n".join(f"| {' | '.join(map(str.rjust, row, widths))} |" for row in [rows[0], rule, *rows[1:]])


def show_value(value: object) -> str:
    """A setting's value as a config spells it, with three digits."""
    if isinstance(value, float):
        return f"{value:.3g}"
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def literal(text: str) -> str:
    """The user's text for a figure, which takes $ for mathematics and hides a legend's entry that begins with _."""
    return text.replace("$", r"\$") if not text.startswith("_") else " " + text.replace("$", r"\$")


def new_figure(title: str, x_label: str, y_label: str) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="tight")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_title(title, fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def figure_bytes(figure: "Figure", format: str = "png") -> bytes:
    from matplotlib import rc_context

    file = io.BytesIO()
    with rc_context(_SETTINGS):
        figure.savefig(file, format=format, dpi=110, metadata=_NO_DATE[format])
    return file.getvalue()
