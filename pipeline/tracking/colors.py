"""The colours of arms, which are the same in our own figures and in MLflow's mean curves, grouped by the tag `LEGEND`.

MLflow's UI cannot be told a group's colour: it picks one of a palette by a checksum of the group's name. So an arm's
name is padded with blanks, which no page shows, until it picks the colour nearest to that of the arm in our figures.
Unpadded, `paper` and `memetic` draw in one red, as two of any five arms do 3 times in 10, and `tuned` takes the colour
that the figures give `default`. A browser test notices when the palette or the checksum changes.
"""

from collections.abc import Mapping
from functools import cache
from math import dist

from . import names

# Okabe and Ito's colours, and then some of Tol's.
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#888888"
COLORS = BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933", "#332288", "#44aa99"

LEGEND = "kcolor.legend"

_PALETTE = (
    "a6630c c83243 b45091 8a63bf 434a93 137dae 04867d 308613 facb66 1f272d 445461 5f7281 8396a5 93320b be501e "
    "de7921 f2be88 115026 277c43 3ba65e 8ddda8 9e102c c82d4c e65b77 f792a6 0e538b 2272b4 4299e0 8acaff"
)
_MOST_BLANKS = 255  # the checksum then repeats


def legend_tag(tags: Mapping[str, str]) -> dict[str, str]:
    """The tag for a run that has these others; none unless it is a run of an arm, or on a study's fresh seeds."""
    if names.PARENT not in tags or names.TRIAL in tags:
        return {}
    label = tags.get(names.ARM) or tags.get(names.ROLE, "")
    try:
        wanted = bytes.fromhex(tags[names.COLOR].removeprefix("#"))
        return {LEGEND: _spelling_in_color(label, wanted)}
    except (KeyError, ValueError):  # it has no colour, or one that a user gave it in another notation
        return {LEGEND: label}


@cache
def _spelling_in_color(label: str, wanted: bytes) -> str:
    spellings = (label + " " * blanks for blanks in range(_MOST_BLANKS))
    return min(spellings, key=lambda spelling: dist(_color_of_group(spelling), wanted))


def _color_of_group(value: str) -> bytes:
    """The colour that the UI gives a group, by Fletcher's checksum of its name."""
    low = high = 0
    for character in f"tag.{LEGEND}.{value}":
        low = (low + ord(character)) % 255
        high = (high + low) % 255
    palette = _PALETTE.split()
    return bytes.fromhex(palette[(high * 256 + low) % len(palette)])
