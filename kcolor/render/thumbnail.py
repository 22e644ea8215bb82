"""The small picture logged with every search run. It avoids matplotlib, which would cost more than a short search."""

import io
from functools import cache

from PIL import Image, ImageDraw, ImageFont

from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.render.style import FAULT, INK, circle_positions, class_hex

_SIDE, _CAPTION, _RADIUS = 440, 30, 204  # pixels
_ZOOM = 2  # Pillow's lines are jagged, so they are drawn larger and then reduced


def thumbnail_png(coloring: Coloring) -> bytes:
    """The circle drawing, with n, k and the verdict beneath it."""
    n = coloring.n
    points = [(_SIDE / 2 + _RADIUS * x, _SIDE / 2 - _RADIUS * y) for x, y in circle_positions(n)]
    zoomed = [(_ZOOM * x, _ZOOM * y) for x, y in points]
    image = Image.new("RGB", (_ZOOM * _SIDE, _ZOOM * (_SIDE + _CAPTION)), "white")
    pen = ImageDraw.Draw(image)
    width = max(1, min(6, round(60 / n)))
    for u, v, color in coloring.edges():
        pen.line((zoomed[u], zoomed[v]), fill=class_hex(color), width=width)
    for point in zoomed:
        pen.circle(point, _ZOOM * min(10, 2.6 * _RADIUS / n), fill=INK)

    image = image.reduce(_ZOOM)
    pen = ImageDraw.Draw(image)
    if n <= 64:
        for vertex, point in enumerate(points):
            pen.text(point, str(vertex), fill="white", font=_font(11 if n <= 50 else 9), anchor="mm")
    valid = verify(coloring).valid
    caption = f"n = {n},  k = {coloring.k},  {'valid' if valid else 'invalid'}"
    pen.text((_SIDE / 2, _SIDE + _CAPTION / 2 - 2), caption, fill=INK if valid else FAULT, font=_font(16), anchor="mm")

    png = io.BytesIO()
    image.quantize(method=Image.Quantize.FASTOCTREE).save(png, "PNG", compress_level=1)
    return png.getvalue()


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)
