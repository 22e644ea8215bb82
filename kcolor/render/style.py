"""What every picture shares: where a vertex stands, and how a class looks."""

import math
from functools import cache

INK = "#1c2330"
FAULT = "#b3261e"

# On and off lengths, in line widths. Five patterns and three lightnesses tell classes apart without hue.
DASHES: tuple[tuple[float, ...], ...] = ((), (5, 2), (1, 1.6), (5, 1.6, 1, 1.6), (2.6, 2.6))
_LIGHTNESSES = (0.52, 0.74, 0.63)
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def circle_positions(n: int) -> list[tuple[float, float]]:
    """Points of the unit circle, clockwise from the top, with y upwards."""
    return [(math.sin(math.tau * vertex / n), math.cos(math.tau * vertex / n)) for vertex in range(n)]


def class_dashes(color: int) -> tuple[float, ...]:
    return DASHES[color % len(DASHES)]


@cache
def class_hex(color: int) -> str:
    """The `#rrggbb` of a class. Hues advance by the golden angle, so that any run of classes is spread out."""
    lightness, hue, chroma = _LIGHTNESSES[color % len(_LIGHTNESSES)], 4.5 + color * _GOLDEN_ANGLE, 0.18
    while not all(0 <= channel <= 1 for channel in _linear_rgb(lightness, chroma, hue)):
        chroma -= 0.01
    return "#" + "".join(f"{round(255 * _gamma(channel)):02x}" for channel in _linear_rgb(lightness, chroma, hue))


def _linear_rgb(lightness: float, chroma: float, hue: float) -> tuple[float, float, float]:
    """From Oklab (Ottosson 2020), in which equal steps look about equally large."""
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
