"""What the benchmarks share: rows of a Markdown table, and a stopwatch for commands."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.conftest import run_kcolor

LAST_RELEASE = "7c62d7c"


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


@contextmanager
def last_release():
    """Yields a stopwatch like `timed` for the commands of the last release, which git takes from this clone."""
    with scratch() as folder:
        files = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=Path(__file__).parents[2])
        subprocess.run(["tar", "-x"], input=files, cwd=folder, check=True)
        for part in "pipeline", "conf":  # as they are installed
            (folder / part).rename(folder / "kcolor" / part)
        compileall.compile_dir(folder, quiet=2)
        program = [sys.executable, "-c", "import sys; from kcolor.pipeline.cli.main import main; sys.exit(main())"]

        def timed_then(*arguments, cwd):
            began = time.perf_counter()
            environment = os.environ | {"PYTHONPATH": str(folder)}
            subprocess.run([*program, *arguments], cwd=cwd, env=environment, check=True, capture_output=True)
            return time.perf_counter() - began

        yield timed_then
