"""The three figures of a colouring, each about as wide as a page's text."""

from math import ceil, sqrt

from kcolor.formats.faults import summary
from kcolor.formats.names import color_names, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.render.labels import shortened
from kcolor.render.limits import check_drawable
from kcolor.render.scene import Disc, Label, Line, Point, Scene, Square
from kcolor.render.style import FAULT, INK, circle_positions, class_dashes, class_hexes, edge_pulls, is_pale

_WIDTH = 120
_LETTER = 0.62  # a letter's width, as a share of the font's size
_MAX_FAINT_DISCS = 5000  # more would be too small to see, and would exhaust TeX's memory
_MAX_LEGEND = 60  # classes; more could not be told apart


def scene_of(coloring: Coloring, layout: str) -> Scene:
    """The figure. An invalid colouring says so above it, lest it pass for a result."""
    check_drawable(coloring, layout)
    scene = {"circle": _circle, "matrix": _matrix, "panels": _panels}[layout](coloring)
    if not (verdict := verify(coloring)).valid:
        top = max(
            label.at[1] + label.size * (1 + _LETTER * len(label.text) * bool(label.degrees)) for label in scene.labels
        )
        top = max(top, 0) + 4
        scene.discs.append(Disc((1, top), 1, FAULT))
        scene.labels.append(Label((3.5, top), summary(verdict), 3.2, "left"))
    return scene


def _circle(coloring: Coloring) -> Scene:
    scene, n = Scene(), coloring.n
    vertices, colors = _names(coloring)
    hexes = class_hexes(coloring)
    center, radius, font = (_WIDTH / 2, -_WIDTH / 2), _WIDTH / 2 - 6, min(3.4, 190 / n)
    points, has_legend = _on_circle(n, center, radius), coloring.k <= _MAX_LEGEND
    width = max(0.1, min(0.7, 6 / n))
    for u, v, color in coloring.edges():
        dashes = class_dashes(color) if has_legend else ()
        scene.lines += _outlined(
            Line(points[u], points[v], hexes[color], width, dashes, _control(points, center, u, v))
        )
    scene.discs = [Disc(point, min(1.4, 50 / n), INK) for point in points]
    letters = max(map(len, vertices))
    for vertex, point in enumerate(_on_circle(n, center, radius + (4.4 if letters <= 3 else 2.5))):
        on_left = 2 * vertex > n
        radial = Label(
            point, vertices[vertex], font, "right" if on_left else "left", 90 + 180 * on_left - 360 * vertex / n
        )
        scene.labels.append(Label(point, vertices[vertex], font) if letters <= 3 else radial)
    if has_legend:
        top = -_WIDTH - 5 - (_LETTER * font * letters if letters > 3 else 0)
        columns = int(_WIDTH // (12.5 + _LETTER * 2.8 * max(map(len, colors))))
        for color, name in enumerate(colors):
            x, y = 2 + _WIDTH / columns * (color % columns), top - 4.5 * (color // columns)
            scene.lines += _outlined(Line((x, y), (x + 8, y), hexes[color], 0.5, class_dashes(color)))
            scene.labels.append(Label((x + 9, y), name, 2.8, "left"))
    return scene


def _matrix(coloring: Coloring) -> Scene:
    scene, cell = Scene(), min(10, _WIDTH / coloring.n)
    vertices, colors = _names(coloring)
    hexes = class_hexes(coloring)
    font = min(3.2, 0.5 * cell, 0.85 * cell / (_LETTER * max(map(len, colors))))
    for u, v, color in coloring.edges():
        for row, column in (u, v), (v, u):
            center = (column + 0.5) * cell, -(row + 0.5) * cell
            scene.squares.append(Square(center, 0.94 * cell, _tint(hexes[color])))
            scene.labels.append(Label(center, colors[color], font))
    font, upright = min(3.2, 0.55 * cell), max(map(len, vertices)) <= 2
    for vertex, name in enumerate(vertices):
        middle = (vertex + 0.5) * cell
        scene.labels.append(Label((-0.8, -middle), name, font, "right"))
        scene.labels.append(
            Label((middle, font), name, font) if upright else Label((middle, 0.8), name, font, "left", 90)
        )
    return scene


def _panels(coloring: Coloring) -> Scene:
    scene, n = Scene(), coloring.n
    vertices, colors = _names(coloring)
    hexes = class_hexes(coloring)
    fewest = ceil(sqrt(coloring.k))
    columns = min(range(fewest, fewest + 3), key=lambda count: -coloring.k % count)  # so that the last row is full
    side = min(30, _WIDTH / columns)
    dot = side * min(1 / 42, 0.75 / n)
    labeled = n <= 20 and max(map(len, vertices)) <= 3
    for color, edges in enumerate(coloring.classes()):
        x, y = (color % columns + 0.5) * side, -(color // columns + 0.5) * 1.15 * side
        points = _on_circle(n, (x, y), side * (0.34 if labeled else 0.42))
        held = sorted({vertex for edge in edges for vertex in edge})
        for u, v in edges:
            control = _control(points, (x, y), u, v)
            scene.lines += _outlined(Line(points[u], points[v], hexes[color], dot * 0.9, control=control))
        if n * coloring.k <= _MAX_FAINT_DISCS:
            scene.discs += [Disc(point, side * min(0.013, 0.4 / n), "#b4bccb") for point in points]
        scene.discs += [Disc(points[vertex], dot, INK) for vertex in held]
        if labeled:
            outside = _on_circle(n, (x, y), side * 0.425)
            scene.labels += [Label(outside[vertex], vertices[vertex], side / 12) for vertex in held]
        font = min(side / 7.5, side / (_LETTER * len(colors[color])))
        scene.labels.append(Label((x, y - 0.55 * side), colors[color], font))
    return scene


def _on_circle(n: int, center: Point, radius: float) -> list[Point]:
    return [(center[0] + radius * x, center[1] + radius * y) for x, y in circle_positions(n)]


def _control(points: list[Point], center: Point, u: int, v: int) -> Point | None:
    if (pull := edge_pulls(len(points))[v - u]) == 1:
        return None
    x, y = (mid + pull * ((a + b) / 2 - mid) for mid, a, b in zip(center, points[u], points[v], strict=True))
    return x, y


def _outlined(line: Line) -> list[Line]:
    """The line, on a dark one if it is too pale for white paper."""
    if not is_pale(line.hex):
        return [line]
    return [line._replace(hex=INK, width=1.5 * line.width, dashes=tuple(dash / 1.5 for dash in line.dashes)), line]


def _names(coloring: Coloring) -> tuple[list[str], list[str]]:
    return shortened(vertex_names(coloring), 24), shortened(color_names(coloring), 24)


def _tint(hex: str) -> str:
    """Halfway to white, so that black text can be read on it."""
    return "#" + bytes((channel + 255) // 2 for channel in bytes.fromhex(hex[1:])).hex()
