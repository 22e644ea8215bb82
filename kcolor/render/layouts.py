"""The three figures of a colouring, each about as wide as a page's text."""

from dataclasses import dataclass
from math import ceil, sqrt

from kcolor.io.faults import summary
from kcolor.io.names import color_names, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Edge, components
from kcolor.model.verify import verify
from kcolor.render.placement import Placement, crowding, placement_of
from kcolor.render.scene import Disc, Label, Line, Point, Scene, Square, check_drawable
from kcolor.render.style import FAINT, FAULT, INK, PAPER, class_dashes, class_hexes, is_pale, part_dashes, shortened

_WIDTH = 120
_LETTER = 0.62  # a letter's width, as a share of the font's size
_SHORT = 3  # the letters of a name that fits beside or within its vertex
_MAX_FAINT_SHAPES = 5000  # more would be too small to see, and would exhaust TeX's memory
_MAX_LEGEND = 60  # classes; more could not be told apart
_MAX_LABELED_PANEL = 20  # vertices; beyond that their labels would collide, and a key stands in for them


@dataclass(frozen=True)
class _Frame:
    """A placement at its place and size on the page."""

    placement: Placement
    center: Point
    radius: float

    def at(self, point: Point) -> Point:
        return self.center[0] + self.radius * point[0], self.center[1] + self.radius * point[1]

    def vertex(self, vertex: int, outwards: float = 0) -> Point:
        """`outwards` is a distance beyond the circle."""
        x, y = self.placement.points[vertex]
        scale = 1 + outwards / self.radius
        return self.at((scale * x, scale * y))

    def line(self, edge: Edge, hex: str, width: float, dashes: tuple[float, ...]) -> Line:
        control = self.placement.control(*edge)
        return Line(self.vertex(edge[0]), self.vertex(edge[1]), hex, width, dashes, control and self.at(control))


def scene_of(coloring: Coloring, layout: str) -> Scene:
    """The figure. An invalid colouring says so above it, lest it pass for a result."""
    check_drawable(coloring, layout)
    verdict = verify(coloring)
    if layout == "panels":
        scene = _panels(coloring, verdict.split_classes)
    else:
        scene = _circle(coloring) if layout == "circle" else _matrix(coloring)
    if not verdict.valid:
        top = max(0, *map(_top_of, scene.labels)) + 4
        scene.discs.append(Disc((1, top), 1, FAULT))
        scene.labels.append(Label((3.5, top), summary(verdict), 3.2, "left"))
    return scene


def _top_of(label: Label) -> float:
    length = _LETTER * label.size * len(label.text) if label.degrees else 0
    return label.at[1] + label.size + length


def _circle(coloring: Coloring) -> Scene:
    scene, n, host = Scene(), coloring.n, coloring.problem.host
    vertices, colors = _names(coloring)
    hexes = class_hexes(coloring)
    frame = _Frame(placement_of(n, host), (_WIDTH / 2, -_WIDTH / 2), _WIDTH / 2 - 6)
    has_legend = coloring.k <= _MAX_LEGEND
    width = max(0.1, min(0.7, 6 / crowding(n, host)))
    for u, v, color in coloring.edges():
        dashes = class_dashes(color) if has_legend else ()
        scene.lines += _outlined(frame.line((u, v), hexes[color], width, dashes))
    overhang = _add_named_vertices(scene, frame, vertices)
    if has_legend:
        _add_legend(scene, colors, hexes, top=-_WIDTH - 5 - overhang)
    return scene


def _add_named_vertices(scene: Scene, frame: _Frame, names: list[str]) -> float:
    """Draw every vertex with its name, and return how far long names reach beyond the frame's margin."""
    n, letters = len(names), max(map(len, names))
    if not frame.placement.is_circle:
        radius = min(2.8, 0.3 * frame.placement.spacing * frame.radius)
        for vertex, name in enumerate(names):
            _add_ringed_vertex(scene, frame.vertex(vertex), name, radius, is_short=letters <= _SHORT)
        return 0
    font = min(3.4, 3.5 * frame.radius / n)
    for vertex, name in enumerate(names):
        scene.discs.append(Disc(frame.vertex(vertex), min(1.4, 0.93 * frame.radius / n), INK))
        turn = 90 - 360 * vertex / n
        if letters <= _SHORT:
            scene.labels.append(Label(frame.vertex(vertex, outwards=4.4), name, font))
        elif 2 * vertex > n:
            scene.labels.append(Label(frame.vertex(vertex, outwards=2.5), name, font, "right", turn + 180))
        else:
            scene.labels.append(Label(frame.vertex(vertex, outwards=2.5), name, font, "left", turn))
    return 0 if letters <= _SHORT else _LETTER * font * letters


