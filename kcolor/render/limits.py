"""What can be drawn."""

from kcolor.model.checks import InputError, check_choice
from kcolor.model.coloring import Coloring

LAYOUTS = ("circle", "matrix", "panels")
MAX_DRAWN_N = 128  # beyond it neither edges nor labels can be told apart
MAX_PANELS = 1000


def check_drawable(coloring: Coloring, layout: str) -> None:
    check_choice("layout", layout, LAYOUTS)
    if coloring.n > MAX_DRAWN_N:
        raise InputError(f"n is {coloring.n}, but pictures are drawn only up to n = {MAX_DRAWN_N}")
    if layout == "panels" and coloring.k > MAX_PANELS:
        raise InputError(f"k is {coloring.k}, but the layout panels holds at most {MAX_PANELS} classes")
