"""A figure that a notebook shows."""

from dataclasses import dataclass

from kcolor.render.figure import figure_bytes
from kcolor.render.scene import Scene


@dataclass(frozen=True, repr=False)
class Picture:
    """What `draw` returns when it has no path. Jupyter shows it as SVG or PNG."""

    scene: Scene
    caption: str

    def __repr__(self) -> str:
        return f"<picture of {self.caption}>"

    def _repr_svg_(self) -> str:
        return figure_bytes(self.scene, "svg").decode()

    def _repr_png_(self) -> bytes:
        return figure_bytes(self.scene, "png", dpi=130)
