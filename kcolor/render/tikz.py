"""A scene as TikZ."""

import unicodedata

from kcolor.render.scene import Disc, Line, Point, Scene, Square

_ANCHORS = {"left": "west", "center": "center", "right": "east"}
_ESCAPES = {char: f"\\{char}" for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "…": r"\ldots{}",
    "-": "-{}",  # two in a row would become a dash
}


def tikz_picture(scene: Scene) -> str:
    """A `tikzpicture`, to be `\\input` by a document that loads TikZ."""
    shapes: list[Square | Line | Disc] = [*scene.squares, *scene.lines, *scene.discs]
    hexes = dict.fromkeys(shape.hex for shape in shapes)
    name = {hex: f"kcolor{index}" for index, hex in enumerate(hexes)}
    lines = [r"\begin{tikzpicture}[x=1mm, y=1mm, inner sep=0pt]"]
    lines += [rf"\definecolor{{{name[hex]}}}{{HTML}}{{{hex[1:].upper()}}}" for hex in hexes]
    for (x, y), side, hex in scene.squares:
        lines.append(rf"\fill[{name[hex]}] {_at((x - side / 2, y - side / 2))} rectangle +{_at((side, side))};")
    for start, end, hex, width, dashes, control in scene.lines:
        pattern = " ".join(f"{'off' if index % 2 else 'on'} {dash * width:.2f}mm" for index, dash in enumerate(dashes))
        style = f"{name[hex]}, line width={width:.2f}mm" + (f", dash pattern={pattern}" if dashes else "")
        lines.append(rf"\draw[{style}] {_at(start)} {_way(start, control, end)} {_at(end)};")
    lines += [rf"\fill[{name[hex]}] {_at(center)} circle ({radius:.2f});" for center, radius, hex in scene.discs]
    for at, text, size, align, degrees, on_paper in scene.labels:
        # The document's own font is scaled, since it may not exist in every size.
        style = rf"font=\fontsize{{10}}{{10}}\selectfont, scale={size / 3.515:.2f}, anchor={_ANCHORS[align]}"
        style += ", fill=white" if on_paper else ""
        lines.append(
            rf"\node[{style}{f', rotate={degrees:.1f}' if degrees else ''}] at {_at(at)} {{{escape_tex(text)}}};"
        )
    return "\n".join([*lines, r"\end{tikzpicture}", ""])


def tikz_document(scene: Scene) -> str:
    """A document of one page, cut to the picture."""
    preamble = [r"\documentclass[tikz, border=2mm]{standalone}", r"\usepackage[T1]{fontenc}", r"\begin{document}"]
    return "\n".join([*preamble, tikz_picture(scene) + r"\end{document}", ""])


def _way(start: Point, control: Point | None, end: Point) -> str:
    """The path between two points. TikZ's curves are cubic, and these two controls give the quadratic one."""
    if control is None:
        return "--"
    first, second = (_at(((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3)) for x, y in (start, end))
    return f".. controls {first} and {second} .."


def _at(point: Point) -> str:
    return f"({point[0]:.2f},{point[1]:.2f})"


def escape_tex(text: str) -> str:
    return "".join(_ESCAPES.get(char, char) if _pdflatex_knows(char) else f"[U+{ord(char):04X}]" for char in text)


def _pdflatex_knows(char: str) -> bool:
    is_accented = "À" <= char <= "ž" and unicodedata.normalize("NFD", char)[0].isascii()
    return char.isascii() or is_accented or char in "ßæÆøØłŁ…"
