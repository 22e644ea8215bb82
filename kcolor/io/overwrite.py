"""The one rule for writing over a file: what would be lost is first copied to a file beside it, with a `Note`.

Nothing is lost if the file is empty or has the same content, or if it holds a colouring of the same problem that is
invalid or no better than the new one. A search goes further, and leaves a better colouring where it is.
"""

import filecmp
import os
import shutil
import warnings
from itertools import count
from os import PathLike
from pathlib import Path

from kcolor.io.atomic import write_atomically
from kcolor.io.colorings import load, save
from kcolor.io.names import printable
from kcolor.model.checks import InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.problem import OWN, Problem
from kcolor.model.verify import verify

FileName = str | PathLike[str]


def save_keeping(
    coloring: Coloring, path: FileName, *, format: str | None = None, source: FileName | None = None
) -> None:
    """Write a colouring by the rule. The file `source`, from which it was read, is always kept."""
    if source is None or not keep_if_input(path, source):
        keep_if_better(path, coloring)
    save(coloring, path, format=format)


def write_keeping(path: Path, content: bytes) -> None:
    """Write anything else by the rule."""
    try:
        differs = path.is_file() and path.read_bytes() not in (b"", content)
    except OSError:
        differs = True
    if differs:
        keep_copy(path, "held something else")
    write_atomically(path, content)


def held_k(path: Path, n: int, problem: Problem) -> int | None:
    """The k of the file's valid colouring of this problem; 0 if there is no file, and None for any other content."""
    if not path.is_file():
        return 0
    old = _held_coloring(path, problem)
    return old.k if old and old.n == n and old.problem in problem.parts() and verify(old) else None


def keep_if_better(path: FileName, coloring: Coloring) -> Path | None:
    """Copy the file at `path` if writing `coloring` there would lose something, and return the copy."""
    path = Path(path)
    if not os.path.isfile(path) or not path.stat().st_size:  # noqa: PTH113 (Path.is_file can raise)
        return None
    loss = _loss(_held_coloring(path, coloring.problem), coloring)
    return keep_copy(path, loss) if loss else None


def keep_if_input(path: FileName, source: FileName) -> Path | None:
    """Copy the file at `path` if it is the input `source`, under any name, and return the copy."""
    return keep_copy(Path(path), "was the input") if is_same_file(path, source) else None


def _held_coloring(path: Path, problem: Problem) -> Coloring | None:
    """The file's colouring, as one of this problem if it can be: most formats name neither host nor index."""
    for host in [problem.host, OWN] if problem.host else [None]:
        try:
            with warnings.catch_warnings(action="ignore", category=Note):
                old = load(path, host=host)
        except InputError:
            continue
        may_lack_index = old.problem.rules.is_default and not verify(old)
        return old.for_index(problem.index) if may_lack_index else old
    return None


def _loss(old: Coloring | None, new: Coloring) -> str | None:
    """Why the old content should be kept, if it should."""
    if old is None:
        return "could not be read as a colouring"
    size = f"(n={old.n} k={old.k})"
    if (old.n, old.problem.host) != (new.n, new.problem.host):
        return f"held a colouring of another graph {size}"
    if old == new or not verify(old):
        return None
    if old.problem != new.problem and old.colors != new.colors:
        return f"held a colouring for index={old.problem.index} {size}"
    if old.k > new.k or not verify(new):
        return f"held a better colouring {size}"
    return None


def is_same_file(first: FileName, second: FileName) -> bool:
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
