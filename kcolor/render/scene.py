"""A figure as plain shapes, which matplotlib and TikZ both draw. Lengths are millimetres, with y upwards."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Point = tuple[float, float]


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


@dataclass
class Scene:
    """The shapes, in the order in which they are painted."""

    squares: list[Square] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
