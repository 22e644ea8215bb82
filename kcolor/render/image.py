"""A matplotlib figure as the bytes of a file. matplotlib is loaded only when one is saved."""

import io
import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Fixed ids and no dates make the bytes repeatable.
_SETTINGS: Any = {"text.usetex": False, "pdf.fonttype": 42, "svg.hashsalt": "kcolor"}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def figure_bytes(figure: "Figure", format: str = "png", dpi: int = 110, **options: Any) -> bytes:
    """The figure's file, which is the same whenever the figure is. `options` go to `savefig`."""
    from matplotlib import rc_context
    from matplotlib.text import Text

    file = io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings():
        for text in figure.findobj(Text):  # each was made under the user's matplotlibrc, which may ask for TeX
            text.set_usetex(False)
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the tables have the name, whatever the font has
        figure.savefig(file, format=format, dpi=dpi, metadata=_NO_DATE[format], **options)
    return file.getvalue()
