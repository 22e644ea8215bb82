"""the Rank GA beside its plain Python twin and a user's operators, and its rivals beside it and DEAP."""

import multiprocessing
import re
import time
from pathlib import Path
from statistics import median

from kcolor import EA, GA, Budget, RandomSearch, RankGA, pipeline, solve
from kcolor.model.problem import DEFAULT
from kcolor.search.rates import with_plain_rates
from tests.benchmarks.measure import heading, row
from tests.solvers.genetic import paper_as_own, twin, with_deap

SECONDS = 3
NS = 12, 20, 30, 64


def peak_megabytes():
    """The most memory that this process has held. getrusage would count its parent's peak too."""
    high_water_mark = re.search(r"VmHWM:\s*(?P<kilobytes>\d+)", Path("/proc/self/status").read_text())
    return int(high_water_mark["kilobytes"]) / 1024


def kernel(n):
    """Steps a second, and the process's peak MB after a short run and after one 30 times as long."""
    peaks = []
    for seconds in SECONDS / 30, SECONDS:
        result = solve(n, budget=Budget(seconds=seconds))
        peaks.append(peak_megabytes())
    return result.steps / result.seconds, *peaks


def plain(n):
    settings, began = RankGA(), time.perf_counter()
    for generations, _ in enumerate(twin.evolve(n, settings, 0), 1):
        if (seconds := time.perf_counter() - began) > SECONDS:
            return generations * (2 * settings.population - 1) / seconds
    raise AssertionError("the twin never ends")


def cpu_seconds(n, settings, diagnostics=False):
    """Of a short run, without the driving loop or the compiler."""
    search = settings.begin(n, 0, None)
    if diagnostics:
        search.enable_diagnostics()
    steps, began = 60_000_000 // n**2, time.process_time()
    while search.steps + search.stride <= steps:
        search.advance(steps)
    return time.process_time() - began


def own_code():
    """Speed as a share of the shipped GA's: the median of five pairs of runs."""
    arms = {
        "own mutation, a coin a gene": (RankGA(mutation=paper_as_own.mutation),),
        "own mutation, by jumps": (RankGA(mutation=paper_as_own.jumping_mutation),),
        "own fitness": (RankGA(fitness=paper_as_own.fitness, params=paper_as_own.WEIGHTS),),
        "own selection": (RankGA(selection=paper_as_own.selection, params={"pressure": 3.0}),),
        "own crossover": (RankGA(crossover=paper_as_own.crossover),),
        "own init": (RankGA(init=paper_as_own.init),),
        "diagnostics": (RankGA(), True),
    }
    heading("n", *arms)
    for n in NS:
        shares = (median(cpu_seconds(n, RankGA()) / cpu_seconds(n, *arm) for _ in range(5)) for arm in arms.values())
        row(n, *(f"{share:.2f}" for share in shares))


def evaluations_a_second(n, settings, steps):
    """In CPU time."""
    search = with_plain_rates(settings, n, DEFAULT).begin(n, 0, None)
    began = time.process_time()
    while search.steps + search.stride <= steps:
        search.advance(steps)
    return search.evaluations / (time.process_time() - began)


def rivals():
    """The GA and the EA get the tuned Rank GA's fitness and share of local mutations."""
    heading("n", "evaluations/s of rank_ga_tuned", "ga, as a multiple", "ea", "random")
    for n in NS:
        tuned = pipeline.settings("rank_ga_tuned", n)
        shared = {"weights": tuned.weights, "local_mutation": tuned.local_mutation}
        speed = evaluations_a_second(n, tuned, 2_000_000)
        arms = (GA(**shared), 2_000_000), (EA(**shared), 2_000_000), (RandomSearch(), 10_000)
        row(n, f"{speed:,.0f}", *(f"{evaluations_a_second(n, *arm) / speed:.3f}" for arm in arms))


def against_deap():
    """The same settings and generations on a fixed palette. DEAP evaluates by kcolor.fitness."""
    heading("n", "evaluations/s of ga", "of DEAP", "ratio")
    for n in NS[:-1]:
        settings, generations = GA(palette=2 * n, grow_palette=False), 500
        began = time.process_time()
        _, evaluations = with_deap.evolve(n, settings, 0, generations)
        theirs = evaluations / (time.process_time() - began)
        ours = evaluations_a_second(n, settings, generations * (settings.population - settings.elitism))
        row(n, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:,.0f}")


def main():
    solve(9, budget=Budget(steps=100))  # compiling would set the peak
    heading("n", "steps/s", "twin", "ratio", f"peak MB, {SECONDS / 30:g} s", f"peak MB, {SECONDS} s")
    for n in NS:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            fast, early, late = pool.apply(kernel, [n])
        slow = plain(n)
        row(n, f"{fast:,.0f}", f"{slow:,.0f}", f"{fast / slow:,.0f}", f"{early:.0f}", f"{late:.0f}")
    print()
    own_code()
    print()
    rivals()
    print()
    against_deap()
