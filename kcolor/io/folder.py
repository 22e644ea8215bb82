"""Finding the colourings and proof logs in a folder."""

import warnings
from collections.abc import Callable
from pathlib import Path

from kcolor.io.colorings import SUFFIXES, load
from kcolor.io.names import in_order, printable, some
from kcolor.model.checks import InputError, Note
from kcolor.model.problem import OWN

READ_SUFFIXES = (*SUFFIXES, ".xlsx", ".gml", ".gexf", ".dot", ".gv")
_HIDDEN = (".", "~$")  # Excel keeps a lock file ~$NAME beside an open workbook


def files_to_check(folder: Path, is_log: Callable[[Path], bool]) -> list[Path]:
    """The logs, and the files that have a colouring's suffix or content, `k9` before `k10`. A `Note` names the rest."""
    try:
        names = in_order(path.name for path in folder.iterdir() if not path.name.startswith(_HIDDEN))
        subfolders = {name for name in names if (folder / name).is_dir()}
    except OSError as error:
        raise InputError(printable(f"{folder}: cannot read it: {error.strerror}")) from error
    files, skipped = [], []
    for name in names:
        path = folder / name
        if name in subfolders:
            skipped.append(f"{name}/")
        elif (path.suffix.lower() in READ_SUFFIXES and not path.is_fifo()) or is_log(path) or _holds_coloring(path):
            files.append(path)
        else:
            skipped.append(name)
    if not files:
        others = f", only {some(skipped)}" if skipped else ""
        raise InputError(printable(f"{folder}: the folder has no file ending in {', '.join(READ_SUFFIXES)}{others}"))
    if skipped:
        warnings.warn(printable(f"{folder}: skipped {some(skipped)}; name them to check them"), Note, stacklevel=2)
    return files


def _holds_coloring(path: Path) -> bool:
    """Whether a file with another suffix reads as a colouring of any graph."""
    if not path.is_file():
        return False
    try:
        with warnings.catch_warnings(action="ignore", category=Note):
            load(path, host=OWN)
    except InputError:
        return False
    return True
