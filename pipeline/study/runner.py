"""Runs that any number of workers share, so that each is done and recorded once.

A worker holds a lease, which is a lock, on what it is running. Leases are taken and given up only under the
experiment's lock, so an unrecorded run whose lease is free has lost its worker, and is run again.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from kcolor.model.checks import InputError, Note
from kcolor.search.loop import Observer
from kcolor.search.own_code import OwnCodeError
from kcolor.search.values import Progress

from ..config.experiment import Experiment, code_changes
from ..config.jobs import SearchJob
from ..config.own_code import hashes_of
from ..config.problem import heading
from ..config.solvers import refusal
from ..config.values import digest
from ..run.search import record_of, recording, run_search
from ..store.codec import encode_key
from ..store.experiments import StoredExperiment
from ..store.outbox import ChildUpdate, Outbox
from ..store.records import FreshKey, Improvement, RunFailure, RunKey, RunRecord, TrialKey
from ..store.snapshot import Snapshot
from ..tracking import names

Work = Callable[[], None]


@dataclass(frozen=True, kw_only=True)
class PlannedRun:
    """`label` and `tags` say in MLflow what the run is for."""

    key: RunKey
    job: SearchJob
    label: str
    tags: Mapping[str, str]


@dataclass(frozen=True)
class CurrentRun:
    """The run that a worker is in, so that the driver knows which one ended its process."""

    n: int
    key: RunKey


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """What a worker's runners share. `announce` is told of each run as it begins, and None as it ends."""

    outbox: Outbox
    is_stopped: Callable[[], bool]
    announce: Callable[[CurrentRun | None], None]
    diagnostics: bool = False


class Runner:
    """Does the runs of one experiment at one n, as children of its parent run in MLflow."""

    def __init__(self, experiment: Experiment, stored: StoredExperiment, parent_run: str, around: Surroundings) -> None:
        self.experiment, self.stored = experiment, stored
        self._parent_run, self._around = parent_run, around
        self._errors_shown: set[str] = set()

    def _run(self, planned: PlannedRun, crash: str | None) -> RunRecord | RunFailure | None:
        """One tracked search; None if it was interrupted. With a `crash` from an earlier attempt, it fails at once."""
        if self._around.is_stopped():
            return None
        self._check_code(planned.job)
        if isinstance(planned.key, FreshKey) and (
            why := refusal(planned.job.settings, planned.job.n, planned.job.problem)
        ):
            return RunFailure(why, is_refusal=True)
        name = f"{heading(planned.job.n, planned.job.problem)} {planned.label} seed {planned.job.seed}"
        self._around.announce(CurrentRun(self.experiment.n, planned.key))
        try:
            return self._search(planned, name, crash)
        except OwnCodeError as error:
            summary = str(error).splitlines()[0]
            shown = summary if str(error) in self._errors_shown else error
            warnings.warn(f"{name} failed: {shown}", Note, stacklevel=2)
            self._errors_shown.add(str(error))
            return RunFailure(summary)
        finally:
            self._around.announce(None)

    def lease(self, planned: PlannedRun, holder: StoredExperiment, snapshot: Snapshot) -> Work | None:
        """The work of doing this run and recording it in `holder`, whose lock the caller has; None if it is taken."""
        if not holder.try_lease(planned.key):
            return None
        return partial(self._run_and_record, planned, holder, snapshot.crash_of(planned.key))

    def lease_first(self, runs: Iterable[PlannedRun], snapshot: Snapshot) -> Work | None:
        """The first of its own runs that no live worker has."""
        return next(filter(None, (self.lease(planned, self.stored, snapshot) for planned in runs)), None)

    def update_children(self, update: ChildUpdate) -> None:
        with self._around.outbox.entry(run_id=self._parent_run) as entry:
            entry.close(None, children=[update])

    def _run_and_record(self, planned: PlannedRun, holder: StoredExperiment, crash: str | None) -> None:
        outcome = self._run(planned, crash)
        with holder.locked():
            if outcome:
                holder.write_outcome(planned.key, outcome)
            holder.end_lease(planned.key)

    def _search(self, planned: PlannedRun, name: str, crash: str | None) -> RunRecord | None:
        job, outbox = replace(planned.job, diagnostics=self._around.diagnostics), self._around.outbox
        tags = {
            **planned.tags,
            names.PARENT: self._parent_run,
            names.PARENT_KEY: self.stored.key,
            names.STUDY: self.experiment.name,
            names.IDENTITY: digest([self.stored.key, encode_key(planned.key)], 24),
        }
        if crash:
            with recording(outbox, job, name, tags):
                raise OwnCodeError(crash)
        improvements = []

        def watch(progress: Progress) -> None:
            if progress.improved:
                share = round(job.budget.spent(progress.steps, progress.seconds), 6)
                improvements.append(Improvement(share, progress.k, progress.steps, round(progress.seconds, 6)))

        result = run_search(outbox, job, name, tags, Observer(progress=watch, interrupted=self._around.is_stopped))
        self.stored.offer_best(result.coloring)
        if result.stopped_by == "interrupt":
            return None
        kept = improvements[-1:] if isinstance(planned.key, TrialKey) else improvements
        return replace(record_of(result, job, tuple(kept)), area=_area(improvements))

    def _check_code(self, job: SearchJob) -> None:
        hashes = hashes_of([job.settings])
        now = replace(self.experiment, code=hashes.code, helpers=hashes.helpers)
        if changes := code_changes(self.experiment, now):
            raise InputError(f"{changes[0]} since {self.experiment.name!r} began; restore it")


def _area(improvements: Sequence[Improvement]) -> float:
    """The mean of the best k over the budget. A run that ends early keeps its k to the end."""
    ends = [*(each.share for each in improvements[1:]), 1.0]
    return sum(each.k * (end - each.share) for each, end in zip(improvements, ends, strict=True))
