"""A scene as SVG, PNG or PDF, for a file or a notebook."""

from dataclasses import dataclass
from typing import Any

from matplotlib.collections import PatchCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.patches import Circle, Rectangle
from matplotlib.path import Path

from kcolor.render.image import figure_bytes
from kcolor.render.scene import Line, Scene
from kcolor.render.style import INK, PAPER

_POINTS_PER_MM = 72 / 25.4
_FONT = "DejaVu Sans"  # it comes with matplotlib


def scene_bytes(scene: Scene, format: str, dpi: int = 300) -> bytes:
    return figure_bytes(_figure(scene), format, dpi, bbox_inches="tight", pad_inches=0.05, facecolor=PAPER)


def _figure(scene: Scene) -> Figure:
    points = [shape[0] for shape in (*scene.squares, *scene.discs, *scene.labels)]
    margin = max([2, *(square.side / 2 for square in scene.squares), *(1.1 * disc.radius for disc in scene.discs)])
    (left, right), (bottom, top) = (
        (min(values) - margin, max(values) + margin) for values in zip(*points, strict=True)
    )
    figure = Figure(figsize=((right - left) / 25.4, (top - bottom) / 25.4))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()

    squares = [Rectangle((x - side / 2, y - side / 2), side, side) for (x, y), side, _ in scene.squares]
    axes.add_collection(PatchCollection(squares, facecolors=[square.hex for square in scene.squares], linewidths=0))
    if scene.lines:
        lines = PathCollection(
            list(map(_path, scene.lines)),
            facecolors="none",
            edgecolors=[line.hex for line in scene.lines],
            zorder=2,
            linewidths=[line.width * _POINTS_PER_MM for line in scene.lines],
            linestyles=[(0, line.dashes) if line.dashes else "solid" for line in scene.lines],
            clip_on=False,
        )
        axes.add_collection(lines)
    discs = [Circle(disc.center, disc.radius) for disc in scene.discs]
    axes.add_collection(PatchCollection(discs, facecolors=[disc.hex for disc in scene.discs], linewidths=0, zorder=3))

    glyphs = get_font(findfont(_FONT)).get_charmap()
    for (x, y), text, size, align, degrees, on_paper in scene.labels:
        legible = "".join(char if ord(char) in glyphs else f"[U+{ord(char):04X}]" for char in text)
        style: dict[str, Any] = {"family": _FONT, "size": size * _POINTS_PER_MM, "color": INK, "parse_math": False}
        if on_paper:
            style["bbox"] = {"facecolor": PAPER, "linewidth": 0, "pad": 0.3}
        axes.text(x, y, legible, style, ha=align, va="center_baseline", rotation=degrees, rotation_mode="anchor")
    return figure


def _path(line: Line) -> Path:
    if line.control is None:
        return Path([line.start, line.end])
    return Path([line.start, line.control, line.end], [Path.MOVETO, Path.CURVE3, Path.CURVE3])


@dataclass(frozen=True, repr=False)
class Picture:
    """What `draw` returns when it has no path. Jupyter shows it as SVG or PNG."""

    scene: Scene
    caption: str

    def __repr__(self) -> str:
        return f"<picture of {self.caption}>"

    def _repr_svg_(self) -> str:
        return scene_bytes(self.scene, "svg").decode()

    def _repr_png_(self) -> bytes:
        return scene_bytes(self.scene, "png", dpi=130)
