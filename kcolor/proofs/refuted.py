"""The proof logs that come with kcolor, and what their first lines claim. The tests check each log in full."""

import gzip
import json
from functools import cache
from pathlib import Path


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
