"""Finding the colourings and proof logs in a folder."""

import warnings
from collections.abc import Callable
from pathlib import Path

from kcolor.io import SUFFIXES
from kcolor.io.labels import in_order
from kcolor.io.names import printable, some
from kcolor.model.checks import InputError, Note

READ_SUFFIXES = (*SUFFIXES, ".xlsx")
_HIDDEN = (".", "~$")  # Excel keeps a lock file ~$NAME beside an open workbook


def files_to_check(folder: Path, is_log: Callable[[Path], bool]) -> list[Path]:
    """The files with a colouring's suffix and the logs, `k9` before `k10`. A `Note` names whatever else there is."""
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
        elif (path.suffix.lower() in READ_SUFFIXES and not path.is_fifo()) or is_log(path):
            files.append(path)
        else:
            skipped.append(name)
    if not files:
        others = f", only {some(skipped)}" if skipped else ""
        raise InputError(printable(f"{folder}: the folder has no file ending in {', '.join(READ_SUFFIXES)}{others}"))
    if skipped:
        warnings.warn(printable(f"{folder}: skipped {some(skipped)}; name them to check them"), Note, stacklevel=2)
    return files
