"""Hunting for records: run after run from scratch, with varied settings and growing budgets."""

import random
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from itertools import count, islice
from math import inf
from pathlib import Path

from kcolor.catalog.known import best_known
from kcolor.catalog.solvers import run
from kcolor.model.checks import MAX_SEARCH_N, InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.records.store import adopt
from kcolor.search.loop import Observer
from kcolor.search.protocols import settings_of
from kcolor.search.values import Budget, Progress
from kcolor.solvers.auto import PLANES_FROM
from kcolor.solvers.memetic.settings import Memetic
from kcolor.solvers.planes.settings import Planes

from ..config.jobs import SearchJob
from .context import Context
from .curves import marks_of
from .search import Recorder, recording

_FIRST_STEPS = 2_000_000
_LAST_MEMETIC_N = 22  # beyond it, a search that assumes no structure stays far behind

Announce = Callable[[Coloring, Path], None]


_opening = threading.Lock()


def hunt(orders: Sequence[int], workers: int, seconds: float | None, context: Context, announce: Announce) -> int:
    """Hunt until the user stops it or the time is up, and return the number of runs.

    The workers are threads, since the kernels release the interpreter's lock.
    """
    sample = islice(attempts(orders, random.Random(0)), 200)
    for attempt in {(each.settings["name"], each.n > MAX_SEARCH_N): each for each in sample}.values():
        run(attempt.spec(), Observer(interrupted=lambda: True))  # compiles, which is not the hunt's time
    deadline = time.monotonic() + (seconds or inf)
    queue, turn, failed = attempts(orders, random.Random()), threading.Lock(), threading.Event()

    def is_over() -> bool:
        return context.stop.is_set() or failed.is_set() or time.monotonic() >= deadline

    def work() -> int:
        runs = 0
        try:
            while not is_over():
                with turn:
                    attempt = next(queue)
                run_attempt(attempt, is_over, context, announce)
                runs += 1
        except BaseException:
            failed.set()
            raise
        return runs

    with ThreadPoolExecutor(workers) as pool:
        return sum(future.result() for future in [pool.submit(work) for _ in range(workers)])


def attempts(orders: Sequence[int], rng: random.Random) -> Iterator[SearchJob]:
    """Rounds over all n. Their budgets go 1, 2, 1, 4, 1, 2, 1, 8, …, so each length gets the same share of the time."""
    for round_number in count(1):
        for n in rng.sample(orders, len(orders)):
            solver, budget = _draw_solver(n, rng), Budget(steps=_FIRST_STEPS * (round_number & -round_number))
            settings = {"name": solver.name} | settings_of(solver)
            yield SearchJob(n=n, settings=settings, seed=rng.randrange(10**6), budget=budget)


def run_attempt(job: SearchJob, is_over: Callable[[], bool], context: Context, announce: Announce) -> None:
    """One run. Only colourings that beat the record are built and verified, and it is tracked once one is adopted."""
    least_k, waiting = best_known(job.n).k + 1, list[Progress]()
    recorder: Recorder | None = None
    with ExitStack() as tracked:

        def watch(progress: Progress) -> None:
            nonlocal recorder
            waiting.append(progress)
            if progress.improved and progress.k >= least_k and (path := adopt(progress.coloring)):
                announce(progress.coloring, path)
                if recorder is None and _is_tracking(context):
                    name = f"n={job.n} hunt {job.settings['name']} seed {job.seed}"
                    entry = recording(context.outbox, job, name, {"kcolor.role": "hunt"}, least_k)
                    recorder = tracked.enter_context(entry)
            while recorder and waiting:
                recorder.add(waiting.pop(0))

        marks = marks_of(job.budget.steps)
        result = run(job.spec(), Observer(progress=watch, interrupted=is_over, marks=marks, least_k=least_k))
        if recorder:
            timed_out = result.stopped_by == "interrupt" and not context.stop.is_set()
            recorder.finish(replace(result, stopped_by="seconds") if timed_out else result)


def _is_tracking(context: Context) -> bool:
    """A store is made only for a hunt that finds something, and a hunt goes on without one."""
    try:
        with _opening:
            return bool(context.open())
    except InputError as error:
        warnings.warn(f"the record is kept, but its run is not tracked: {error}", Note, stacklevel=2)
        return False


def _draw_solver(n: int, rng: random.Random) -> Memetic | Planes:
    def between(low: float, high: float) -> float:
        return round(rng.uniform(low, high), 2)

    if n < PLANES_FROM or (n <= _LAST_MEMETIC_N and rng.random() < 0.5):
        return Memetic(population=rng.choice((2, 4, 8)), temperature=between(0.18, 0.28))
    if n > MAX_SEARCH_N:  # so many classes need a colder and more patient search
        return Planes(temperature=between(0.05, 0.09), outer_edge_cost=between(0.15, 0.35), patience=500_000)
    return Planes(
        temperature=between(0.08, 0.15),
        plane_edge_cost=between(0.3, 0.9),
        outer_edge_cost=between(0.2, 0.6),
        patience=rng.choice((20_000, 50_000, 200_000)),
    )
