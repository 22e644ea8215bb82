"""Reading and writing colourings."""

import json
from pathlib import Path

from kcolor.checks import InputError
from kcolor.coloring import Coloring
from kcolor.files import write_atomically


def to_json(coloring: Coloring) -> str:
    """The text of a certificate in format 1."""
    document = {"format": 1, "n": coloring.n, "k": coloring.k, "colors": coloring.colors}
    return json.dumps(document | ({"provenance": coloring.provenance} if coloring.provenance else {})) + "\n"


def load(path: str | Path) -> Coloring:
    document = json.loads(Path(path).read_text())
    return Coloring(document["n"], document["colors"], provenance=document.get("provenance", {}))


def save(coloring: Coloring, path: str | Path) -> None:
    write_atomically(Path(path), to_json(coloring))


def check_writable_format(path: str | Path) -> None:
    """Refuse a file name whose suffix `save` does not know."""
    if Path(path).suffix.lower() != ".json":
        raise InputError(f"{path}: the suffix must be .json")
