"""Hunting for records: run after run on all cores, keeping and tracking what beats a record."""

import random
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from math import inf
from pathlib import Path

from kcolor.catalog.hunting import attempts
from kcolor.catalog.solvers import run
from kcolor.model.checks import MAX_SEARCH_N, InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.records.replay import with_command
from kcolor.records.store import adopt, record
from kcolor.search.loop import Observer
from kcolor.search.protocols import settings_of, solver_name
from kcolor.search.values import Progress, RunSpec

from ..config.jobs import SearchJob
from ..config.problem_names import heading
from .context import Context
from .curves import marks_of
from .search import Recorder, recording

Announce = Callable[[Coloring, Path], None]


_opening = threading.Lock()


def hunt(
    orders: Sequence[int],
    workers: int,
    seconds: float | None,
    context: Context,
    announce: Announce,
    problem: Problem = DEFAULT,
    warm: bool = False,
) -> int:
    """Hunt until the user stops it or the time is up, and return the number of runs.

    The workers are threads, since the kernels release the interpreter's lock.
    """
    sample = islice(attempts(orders, random.Random(0), problem), 200)
    for attempt in {(type(each.solver), each.n > MAX_SEARCH_N): each for each in sample}.values():
        run(attempt, Observer(interrupted=lambda: True))  # compiles, which is not the hunt's time
    deadline = time.monotonic() + (seconds or inf)
    queue, turn, failed = attempts(orders, random.Random(), problem, warm), threading.Lock(), threading.Event()

    def is_over() -> bool:
        return context.stop.is_set() or failed.is_set() or time.monotonic() >= deadline

    def work() -> int:
        runs = 0
        try:
            while not is_over():
                with turn:
                    attempt = next(queue)
                run_attempt(as_job(attempt), is_over, context, announce)
                runs += 1
        except BaseException:
            failed.set()
            raise
        return runs

    with ThreadPoolExecutor(workers) as pool:
        return sum(future.result() for future in [pool.submit(work) for _ in range(workers)])


def as_job(spec: RunSpec) -> SearchJob:
    settings = {"name": solver_name(spec.solver)} | settings_of(spec.solver)
    return SearchJob(
        n=spec.n, problem=spec.problem, settings=settings, seed=spec.seed, budget=spec.budget, start=spec.start
    )


def run_attempt(job: SearchJob, is_over: Callable[[], bool], context: Context, announce: Announce) -> None:
    """One run. Only colourings that beat the record are built and verified, and it is tracked once one is adopted."""
    least_k, waiting = record(job.n, job.problem).coloring.k + 1, list[Progress]()
    recorder: Recorder | None = None
    with ExitStack() as tracked:

        def watch(progress: Progress) -> None:
            nonlocal recorder
            waiting.append(progress)
            if (
                progress.improved
                and progress.k >= least_k
                and (path := adopt(with_command(progress.coloring, job.start)))
            ):
                announce(progress.coloring, path)
                if recorder is None and _is_tracking(context):
                    name = f"{heading(job.n, job.problem)} hunt {job.settings['name']} seed {job.seed}"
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
