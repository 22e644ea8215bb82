"""The small picture logged with every search run. It avoids matplotlib, which would cost more than a short search.

It is a PNG with a palette: 224 entries for the edges, then 16 shades for the vertices and 16 for the caption.
"""

import io
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import combinations

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host
from kcolor.model.verify import verify
from kcolor.render.placement import Placement, crowding, placement_of
from kcolor.render.scene import Point
from kcolor.render.style import FAULT, INK, class_hexes, is_pale

_SIDE, _CAPTION, _RADIUS = 240, 22, 110  # pixels. The file grows with the side, and a store has one for each run
_EDGE_ENTRIES, _SHADES = 224, 16


def thumbnail_png(coloring: Coloring) -> bytes:
    """The drawing of all edges, with n, k and the verdict beneath it."""
    valid = verify(coloring).valid
    edges, palette = _indexed_edges(coloring) if 4 * coloring.k < _EDGE_ENTRIES else _quantized_edges(coloring)
    vertices, mask = _vertices(coloring.n, coloring.problem.host)
    image = Image.new("P", (_SIDE, _SIDE + _CAPTION))
    image.paste(edges)
    image.paste(vertices, (0, 0), mask)
    index = "" if coloring.problem.rules.is_default else f", {coloring.problem.index}"
    image.paste(_caption(f"n = {coloring.n},  k = {coloring.k},  {'valid' if valid else 'invalid'}{index}"), (0, _SIDE))
    ramps = _ramp(INK, _SHADES) + _ramp(INK if valid else FAULT, _SHADES)
    image.putpalette(palette.ljust(3 * _EDGE_ENTRIES) + ramps)
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=4)  # higher levels take twice the time, and save 2%
    return png.getvalue()


def _indexed_edges(coloring: Coloring) -> tuple[Image.Image, bytes]:
    """The edges and their palette, in which a class has an entry for covering one to four quarters of a pixel."""
    large = np.asarray(_draw_edges(coloring, "L", 0, range(1, coloring.k + 1)))
    top, covered = np.maximum(large[::2], large[1::2]), (large[::2] > 0).view(np.uint8) + (large[1::2] > 0)
    # As 16-bit numbers, two neighbours in a row are one element, which numpy handles much faster than every other byte.
    top, covered = top.view(np.uint16), covered.view(np.uint16)
    entries = 4 * np.maximum(top & 255, top >> 8) + (covered & 255) + (covered >> 8)
    entries -= (entries > 0) * np.uint16(4)
    palette = b"\xff\xff\xff" + b"".join(_ramp(hex, 5)[3:] for hex in _hexes(coloring))
    return _as_indices(entries.astype(np.uint8).tobytes(), _SIDE), palette


def _quantized_edges(coloring: Coloring) -> tuple[Image.Image, bytes]:
    """The edges and a palette found for them, for more classes than can have entries of their own."""
    large = _draw_edges(coloring, "RGB", "white", _hexes(coloring))
    image = large.reduce(2).quantize(_EDGE_ENTRIES, Image.Quantize.FASTOCTREE)
    return image, bytes(image.getpalette() or ())[: 3 * _EDGE_ENTRIES]


def _draw_edges(coloring: Coloring, mode: str, ground: int | str, inks: Sequence[int | str]) -> Image.Image:
    """Draw the edges at twice the size, because Pillow's lines are jagged."""
    image = Image.new(mode, (2 * _SIDE, 2 * _SIDE), ground)
    pen, host = ImageDraw.Draw(image), coloring.problem.host
    width = max(1, min(5, round(46 / crowding(coloring.n, host))))
    for trace, color in zip(_traces(coloring.n, host), coloring.colors, strict=True):
        pen.line(trace, fill=inks[color], width=width)
    return image


@lru_cache(maxsize=16)
def _traces(n: int, host: Host | None) -> list[list[Point]]:
    """The points of each edge, at twice the size. Those of K_n stay straight, since curves would not show."""
    placement = placement_of(n, host)
    edges = host.edges if host else combinations(range(n), 2)
    traces = (_curve(placement, u, v) if host else [placement.points[u], placement.points[v]] for u, v in edges)
    return [[_pixel(point, scale=2) for point in trace] for trace in traces]


def _curve(placement: Placement, u: int, v: int) -> list[Point]:
    start, control, end = placement.points[u], placement.control(u, v), placement.points[v]
    if control is None:
        return [start, end]
    t = np.linspace(0, 1, 13)[:, None]
    return [(x, y) for x, y in (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end]


@lru_cache(maxsize=16)
def _vertices(n: int, host: Host | None) -> tuple[Image.Image, Image.Image]:
    """The discs, numbered if there is room, and the mask of the pixels that they replace."""
    placement = placement_of(n, host)
    radius = min(8.5, (0.48 if host is None else 0.32) * placement.spacing * _RADIUS)  # a host's short edges must show
    large = Image.new("L", (2 * _SIDE, 2 * _SIDE))
    for point in placement.points:
        ImageDraw.Draw(large).circle(_pixel(point, scale=2), 2 * radius, fill=255)
    ink = large.reduce(2)
    mask = ink.point(lambda share: 255 * (share > 0), "1")
    if radius >= 6.5:
        font = _font(11 if radius >= 8.5 else 9)
        for vertex, point in enumerate(placement.points):
            ImageDraw.Draw(ink).text(_pixel(point), str(vertex), fill=0, font=font, anchor="mm")
    return _in_shades(ink, _EDGE_ENTRIES), mask


@lru_cache(maxsize=64)
def _caption(text: str) -> Image.Image:
    ink = Image.new("L", (_SIDE, _CAPTION))
    ImageDraw.Draw(ink).text((_SIDE / 2, _CAPTION / 2 - 2), text, fill=255, font=_font(13), anchor="mm")
    return _in_shades(ink, _EDGE_ENTRIES + _SHADES)


def _in_shades(ink: Image.Image, first_entry: int) -> Image.Image:
    return _as_indices(ink.point(lambda share: first_entry + round(share * (_SHADES - 1) / 255)).tobytes(), ink.height)


def _as_indices(pixels: bytes, height: int) -> Image.Image:
    return Image.frombytes("P", (_SIDE, height), pixels)


@lru_cache(maxsize=256)
def _ramp(hex: str, count: int) -> bytes:
    """Palette entries from white to `hex`."""
    channels = bytes.fromhex(hex[1:])
    return bytes(round(255 + (channel - 255) * step / (count - 1)) for step in range(count) for channel in channels)


def _hexes(coloring: Coloring) -> list[str]:
    """The colours of the classes. One that would vanish on white is darkened, as the lines are too thin to outline."""
    return [
        "#" + bytes(channel * 4 // 5 for channel in bytes.fromhex(hex[1:])).hex() if is_pale(hex) else hex
        for hex in class_hexes(coloring)
    ]


def _pixel(point: Point, scale: int = 1) -> Point:
    return scale * (_SIDE / 2 + _RADIUS * point[0]), scale * (_SIDE / 2 - _RADIUS * point[1])


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)
