"""Carries the entries of a store's outbox to MLflow, whichever process wrote them."""

import time
import warnings
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

from mlflow.exceptions import MlflowException

from kcolor.model.checks import Note

from ...config.options import Tracking
from ...config.passwords import scrub
from ...store.outbox import DamagedEntry, Entry, Header, Outbox, entries_in
from ..calls import UploaderCalls
from .connection import DeletedExperiment, connect, experiment_id
from .delivery import deliver, find_run

_LIVE_SECONDS = 5.0  # how fresh the curves of a running search are
_RETRY_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0  # how long a command's end waits for a delivery that makes no progress
_REFUSALS = "RESOURCE_DOES_NOT_EXIST", "INVALID_PARAMETER_VALUE"  # such as for a run deleted in the UI


class Uploader(UploaderCalls):
    def __init__(self, tracking: Tracking) -> None:
        self.tracking, self._outbox = tracking, Outbox(tracking)
        self._store, self._mlflow = self._outbox.store, connect(tracking)
        self._experiments: dict[str, str] = {}
        self._due: dict[str, float] = {}  # by entry: when one that has not ended is next looked at
        self._retry_at = 0.0  # set once MLflow has been away, which is said only the first time
        self._refused_any = False
        self._outbox.clear_leftovers()

    def experiment(self, name: str | None = None) -> str:
        """The id of an experiment, by default of `tracking.experiment`."""
        name = name or self.tracking.experiment
        if name not in self._experiments:
            self._experiments[name] = experiment_id(self._mlflow, self.tracking, name)
        return self._experiments[name]

    def open_parent(self, key: str, name: str, tags: Mapping[str, str]) -> str:
        """Find or create the parent run with this key, and mark it as running. The caller holds the study's lock."""
        run_id = find_run(self._mlflow, self.experiment(), key)
        if run_id is None:
            made = self._mlflow.create_run(self.experiment(), tags={**tags, "kcolor.key": key}, run_name=name)
            run_id = str(made.info.run_id)
        self._mlflow.update_run(run_id, "RUNNING")
        return run_id

    def set_experiment_tags(self, tags: Mapping[str, str]) -> None:
        for key, value in tags.items():
            self._mlflow.set_experiment_tag(self.experiment(), key, value)

    def deliver_some(self, most: int = 50) -> bool:
        """One round over the outbox, oldest first. Returns whether any entry left it."""
        left, in_order = 0, True
        if time.monotonic() < self._retry_at:
            return False
        try:
            for entry in entries_in(self._store.pending):
                with entry.holding("upload") as ours:
                    if not ours:
                        in_order = False
                    elif self._handle(entry, in_order):
                        left += 1
                        self._due.pop(entry.folder.name, None)
                if left == most:
                    break
        except Exception as error:  # whatever it is, the outbox keeps the runs
            if not self._retry_at:
                _note(f"MLflow is not taking runs, so they wait in {self._store.pending}: {scrub(error)[:200]}")
            self._retry_at = time.monotonic() + _RETRY_SECONDS
        return left > 0

    def drain(self) -> int:
        """Deliver the runs that have ended, for as long as that makes progress. Returns how many are left waiting."""
        self._due.clear()
        waiting = [entry for entry in entries_in(self._store.pending) if self._is_waiting(entry)]
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while waiting and time.monotonic() < deadline:
            if not self.deliver_some():
                time.sleep(0.02)
            if len(left := [entry for entry in waiting if entry.folder.exists()]) < len(waiting):
                waiting, deadline = left, time.monotonic() + _PATIENCE_SECONDS
        return len(waiting)

    def sync(self) -> list[str]:
        """Send the refused runs again, drain the outbox, and return a line for each kind of run that is left."""
        store = self._store
        for entry in entries_in(store.refused):
            if self._is_waiting(entry):
                entry.move_to(store.pending)
        self._refused_any, self._experiments = False, {}
        left = [f"{_runs(waiting)} in {store.pending}, which MLflow did not take"] if (waiting := self.drain()) else []
        elsewhere: Counter[str | None] = Counter()
        for entry in entries_in(store.pending):
            with suppress(DamagedEntry):
                elsewhere[entry.header().destination] += 1
        for uri, count in elsewhere.items():
            if uri != self.tracking.uri:
                left.append(f"{_runs(count)} for tracking.uri={uri or 'null'}; give that key to `kcolor sync`")
        if count := len(entries_in(store.refused)):
            left.append(f"{_runs(count)} that MLflow refused, in {store.refused}; restore what was deleted in MLflow")
        if count := len(entries_in(store.damaged)):
            left.append(f"{_runs(count)} with damaged files, in {store.damaged}; take what you need, and delete them")
        return left

    def _is_waiting(self, entry: Entry) -> bool:
        """Whether the entry is for this destination, and its run is over."""
        over = entry.has("ending") or not self._has_writer(entry)
        with suppress(DamagedEntry):
            return over and entry.header().destination == self.tracking.uri
        return over

    def _handle(self, entry: Entry, in_order: bool) -> bool:
        """Deliver the entry if it is due, or set it aside. Returns whether it has left the outbox."""
        name, now = entry.folder.name, time.monotonic()
        if not entry.has("ending") and now < self._due.setdefault(name, now + _LIVE_SECONDS * self._has_writer(entry)):
            return False
        self._due[name] = now + _LIVE_SECONDS
        try:
            if not entry.folder.exists() or (header := entry.header()).destination != self.tracking.uri:
                return False
            if not self._has_writer(entry) and not entry.has("ending"):
                entry.close("KILLED")
            if header.run_id and not in_order:  # it may speak of runs that another uploader is still delivering
                return False
            return self._deliver(entry, header)
        except DamagedEntry as error:
            if self._has_writer(entry) or not entry.folder.exists():
                return False
            _note(f"a run is set aside in {entry.move_to(self._store.damaged)}, since {error}")
            return True

    def _deliver(self, entry: Entry, header: Header) -> bool:
        try:
            done = deliver(self._mlflow, entry, header.experiment_id or self.experiment(header.experiment))
        except (MlflowException, DeletedExperiment) as error:
            if isinstance(error, MlflowException) and error.error_code not in _REFUSALS:
                raise
            if done := entry.has("ending"):
                entry.move_to(self._store.refused)
                if not self._refused_any:
                    kept = f"{self._store.refused} for `kcolor sync`"
                    _note(f"MLflow refused a run; such runs are kept in {kept}: {scrub(error)[:300]}")
                self._refused_any = True
        else:
            if done:
                entry.remove()
        return done

    def _has_writer(self, entry: Entry) -> bool:
        """An entry that is being made has one too, though it may not hold its lock yet."""
        with self._outbox.creation_lock(), entry.holding("lock") as free:
            return not free


def _runs(count: int) -> str:
    return f"{count} run{'s' * (count != 1)}"


def _note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=2)
