"""What the benchmarks share: rows of a Markdown table, and a stopwatch for commands."""

import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.conftest import run_kcolor


def heading(*cells):
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


def timed(*arguments, cwd):
    """The wall seconds of a kcolor command."""
    began = time.perf_counter()
    run_kcolor(*arguments, cwd=cwd, timeout=None)
    return time.perf_counter() - began


def warm_up(folder):
    """Create the store and compile the Rank GA, neither of which a later command does again."""
    timed("solve", "n=9", "budget.steps=100", cwd=folder)
