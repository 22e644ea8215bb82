"""A search's metrics in the form that a tracked run can store."""

import re
import zlib
from collections.abc import Collection, Mapping
from functools import lru_cache
from math import isfinite

from kcolor.search.own_code import OwnCodeError

_LONGEST_NAME = 250


def loggable(metrics: Mapping[str, float], taken: Collection[str] = ()) -> dict[str, float]:
    """The metrics under names that MLflow accepts. A value that is NaN or infinite is left out, as if not measured.

    `taken` holds the names that the tracked run gives to other values; a metric with such a name gets "own." in front.
    """
    given_as: dict[str, str] = {}
    for name in metrics:
        usable = f"own.{name}" if name in taken else usable_name(name)
        if usable in given_as:
            raise OwnCodeError(
                f"the metrics {given_as[usable]!r} and {name!r} would both be logged as {usable!r}; rename one"
            )
        given_as[usable] = name
    return {usable: metrics[name] for usable, name in given_as.items() if isfinite(metrics[name])}


@lru_cache  # every report of a run has the same names
def usable_name(name: str) -> str:
    """A metric's name as MLflow accepts it.

    MLflow takes up to 250 letters, digits, spaces and any of `_-.:/`, which must form a plain relative path.
    """
    text = name.replace("%", "(percent)")
    if re.search(r"[^\w\-.:/ ]", text):
        text = " ".join(re.findall(r"[\w\-.:/]+", text))
    steps = [step for step in text.split("/") if step not in ("", ".", "..")]
    text = re.sub(r"^\.\.+", "", "/".join(steps))
    checksum = f"{zlib.crc32(name.encode(errors='replace')):08x}"
    if text in ("", "."):
        return f"metric-{checksum}"
    if len(text) > _LONGEST_NAME:
        return f"{text[: _LONGEST_NAME - len(checksum) - 1]}-{checksum}"
    return text
