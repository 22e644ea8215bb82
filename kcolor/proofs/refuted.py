"""The proof logs that come with kcolor, and what their first lines claim. The tests check each log in full."""

import gzip
import json
from pathlib import Path


def _claim(log: Path) -> tuple[int, int]:
    with gzip.open(log) as file:
        header = json.loads(file.readline())
    return header["n"], header["k"]


_CLAIMS = sorted(((*_claim(log), log) for log in Path(__file__).with_name("logs").glob("*.jsonl.gz")), reverse=True)

LOGS = dict(sorted({n: log for n, _, log in _CLAIMS}.items()))  # for each n, the log with the least k
REFUTED = dict(sorted({n: k for n, k, _ in _CLAIMS}.items()))  # and that k
