"""What every picture shares: how a class looks, and how long names are cut."""

import math
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from os.path import commonprefix

from PIL import ImageColor

from kcolor.io.names import printable
from kcolor.model.coloring import Coloring

INK = "#1c2330"
FAULT = "#b3261e"
FAINT = "#b4bccb"
PAPER = "#ffffff"

# On and off lengths, in line widths. Five patterns and three lightnesses tell classes apart without hue.
DASHES: tuple[tuple[float, ...], ...] = ((), (5, 2), (1, 1.6), (5, 1.6, 1, 1.6), (2.6, 2.6))
PART_DASHES: tuple[tuple[float, ...], ...] = ((), (1, 1), (4, 1.5), (4, 1, 1, 1))  # of the parts of a split class
_LIGHTNESSES = (0.52, 0.74, 0.63)
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def class_hexes(coloring: Coloring) -> list[str]:
    """The `#rrggbb` of each class. A class named as a CSS colour has that colour, and the others keep away from it."""
    named = [_named_hex(name) for name in coloring.color_names or ()]
    taken = [bytes.fromhex(hex[1:]) for hex in named if hex]
    if not taken:
        return list(map(class_hex, range(coloring.k)))

    def spare_hex(color: int) -> str:
        choices = map(class_hex, range(color, 9 * coloring.k, coloring.k))
        distinct = (hex for hex in choices if all(math.dist(bytes.fromhex(hex[1:]), rgb) > 110 for rgb in taken))
        return next(distinct, class_hex(color))

    return [hex or spare_hex(color) for color, hex in enumerate(named)]


def is_pale(hex: str) -> bool:
    """Whether a line of this colour needs an outline to be seen on white."""
    return _luminance(hex) > 0.6


def is_deep(hex: str) -> bool:
    """Whether a line of this colour needs an outline to be seen on black."""
    return _luminance(hex) < 0.08


def _named_hex(name: str) -> str | None:
    word = re.sub("[ _-]", "", name.lower())
    try:
        is_plain = re.fullmatch("[a-z]+|#[0-9a-f]{3}|#[0-9a-f]{6}", word)
        return "#" + bytes(ImageColor.getrgb(word)).hex() if is_plain else None
    except ValueError:
        return None


@lru_cache(maxsize=1024)
def _luminance(hex: str) -> float:
    red, green, blue = ((channel / 255) ** 2.2 for channel in bytes.fromhex(hex[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def class_dashes(color: int) -> tuple[float, ...]:
    return DASHES[color % len(DASHES)]


def part_dashes(part: int) -> tuple[float, ...]:
    return PART_DASHES[part % len(PART_DASHES)]


@cache
def class_hex(color: int) -> str:
    """The default `#rrggbb` of a class. Hues advance by the golden angle, so that any run of classes is spread out."""
    lightness, hue, chroma = _LIGHTNESSES[color % len(_LIGHTNESSES)], 4.5 + color * _GOLDEN_ANGLE, 0.18
    while not all(0 <= channel <= 1 for channel in _linear_rgb(lightness, chroma, hue)):
        chroma -= 0.01
    return "#" + "".join(f"{round(255 * _gamma(channel)):02x}" for channel in _linear_rgb(lightness, chroma, hue))


def _linear_rgb(lightness: float, chroma: float, hue: float) -> tuple[float, float, float]:
    """The red, green and blue of a colour in Oklab (Ottosson 2020), in which equal steps look about equally large."""
    a, b = chroma * math.cos(hue), chroma * math.sin(hue)
    long = (lightness + 0.39634 * a + 0.21580 * b) ** 3
    medium = (lightness - 0.10556 * a - 0.06385 * b) ** 3
    short = (lightness - 0.08948 * a - 1.29149 * b) ** 3
    return (
        4.07674 * long - 3.30771 * medium + 0.23097 * short,
        -1.26844 * long + 2.60976 * medium - 0.34132 * short,
        -0.00420 * long - 0.70342 * medium + 1.70761 * short,
    )


def _gamma(channel: float) -> float:
    return 12.92 * channel if channel <= 0.0031308 else 1.055 * channel ** (1 / 2.4) - 0.055


def shortened(names: Iterable[str], length: int) -> list[str]:
    """The names, printable, all different, and of at most `length` characters (8 or more).

    A long name loses its middle. Where that leaves two alike, they show the part in which they differ, or failing that,
    their position in the list.
    """
    whole = list(map(printable, names))
    short = [_cut(name, length) for name in whole]
    for alike in _groups_of_equals(short):
        start = len(commonprefix([whole[index] for index in alike]))  # noqa: RUF071 (these are no paths)
        for index in alike:
            name, begin = whole[index], max(0, min(start - 2, len(whole[index]) - length + 1))
            if len(name) > length:
                part = "…" * (begin > 0) + name[begin:]
                short[index] = part if len(part) <= length else part[: length - 1] + "…"
    while groups := _groups_of_equals(short):  # numbered names differ from each other, so this ends
        for index in (index for alike in groups for index in alike):
            short[index] = whole[index][: length - len(f"…#{index}")] + f"…#{index}"
    return short


def _cut(name: str, length: int) -> str:
    tail = (length - 1) // 2
    return name if len(name) <= length else f"{name[: length - 1 - tail]}…{name[-tail:]}"


def _groups_of_equals(names: list[str]) -> list[list[int]]:
    groups: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        groups.setdefault(name, []).append(index)
    return [group for group in groups.values() if len(group) > 1]
