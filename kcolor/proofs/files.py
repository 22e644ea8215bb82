"""Proof logs as files: telling one from a colouring, and writing one without losing what was there."""

from pathlib import Path

from kcolor.formats.atomic import write_atomically
from kcolor.formats.overwrite import keep_copy


def is_log(path: Path) -> bool:
    """Whether the file is compressed with gzip, as every log is and no colouring may be."""
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return file.read(2) == b"\x1f\x8b"
    except (OSError, ValueError):
        return False


def write_keeping(path: Path, content: bytes) -> None:
    """Write a file. If it held anything else, a copy of that is kept beside it."""
    try:
        differs = path.is_file() and path.read_bytes() not in (b"", content)
    except OSError:
        differs = True
    if differs:
        keep_copy(path, "held something else")
    write_atomically(path, content)
