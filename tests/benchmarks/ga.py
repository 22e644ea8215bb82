"""the Rank GA with the paper's defaults beside its plain Python twin. A generation is 2N − 1 evaluations."""

import multiprocessing
import resource
import sys
import time

from kcolor import Budget, RankGA, solve
from tests.benchmarks.measure import heading, row
from tests.solvers.rank_ga import twin

SECONDS = 3


def kernel(n):
    """Evaluations a second, and the process's peak MB after a short run and after one 30 times as long."""
    peaks = []
    for seconds in SECONDS / 30, SECONDS:
        result = solve(n, budget=Budget(seconds=seconds))
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10))
    return result.steps / result.seconds, *peaks


def plain(n):
    settings, began = RankGA(), time.perf_counter()
    for generations, _ in enumerate(twin.evolve(n, settings, 0), 1):
        if (seconds := time.perf_counter() - began) > SECONDS:
            return generations * (2 * settings.population - 1) / seconds
    raise AssertionError("the twin never ends")


def main():
    solve(9, budget=Budget(steps=100))  # compiling would set the peak
    heading("n", "evaluations/s", "twin", "ratio", f"peak MB, {SECONDS / 30:g} s", f"peak MB, {SECONDS} s")
    for n in 12, 20, 30, 64:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            fast, early, late = pool.apply(kernel, [n])
        slow = plain(n)
        row(n, f"{fast:,.0f}", f"{slow:,.0f}", f"{fast / slow:,.0f}", f"{early:.0f}", f"{late:.0f}")
