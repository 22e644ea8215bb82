"""Hunting for records: run after run on all cores, keeping and tracking what beats a record."""

import random
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from math import inf
from pathlib import Path

from kcolor.api.hunting import attempts
from kcolor.api.solvers import run
from kcolor.model.checks import MAX_SEARCH_N, InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.records.replay import with_command
from kcolor.records.store import adopt, record
from kcolor.search.loop import Observer
from kcolor.search.protocols import settings_of, solver_name
from kcolor.search.values import Progress, RunSpec

from ..config.jobs import SearchJob
from ..config.problem import heading
from ..tracking import names
from .curves import marks_of
from .search import Recorder, recording
from .session import Session

Announce = Callable[[Coloring, Path], None]


def hunt(
    orders: Sequence[int],
    workers: int,
    seconds: float | None,
    session: Session,
    announce: Announce,
    problem: Problem = DEFAULT,
    warm: bool = False,
) -> int:
    """Hunt until the user stops it or the time is up, and return the number of runs.

    The workers are threads, since the kernels release the interpreter's lock.
    """
    _compile_solvers(orders, problem)
    queue = attempts(orders, random.Random(), problem, warm)
    shared = _Hunt(queue, time.monotonic() + (seconds or inf), session, announce)
    with ThreadPoolExecutor(workers) as pool:
        futures = [pool.submit(shared.work) for _ in range(workers)]
        return sum(future.result() for future in futures)


def as_job(spec: RunSpec) -> SearchJob:
    settings = {"name": solver_name(spec.solver)} | settings_of(spec.solver)
    return SearchJob(
        n=spec.n, problem=spec.problem, settings=settings, seed=spec.seed, budget=spec.budget, start=spec.start
    )


def _compile_solvers(orders: Sequence[int], problem: Problem) -> None:
    """Begin one run of each kind, since compiling is not the hunt's time."""
    sample = islice(attempts(orders, random.Random(0), problem), 200)
    kinds = {(type(each.solver), each.n > MAX_SEARCH_N): each for each in sample}
    for attempt in kinds.values():
        run(attempt, Observer(interrupted=lambda: True))


class _Hunt:
    """What the threads of one hunt share."""

    def __init__(self, queue: Iterator[RunSpec], deadline: float, session: Session, announce: Announce) -> None:
        self._queue = queue
        self._deadline = deadline
        self._session = session
        self._announce = announce
        self._taking = threading.Lock()  # of the next attempt
        self._opening = threading.Lock()  # of the store
        self._failed = threading.Event()

    def work(self) -> int:
        """Run attempts until the hunt is over, and return their number."""
        runs = 0
        try:
            while not self._is_over():
                with self._taking:
                    attempt = next(self._queue)
                self._run(as_job(attempt))
                runs += 1
        except BaseException:
            self._failed.set()
            raise
        return runs

    def _is_over(self) -> bool:
        return self._session.stop.is_set() or self._failed.is_set() or time.monotonic() >= self._deadline

    def _run(self, job: SearchJob) -> None:
        """Only colourings that beat the record are built and verified, and the run is tracked once one is adopted."""
        least_k = record(job.n, job.problem).coloring.k + 1
        unlogged: list[Progress] = []
        recorder: Recorder | None = None
        with ExitStack() as tracked:

            def watch(progress: Progress) -> None:
                nonlocal recorder
                unlogged.append(progress)
                is_adopted = progress.improved and progress.k >= least_k and self._adopt(progress.coloring, job)
                if is_adopted and recorder is None and self._can_track():
                    name = f"{heading(job.n, job.problem)} hunt {job.settings['name']} seed {job.seed}"
                    entry = recording(self._session.outbox, job, name, {names.ROLE: "hunt"}, least_k)
                    recorder = tracked.enter_context(entry)
                while recorder and unlogged:
                    recorder.add(unlogged.pop(0))

            marks = marks_of(job.budget.steps)
            result = run(job.spec(), Observer(progress=watch, interrupted=self._is_over, marks=marks, least_k=least_k))
            if recorder:
                timed_out = result.stopped_by == "interrupt" and not self._session.stop.is_set()
                recorder.finish(replace(result, stopped_by="seconds") if timed_out else result)

    def _adopt(self, coloring: Coloring, job: SearchJob) -> bool:
        """False if another thread has found as good a one meanwhile."""
        path = adopt(with_command(coloring, job.start))
        if path:
            self._announce(coloring, path)
        return path is not None

    def _can_track(self) -> bool:
        """A store is made only for a hunt that finds something, and a hunt goes on without one."""
        try:
            with self._opening:
                self._session.open()
        except InputError as error:
            warnings.warn(f"the record is kept, but its run is not tracked: {error}", Note, stacklevel=2)
            return False
        return True
