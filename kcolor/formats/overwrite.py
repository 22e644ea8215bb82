"""Keeping a copy of a file that is about to be written over."""

import filecmp
import os
import shutil
import warnings
from itertools import count
from os import PathLike
from pathlib import Path

from kcolor.formats import load
from kcolor.formats.names import printable
from kcolor.model.checks import InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.problem import OWN
from kcolor.model.verify import verify


def keep_if_better(path: str | PathLike[str], coloring: Coloring) -> Path | None:
    """Copy the file at `path` if writing `coloring` there would lose something, and return the copy.

    That is a better valid colouring, a colouring of another n, or any content that cannot be read as a colouring.
    """
    path = Path(path)
    if not os.path.isfile(path) or not path.stat().st_size:  # noqa: PTH113 (Path.is_file can raise)
        return None
    try:
        with warnings.catch_warnings(action="ignore", category=Note):
            old = load(path, host=OWN if coloring.problem.host else None)
    except InputError:
        return keep_copy(path, "could not be read as a colouring")
    if (old.n, old.problem.host) != (coloring.n, coloring.problem.host):
        return keep_copy(path, f"held a colouring of another graph (n={old.n} k={old.k})")
    if old.problem.is_connected:  # most formats do not name their index
        old = old.for_index(coloring.problem.index) if not verify(old) else old
    if old.problem != coloring.problem and old.colors != coloring.colors and verify(old):
        return keep_copy(path, f"held a colouring for index={old.problem.index} (n={old.n} k={old.k})")
    if old != coloring and verify(old).valid and (old.k > coloring.k or not verify(coloring).valid):
        return keep_copy(path, f"held a better colouring (n={old.n} k={old.k})")
    return None


def keep_if_input(path: str | PathLike[str], source: str | PathLike[str]) -> Path | None:
    """Copy the file at `path` if it is the input `source`, under any name, and return the copy."""
    return keep_copy(Path(path), "was the input") if is_same_file(path, source) else None


def is_same_file(first: str | PathLike[str], second: str | PathLike[str]) -> bool:
    return os.path.isfile(first) and os.path.isfile(second) and Path(first).samefile(second)  # noqa: PTH113


def keep_copy(path: Path, reason: str) -> Path:
    """Copy `f.json` to the first free name of `f.kept-1.json`, `f.kept-2.json`, …, and say so in a `Note`."""
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    try:
        copy = next(name for name in names if _copy_to(name, path))
    except OSError as error:
        raise InputError(printable(f"cannot keep a copy of {path}, which {reason}: {error.strerror}")) from error
    warnings.warn(printable(f"{path} {reason}; it is kept as {copy}"), Note, stacklevel=3)
    return copy


def _copy_to(copy: Path, path: Path) -> bool:
    """Whether `copy` now holds the bytes of `path`. It is never written over, even by two processes at once."""
    with path.open("rb") as source:
        try:
            target = copy.open("xb")
        except FileExistsError:
            return copy.is_file() and not copy.samefile(path) and filecmp.cmp(path, copy, shallow=False)
        try:
            with target:
                shutil.copymode(path, copy)
                shutil.copyfileobj(source, target)
                target.flush()
                os.fsync(target.fileno())
        except BaseException:
            copy.unlink()
            raise
    return True
