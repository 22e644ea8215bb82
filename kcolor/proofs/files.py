"""Proof logs as files: telling one from a colouring, and writing one without losing what was there."""

import re
from pathlib import Path

from kcolor.formats.atomic import write_atomically
from kcolor.formats.overwrite import keep_copy

LOG_SUFFIXES = (".gz", ".jsonl")  # by which a folder's logs are picked out

_GZIP = b"\x1f\x8b"
_UNPACKED = re.compile(rb'\{[^{}\[\]\n]*\}\r?\n\["')  # a header of numbers alone, and then a step


def is_log(path: Path) -> bool:
    """Whether the file is compressed with gzip, as no colouring may be, or begins like a log that was unpacked."""
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            start = file.read(200)
    except (OSError, ValueError):
        return False
    return start.startswith(_GZIP) or bool(_UNPACKED.match(start))


def write_keeping(path: Path, content: bytes) -> None:
    """Write a file. If it held anything else, a copy of that is kept beside it."""
    try:
        differs = path.is_file() and path.read_bytes() not in (b"", content)
    except OSError:
        differs = True
    if differs:
        keep_copy(path, "held something else")
    write_atomically(path, content)
