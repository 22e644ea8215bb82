"""Telling a proof log from a colouring."""

import re
from pathlib import Path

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
