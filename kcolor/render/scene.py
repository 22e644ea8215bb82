"""What can be drawn, and a figure as plain shapes for matplotlib and TikZ. Lengths are millimetres, with y upwards."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from kcolor.model.checks import InputError, check_choice
from kcolor.model.coloring import Coloring

Point = tuple[float, float]

LAYOUTS = ("circle", "matrix", "panels")
MAX_DRAWN_N = 128  # beyond it neither edges nor labels can be told apart
MAX_PANELS = 1000


class Line(NamedTuple):
    start: Point
    end: Point
    hex: str
    width: float
    dashes: tuple[float, ...] = ()  # in widths
    control: Point | None = None  # of a quadratic Bézier curve; None for a straight line


class Disc(NamedTuple):
    center: Point
    radius: float
    hex: str


class Square(NamedTuple):
    center: Point
    side: float
    hex: str


class Label(NamedTuple):
    at: Point
    text: str
    size: float
    align: Literal["left", "center", "right"] = "center"
    degrees: float = 0
    on_paper: bool = False  # it hides the lines that pass under it


@dataclass
class Scene:
    """The shapes, in the order in which they are painted."""

    squares: list[Square] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def check_drawable(coloring: Coloring, layout: str) -> None:
    check_choice("layout", layout, LAYOUTS)
    if coloring.n > MAX_DRAWN_N:
        raise InputError(f"n is {coloring.n}, but pictures are drawn only up to n = {MAX_DRAWN_N}")
    if layout == "panels" and coloring.k > MAX_PANELS:
        raise InputError(f"k is {coloring.k}, but the layout panels holds at most {MAX_PANELS} classes")
