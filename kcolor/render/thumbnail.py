"""The small picture logged with every search run. It avoids matplotlib, which would cost more than a short search.

It is a PNG with a palette: 224 entries for the edges, then 16 shades for the vertices and 16 for the caption.
"""

import io
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.render.style import FAULT, INK, circle_positions, class_hexes, is_pale

_SIDE, _CAPTION, _RADIUS = 440, 30, 204  # pixels
_EDGE_ENTRIES, _SHADES = 224, 16


def thumbnail_png(coloring: Coloring) -> bytes:
    """The circle drawing, with n, k and the verdict beneath it."""
    valid = verify(coloring).valid
    edges, palette = _indexed_edges(coloring) if 4 * coloring.k < _EDGE_ENTRIES else _quantized_edges(coloring)
    vertices, mask = _vertices(coloring.n)
    image = Image.new("P", (_SIDE, _SIDE + _CAPTION))
    image.paste(edges)
    image.paste(vertices, (0, 0), mask)
    index = "" if coloring.problem.rules.is_default else f", {coloring.problem.index}"
    image.paste(_caption(f"n = {coloring.n},  k = {coloring.k},  {'valid' if valid else 'invalid'}{index}"), (0, _SIDE))
    ramps = _ramp(INK, _SHADES) + _ramp(INK if valid else FAULT, _SHADES)
    image.putpalette(palette.ljust(3 * _EDGE_ENTRIES) + ramps)
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=1, compress_type=zlib.Z_RLE)
    return png.getvalue()


def _indexed_edges(coloring: Coloring) -> tuple[Image.Image, bytes]:
    """A class has four entries, for covering one to four quarters of a pixel, so no palette is searched for."""
    large = np.asarray(_draw_edges(coloring, "L", 0, range(1, coloring.k + 1)))
    top, covered = np.maximum(large[::2], large[1::2]), (large[::2] > 0).view(np.uint8) + (large[1::2] > 0)
    # As 16-bit numbers, two neighbours in a row are one element, which numpy handles much faster than every other byte.
    top, covered = top.view(np.uint16), covered.view(np.uint16)
    entries = 4 * np.maximum(top & 255, top >> 8) + (covered & 255) + (covered >> 8)
    entries -= (entries > 0) * np.uint16(4)
    palette = b"\xff\xff\xff" + b"".join(_ramp(hex, 5)[3:] for hex in _hexes(coloring))
    return _as_indices(entries.astype(np.uint8).tobytes(), _SIDE), palette


def _quantized_edges(coloring: Coloring) -> tuple[Image.Image, bytes]:
    """For more classes than the palette has room for."""
    large = _draw_edges(coloring, "RGB", "white", _hexes(coloring))
    image = large.reduce(2).quantize(_EDGE_ENTRIES, Image.Quantize.FASTOCTREE)
    return image, bytes(image.getpalette() or ())[: 3 * _EDGE_ENTRIES]


def _draw_edges(coloring: Coloring, mode: str, ground: int | str, inks: Sequence[int | str]) -> Image.Image:
    """At twice the size, because Pillow's lines are jagged."""
    image = Image.new(mode, (2 * _SIDE, 2 * _SIDE), ground)
    pen, width = ImageDraw.Draw(image), max(1, min(6, round(60 / coloring.n)))
    points = [(2 * x, 2 * y) for x, y in _points(coloring.n)]
    for u, v, color in coloring.edges():
        pen.line((points[u], points[v]), fill=inks[color], width=width)
    return image


@lru_cache(maxsize=16)
def _vertices(n: int) -> tuple[Image.Image, Image.Image]:
    """The numbered discs, and the mask of the pixels that they replace."""
    large = Image.new("L", (2 * _SIDE, 2 * _SIDE))
    for x, y in _points(n):
        ImageDraw.Draw(large).circle((2 * x, 2 * y), 2 * min(10, 2.6 * _RADIUS / n), fill=255)
    ink = large.reduce(2)
    mask = ink.point(lambda share: 255 * (share > 0), "1")
    for vertex, point in enumerate(_points(n) if n <= 64 else []):
        ImageDraw.Draw(ink).text(point, str(vertex), fill=0, font=_font(11 if n <= 50 else 9), anchor="mm")
    return _in_shades(ink, _EDGE_ENTRIES), mask


@lru_cache(maxsize=64)
def _caption(text: str) -> Image.Image:
    ink = Image.new("L", (_SIDE, _CAPTION))
    ImageDraw.Draw(ink).text((_SIDE / 2, _CAPTION / 2 - 2), text, fill=255, font=_font(16), anchor="mm")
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


def _points(n: int) -> list[tuple[float, float]]:
    return [(_SIDE / 2 + _RADIUS * x, _SIDE / 2 - _RADIUS * y) for x, y in circle_positions(n)]


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)
