"""Runs that any number of workers share, so that each is done and recorded once.

A worker holds a lease, which is a lock, on what it is running. Leases are taken and given up only under the study's
lock, so an unrecorded run whose lease is free has lost its worker, and is run again.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass

from kcolor.model.checks import InputError, Note
from kcolor.search.loop import Observer
from kcolor.search.own_code import OwnCodeError
from kcolor.search.values import Progress

from ..config.compare_job import Comparison
from ..config.definition import Definition
from ..config.jobs import SearchJob
from ..config.problem_names import heading
from ..config.solvers import code_hashes
from ..config.values import digest
from ..runs.outcome import Outcome
from ..runs.search import run_search, score
from ..store.outbox import Outbox
from ..store.studies import StoredStudy
from .process import Parent

_IDLE_SECONDS = 0.1


@dataclass(frozen=True, kw_only=True)
class PlannedRun:
    """`note` is where its outcome goes among a study's notes. With the study's key, that is the run's identity."""

    note: str
    job: SearchJob
    name: str
    tags: Mapping[str, str]


@dataclass(frozen=True)
class Step:
    """How far a study is, and the piece of it that a worker has just leased, if any was free."""

    share: float
    k: int
    work: Callable[[], None] | None = None


class Runner:
    """Runs searches for one study, as children of its parent run in MLflow."""

    def __init__(
        self,
        stored: StoredStudy,
        study: Definition | Comparison,
        parent_run: str,
        outbox: Outbox,
        stop: Callable[[], bool],
    ) -> None:
        self.stored, self.parent_run, self.outbox, self._stop = stored, parent_run, outbox, stop
        self._study, self._tags = study, {"mlflow.parentRunId": parent_run, "kcolor.study": study.name}
        self._faults: set[str] = set()

    def run(self, planned: PlannedRun) -> Outcome | None:
        """One tracked search; None if it was interrupted. A fault in the user's code is shown once, and raised."""
        if self._stop():
            return None
        job, curve = planned.job, []
        for code, hashed in code_hashes(job.settings).items():
            if self._study.code.get(code, hashed) != hashed:
                raise InputError(f"the file of {code} has changed since {self._study.name!r} began; restore it")

        def watch(progress: Progress) -> None:
            if progress.improved:
                share = job.budget.spent(progress.steps, progress.seconds)
                curve.append([round(share, 6), progress.k, progress.steps, round(progress.seconds, 6)])

        name = f"{heading(job.n, job.problem)} {planned.name} seed {job.seed}"
        tags = {**planned.tags, **self._tags, "kcolor.identity": digest([self.stored.key, planned.note], 24)}
        try:
            result = run_search(self.outbox, job, name, tags, Observer(progress=watch, interrupted=self._stop))
        except OwnCodeError as error:
            seen = str(error) in self._faults
            warnings.warn(f"{name} failed: {str(error).splitlines()[0] if seen else error}", Note, stacklevel=2)
            self._faults.add(str(error))
            raise
        self.stored.offer_best(result.coloring)
        if result.stopped_by == "interrupt":
            return None
        scored = score(result, job.budget)
        return Outcome(seed=job.seed, k=result.k, score=scored, steps=result.steps, seconds=result.seconds, curve=curve)

    def record(self, planned: PlannedRun, holder: StoredStudy) -> None:
        """Run what `lease_one` leased from `holder`, and note its outcome in the locked step that ends the lease."""
        try:
            outcome = self.run(planned)
            note = asdict(outcome) if outcome else None
        except OwnCodeError as error:
            note = {"error": str(error).splitlines()[0]}
        with holder.locked():
            if note:
                holder.write(planned.note, note)
            holder.database.locks.release(f"{holder.key}/{planned.note}", forget=True)


def lease_one(stored: StoredStudy, runs: Iterable[PlannedRun]) -> PlannedRun | None:
    """The first of these runs that no live worker has. The caller holds the study's lock."""
    return next((run for run in runs if stored.database.locks.try_acquire(f"{stored.key}/{run.note}")), None)


def work_through(sources: Mapping[int, Callable[[], Step]], parent: Parent) -> None:
    """A worker's life: take the first free piece of the studies, given by their n, until all are done."""
    left = dict(sources)
    while left and not parent.stop.is_set():
        for n, source in list(left.items()):
            step = source()
            parent.send("step", (n, step.share, step.k))
            if step.work:
                step.work()
                break
            if step.share == 1:
                del left[n]
        else:
            parent.stop.wait(_IDLE_SECONDS if left else 0)
