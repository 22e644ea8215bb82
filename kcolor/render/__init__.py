"""Pictures of colourings: the viewer, figures and thumbnails.

It may import `io` and `model`, and loads Jinja2 and matplotlib only when a picture needs them.
"""

from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, overload

from kcolor.io.atomic import write_atomically
from kcolor.io.faults import summary
from kcolor.io.names import printable
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify

if TYPE_CHECKING:
    from kcolor.render.figure import Picture

SUFFIXES = (".html", ".svg", ".png", ".pdf", ".tex", ".tikz")


@overload
def draw(coloring: Coloring, path: None = None, *, layout: str = "circle") -> "Picture": ...
@overload
def draw(coloring: Coloring, path: str | PathLike[str], *, layout: str = "circle") -> None: ...
def draw(coloring: Coloring, path: str | PathLike[str] | None = None, *, layout: str = "circle") -> "Picture | None":
    """Write the viewer (.html), a figure (.svg, .png, .pdf), a LaTeX document (.tex) or a bare `tikzpicture` (.tikz).

    Without a path, return a picture that Jupyter shows. `layout` is `circle`, `matrix` or `panels`.
    """
    if not isinstance(coloring, Coloring):
        raise InputError(f"draw needs a Coloring, such as load(path) or result.coloring, got {type(coloring).__name__}")
    if path is None:
        from kcolor.render.figure import Picture
        from kcolor.render.layouts import scene_of

        return Picture(scene_of(coloring, layout), summary(verify(coloring)))
    if not isinstance(path, str | PathLike) or not isinstance(fspath(path), str) or "\0" in fspath(path):
        raise InputError(f"path must be the name of a file, got {path!r}")
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(printable(f"cannot write {path}: its suffix must be one of {', '.join(SUFFIXES)}"))
    write_atomically(Path(path), _content(coloring, suffix, layout))
    return None


def _content(coloring: Coloring, suffix: str, layout: str) -> str | bytes:
    if suffix == ".html":
        from kcolor.render.viewer import viewer_html

        return viewer_html(coloring, layout)

    from kcolor.render.layouts import scene_of
    from kcolor.render.tikz import tikz_document, tikz_picture

    scene = scene_of(coloring, layout)
    if suffix in (".tex", ".tikz"):
        return tikz_document(scene) if suffix == ".tex" else tikz_picture(scene)

    from kcolor.render.figure import scene_bytes

    return scene_bytes(scene, suffix[1:])