def _add_ringed_vertex(scene: Scene, at: Point, name: str, radius: float, is_short: bool) -> None:
    """Edges may leave in any direction, so a short name stands within the vertex. A long one stands below it."""
    if is_short:
        scene.discs += [Disc(at, radius, INK), Disc(at, 0.9 * radius, PAPER)]
        scene.labels.append(Label(at, name, radius * (0.85 if len(name) == _SHORT else 1.1)))
    else:
        scene.discs.append(Disc(at, radius / 2, INK))
        scene.labels.append(Label((at[0], at[1] - 1.1 * radius), name, 0.8 * radius))


def _add_legend(scene: Scene, colors: list[str], hexes: list[str], top: float) -> None:
    columns = int(_WIDTH // (12.5 + _LETTER * 2.8 * max(map(len, colors))))
    for color, name in enumerate(colors):
        row, column = divmod(color, columns)
        x, y = 2 + _WIDTH / columns * column, top - 4.5 * row
        scene.lines += _outlined(Line((x, y), (x + 8, y), hexes[color], 0.5, class_dashes(color)))
        scene.labels.append(Label((x + 9, y), name, 2.8, "left"))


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


def _panels(coloring: Coloring, split_classes: tuple[int, ...]) -> Scene:
    scene, n = Scene(), coloring.n
    vertices, colors = _names(coloring)
    hexes, placement = class_hexes(coloring), placement_of(n, coloring.problem.host)
    host_edges = () if placement.is_circle else coloring.problem.edges(n)  # dots alone would not show its shape
    fewest = ceil(sqrt(coloring.k))
    columns = min(range(fewest, fewest + 3), key=lambda count: -coloring.k % count)  # so that the last row is full
    side = min(30, _WIDTH / columns)
    dot = side * (min(1 / 42, 0.75 / n) if placement.is_circle else 1 / 60)
    is_labeled = placement.is_circle and n <= _MAX_LABELED_PANEL and max(map(len, vertices)) <= _SHORT
    for color, edges in enumerate(coloring.classes()):
        row, column = divmod(color, columns)
        x, y = (column + 0.5) * side, -(row + 0.5) * 1.15 * side
        frame = _Frame(placement, (x, y), side * (0.34 if is_labeled else 0.42))
        if len(host_edges) * coloring.k <= _MAX_FAINT_SHAPES:
            scene.lines += [frame.line(edge, FAINT, 0.25 * dot, ()) for edge in host_edges]
        parts = components(edges)
        part_of = {vertex: number for number, part in enumerate(parts) for vertex in part}
        for edge in edges:
            dashes = part_dashes(part_of[edge[0]]) if color in split_classes else ()
            scene.lines += _outlined(frame.line(edge, hexes[color], 0.9 * dot, dashes))
        if n * coloring.k <= _MAX_FAINT_SHAPES:
            scene.discs += [Disc(frame.vertex(vertex), 0.54 * dot, FAINT) for vertex in range(n)]
        for vertex in sorted(part_of):
            scene.discs.append(Disc(frame.vertex(vertex), dot, INK))
            if is_labeled:
                scene.labels.append(Label(frame.vertex(vertex, outwards=0.085 * side), vertices[vertex], side / 12))
        font = min(side / 7.5, side / (_LETTER * len(colors[color])))
        scene.labels.append(Label((x, y - 0.55 * side), colors[color], font))
    if not is_labeled:
        _add_key(scene, placement, vertices, middle=columns * side / 2, top=-ceil(coloring.k / columns) * 1.15 * side)
    return scene


def _add_key(scene: Scene, placement: Placement, names: list[str], middle: float, top: float) -> None:
    """One larger panel that names the vertices."""
    radius, letters = min(50, 12 + 0.6 * len(names)), max(map(len, names))
    reach = 3 + _LETTER * 3.4 * letters if placement.is_circle and letters > _SHORT else 7
    scene.labels.append(Label((middle, top - 6), "The vertices, as they stand in each panel", 3))
    _add_named_vertices(scene, _Frame(placement, (middle, top - 9 - reach - radius), radius), names)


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
