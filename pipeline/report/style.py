"""The style of every figure. matplotlib is imported only when one is drawn."""

import io
import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A user's matplotlibrc must not send names through TeX. Fixed ids and no dates make the bytes repeatable.
_SETTINGS: Any = {"text.usetex": False, "pdf.fonttype": 42, "svg.hashsalt": "kcolor"}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def literal(text: str) -> str:
    """The user's text for a figure, which takes $ for mathematics and hides a legend's entry that begins with _."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def new_figure(title: str, x_label: str, y_label: str) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="tight")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_title(title, fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def figure_bytes(figure: "Figure", format: str = "png", dpi: int = 110) -> bytes:
    from matplotlib import rc_context

    file = io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the tables have the name, whatever the font has
        figure.savefig(file, format=format, dpi=dpi, metadata=_NO_DATE[format])
    return file.getvalue()
