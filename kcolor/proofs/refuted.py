"""Proof logs as files: how to tell one from a colouring, and what the shipped ones refute. The tests check those."""

import gzip
import json
import re
from functools import cache
from pathlib import Path

LOG_SUFFIXES = (".gz", ".jsonl")  # by which a folder's logs are picked out

_GZIP = b"\x1f\x8b"
_UNPACKED = re.compile(rb'\{[^{}\[\]\n]*\}\r?\n\["')  # a header of numbers alone, and then a step


@cache
def _claim(log: Path) -> tuple[int, int]:
    with gzip.open(log) as file:
        header = json.loads(file.readline())
    return header["n"], header["k"]


def _strongest_logs() -> dict[int, Path]:
    """For each n, in rising order, the log with the least k."""
    strongest: dict[int, Path] = {}
    for log in sorted(Path(__file__).with_name("logs").glob("*.jsonl.gz"), key=_claim):
        n, _ = _claim(log)
        strongest.setdefault(n, log)
    return strongest


LOGS = _strongest_logs()
REFUTED = dict(map(_claim, LOGS.values()))  # for each n, the k that its log refutes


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
