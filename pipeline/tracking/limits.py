"""The names and lengths that MLflow takes. A test holds them against MLflow's own checks."""

import posixpath
import re

from ..config.values import digest

MAX_NAME = 250  # of a run, a metric, a param or a tag
MAX_TAG = 8000
MAX_ARTIFACT_URI = 200  # of a run. PostgreSQL holds to it, and SQLite does not


def usable_name(name: str) -> str:
    """The name under which MLflow has a metric, param or tag. One that it would refuse keeps its words.

    A checksum then keeps it apart from other names with the same words.
    """
    is_plain_path = posixpath.normpath(name) == name != "." and not name.startswith(("..", "/"))
    if is_plain_path and re.fullmatch(r"[/\w.\- :]+", name) and len(name) <= MAX_NAME:
        return name
    words = "_".join(re.findall(r"\w+(?:\.\w+)*", name))
    checksum = digest(name)
    return f"{words[: MAX_NAME - len(checksum) - 1]}-{checksum}"


def usable_run_name(name: str) -> str:
    """A long name loses its middle, since its end tells the jobs of a multirun apart."""
    if len(name) <= MAX_NAME:
        return name
    half = (MAX_NAME - 1) // 2
    return f"{name[:half]}…{name[-half:]}"
