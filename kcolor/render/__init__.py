"""Pictures of colourings. Jinja2 and matplotlib are imported only when a picture needs them."""

from os import PathLike
from pathlib import Path

from kcolor.formats.atomic import write_atomically
from kcolor.formats.names import printable
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

SUFFIXES = (".html", ".svg", ".png", ".pdf", ".tex", ".tikz")


def draw(coloring: Coloring, path: str | PathLike[str], *, layout: str = "circle") -> None:
    """Write the viewer (.html), a figure (.svg, .png, .pdf), a LaTeX document (.tex) or a bare `tikzpicture` (.tikz).

    `layout` is `circle`, `matrix` or `panels`.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(printable(f"cannot write {path}: its suffix must be one of {', '.join(SUFFIXES)}"))
    write_atomically(Path(path), _content(coloring, suffix, layout))


def _content(coloring: Coloring, suffix: str, layout: str) -> str | bytes:
    if suffix == ".html":
        from kcolor.render.viewer import viewer_html

        return viewer_html(coloring, layout)

    from kcolor.render.layouts import scene_of
    from kcolor.render.tikz import tikz_document, tikz_picture

    scene = scene_of(coloring, layout)
    if suffix in (".tex", ".tikz"):
        return tikz_document(scene) if suffix == ".tex" else tikz_picture(scene)

    from kcolor.render.figure import figure_bytes

    return figure_bytes(scene, suffix[1:])
