"""wall seconds of the quick commands, the median of 5, beside Python's own start."""

import subprocess
import sys
import timeit
from statistics import median

from kcolor import best_known, save
from tests.benchmarks.measure import heading, row, scratch, timed


def main():
    bare = median(timeit.repeat(lambda: subprocess.run([sys.executable, "-c", ""], check=True), number=1, repeat=5))
    heading("command", "seconds", "times Python's start")
    with scratch() as folder:
        save(best_known(64), folder / "k64.json")
        for command in "--help", "verify k64.json", "bounds", "records":
            seconds = median(timed(*command.split(), cwd=folder) for _ in range(5))
            row(f"`kcolor {command}`", f"{seconds:.2f}", f"{seconds / bare:.0f}")
