"""The three figures of a colouring, each about as wide as a page's text."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, sqrt, tau

from kcolor.io.faults import summary
from kcolor.io.names import color_names, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Edge, components
from kcolor.model.verify import verify
from kcolor.render.placement import LETTER, NAME_FONT, SHORT_NAME, Placement, crowding, placement_with_names
from kcolor.render.scene import Disc, Label, Line, Point, Scene, Square, check_drawable
from kcolor.render.style import FAINT, FAULT, INK, PAPER, class_dashes, class_hexes, is_pale, part_dashes, shortened

_WIDTH = 120
_MOST_HEIGHT = 200  # of panels that name their own vertices; it leaves room for a caption on the page
_LEAST_FONT = 2.5  # a little over 7 pt
_MAX_FAINT_SHAPES = 5000  # more would be too small to see, and would exhaust TeX's memory
_MAX_LEGEND = 60  # classes; more could not be told apart


@dataclass(frozen=True)
class _Frame:
    """A placement at its place and size on the page."""

    placement: Placement
    center: Point
    radius: float

    def at(self, point: Point) -> Point:
        return self.center[0] + self.radius * point[0], self.center[1] + self.radius * point[1]

    def vertex(self, vertex: int, outwards: float = 0) -> Point:
        """Where a vertex stands, or the point `outwards` beyond it."""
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
    length = LETTER * label.size * len(label.text) if label.degrees else 0
    return label.at[1] + label.size + length


def _circle(coloring: Coloring) -> Scene:
    scene, n, host = Scene(), coloring.n, coloring.problem.host
    vertices, colors = _names(coloring)
    hexes = class_hexes(coloring)
    frame = _Frame(placement_with_names(vertices, host), (_WIDTH / 2, -_WIDTH / 2), _WIDTH / 2 - 6)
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
    """Draw every vertex with its name, and return how far names reach beyond the frame's margin."""
    n, letters = len(names), max(map(len, names))
    if not frame.placement.is_circle:
        for vertex, name in enumerate(names):
            _add_spread_vertex(scene, frame, vertex, name, letters)
        return 0
    room = tau * frame.radius / n
    is_upright = letters <= SHORT_NAME and room >= _width(letters + 0.3)
    font = min(3.4, room / (LETTER * max(2.9, letters + 0.3)) if is_upright else 0.95 * room)
    font = max(font, _LEAST_FONT)
    for vertex, name in enumerate(names):
        scene.discs.append(Disc(frame.vertex(vertex), min(1.4, 0.15 * room), INK))
        turn = 90 - 360 * vertex / n
        if is_upright:
            scene.labels.append(Label(frame.vertex(vertex, outwards=4.4), name, font))
        elif 2 * vertex > n:
            scene.labels.append(Label(frame.vertex(vertex, outwards=2.5), name, font, "right", turn + 180))
        else:
            scene.labels.append(Label(frame.vertex(vertex, outwards=2.5), name, font, "left", turn))
    return 0 if is_upright else LETTER * font * letters


def _add_spread_vertex(scene: Scene, frame: _Frame, vertex: int, name: str, letters: int) -> None:
    """Draw a vertex with a short name within it, since edges may leave in any direction, or a long one below it."""
    x, y = at = frame.vertex(vertex)
    if letters <= SHORT_NAME:
        radius = max(_ring_radius(letters), min(2.8, 0.3 * frame.placement.spacing * frame.radius))
        scene.discs += [Disc(at, radius, INK), Disc(at, 0.9 * radius, PAPER)]
        scene.labels.append(Label(at, name, _LEAST_FONT * radius / _ring_radius(letters)))
    else:
        font = max(_LEAST_FONT, NAME_FONT * frame.radius)
        scene.discs.append(Disc(at, 0.45 * font, INK))
        scene.labels.append(Label((x, y - 1.15 * font), name, font, on_paper=True))


def _ring_radius(letters: int) -> float:
    """The radius of the smallest vertex that holds a short name."""
    return _LEAST_FONT / (0.85 if letters == SHORT_NAME else 1.1)


def _width(letters: float) -> float:
    """The width of so many letters in the smallest font."""
    return LETTER * _LEAST_FONT * letters


def _add_legend(scene: Scene, colors: list[str], hexes: list[str], top: float) -> None:
    columns = int(_WIDTH // (12.5 + LETTER * 2.8 * max(map(len, colors))))
    for color, name in enumerate(colors):
        row, column = divmod(color, columns)
        x, y = 2 + _WIDTH / columns * column, top - 4.5 * row
        scene.lines += _outlined(Line((x, y), (x + 8, y), hexes[color], 0.5, class_dashes(color)))
        scene.labels.append(Label((x + 9, y), name, 2.8, "left"))


def _matrix(coloring: Coloring) -> Scene:
    scene, cell = Scene(), min(10, _WIDTH / coloring.n)
    vertices, colors = _names(coloring)
    hexes = class_hexes(coloring)
    font = min(3.2, 0.5 * cell, 0.85 * cell / (LETTER * max(map(len, colors))))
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
    scene, n, k, host = Scene(), coloring.n, coloring.k, coloring.problem.host
    vertices, colors = _names(coloring)
    hexes, placement = class_hexes(coloring), placement_with_names(vertices, host)
    host_edges = () if placement.is_circle else coloring.problem.edges(n)  # dots alone would not show its shape
    columns, side, is_labeled = _panel_grid(placement, vertices, colors)
    font = max(_LEAST_FONT, min(3.4, side / 7.5, side / (LETTER * max(map(len, colors)))))
    row_height, name_width = side + 1.6 * font, _width(max(map(len, vertices)))
    dot = min(side, 40) * (min(1 / 42, 0.75 / n) if placement.is_circle else 1 / 60)
    for color, edges in enumerate(coloring.classes()):
        row, column = divmod(color, columns)
        x, y = (column + 0.5) * side, -row * row_height - side / 2
        frame = _Frame(placement, (x, y), side / 2 - name_width - 1.6 if is_labeled else 0.44 * side)
        if len(host_edges) * k <= _MAX_FAINT_SHAPES:
            scene.lines += [frame.line(edge, FAINT, 0.25 * dot, ()) for edge in host_edges]
        parts = components(edges)
        part_of = {vertex: number for number, part in enumerate(parts) for vertex in part}
        for edge in edges:
            dashes = part_dashes(part_of[edge[0]]) if color in split_classes else ()
            scene.lines += _outlined(frame.line(edge, hexes[color], 0.9 * dot, dashes))
        if n * k <= _MAX_FAINT_SHAPES:
            scene.discs += [Disc(frame.vertex(vertex), 0.54 * dot, FAINT) for vertex in range(n)]
        for vertex in sorted(part_of):
            scene.discs.append(Disc(frame.vertex(vertex), dot, INK))
            if is_labeled:
                at = frame.vertex(vertex, outwards=max(name_width, _LEAST_FONT) / 2 + 1)
                scene.labels.append(Label(at, vertices[vertex], _LEAST_FONT))
        scene.labels.append(Label((x, y - side / 2 - 0.55 * font), colors[color], font))
    if not is_labeled:
        top = -ceil(k / columns) * row_height
        _add_key(scene, placement, vertices, host.edges if host else (), (columns * side / 2, top))
    return scene


def _panel_grid(placement: Placement, vertices: list[str], colors: list[str]) -> tuple[int, float, bool]:
    """The columns, the side of a panel, and whether each panel has room to name its own vertices."""
    k, letters = len(colors), max(map(len, vertices))
    columns = min(ceil(sqrt(k)), int(_WIDTH // (_width(max(map(len, colors))) + 1)))
    if placement.is_circle and letters <= SHORT_NAME:
        name_width = max(_width(letters), _LEAST_FONT)
        least_side = max(24, 2 * len(vertices) * (name_width + 0.8) / tau + name_width + 1.2)
        few = max(1, min(columns, int(_WIDTH // least_side)))
        side = max(least_side, min(30, _WIDTH / few))
        if ceil(k / few) * (side + 5.5) <= _MOST_HEIGHT and side <= 30:
            return few, side, True
    return columns, min(60, _WIDTH / columns), False


def _add_key(scene: Scene, placement: Placement, names: list[str], edges: Sequence[Edge], top: Point) -> None:
    """Draw one more panel that names the vertices, and is just large enough for that."""
    letters = max(map(len, names))
    if placement.is_circle:
        radius, margin = max(14, 1.1 * _LEAST_FONT * len(names) / tau), 4 + _width(1.1 * letters)
    elif letters <= SHORT_NAME:
        radius, margin = min(54, max(14, _ring_radius(letters) / (0.35 * placement.spacing))), 4
    else:
        radius, margin = next((r for r in range(14, 50) if placement.has_room_for(names, _LEAST_FONT / r)), 50), 3
    frame = _Frame(placement, (top[0], top[1] - 6 - margin - radius), radius)
    scene.labels.append(Label((top[0], top[1] - 4), "The vertices, as they stand in each panel", 3))
    scene.lines += [frame.line(edge, FAINT, 0.2, ()) for edge in edges]
    _add_named_vertices(scene, frame, names)


def _outlined(line: Line) -> list[Line]:
    """The line, on a dark one if it is too pale for white paper."""
    if not is_pale(line.hex):
        return [line]
    return [line._replace(hex=INK, width=1.5 * line.width, dashes=tuple(dash / 1.5 for dash in line.dashes)), line]


def _names(coloring: Coloring) -> tuple[list[str], list[str]]:
    return shortened(vertex_names(coloring), 24), shortened(color_names(coloring), 24)


def _tint(hex: str) -> str:
    """The colour halfway to white, so that black text can be read on it."""
    return "#" + bytes((channel + 255) // 2 for channel in bytes.fromhex(hex[1:])).hex()
