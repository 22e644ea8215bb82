"""Carries the entries of a store's outbox to MLflow, whichever process wrote them.

While MLflow is away they wait, in order. One that it will never take is set aside, and the rest go on.
"""

import time
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from mlflow import MlflowClient

from kcolor.model.checks import Note

from ...store.outbox import DamagedEntry, Entry, Header, Outbox, Refusal, entries_in
from .delivery import deliver, mark_as_cut_short
from .failures import cause_of, cure_for, is_outage

_LIVE_SECONDS = 5.0  # how fresh the curves of a running search are
_RETRY_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0  # how long a command's end waits for a delivery that makes no progress
_ROUND = 50  # entries, after which the uploader looks for a call to answer
_TRIES = 3  # of an entry that fails for no reason that we know, while MLflow answers
_UNKNOWN_CURE = "have that mended, or wait until it has passed"


class Sender:
    def __init__(self, mlflow: MlflowClient, outbox: Outbox, experiment_id: Callable[[str], str]) -> None:
        self._mlflow = mlflow
        self._outbox = outbox
        self._store = outbox.store
        self._destination = outbox.tracking.uri
        self._experiment_id = experiment_id
        self._due: dict[str, float] = {}  # by entry: when one that has not ended is next looked at
        self._failures: Counter[str] = Counter()  # by entry
        self._cures_told: set[str] = set()
        self._retry_at = 0.0
        self.outage: str | None = None  # why MLflow was last away

    def deliver_some(self) -> bool:
        """One round over the outbox, oldest first. Returns whether any entry left it."""
        if time.monotonic() < self._retry_at:
            return False
        gone, in_order = 0, True
        try:
            for entry in entries_in(self._store.pending):
                with entry.holding("upload") as ours:
                    if not ours:
                        in_order = False
                    elif self._is_due(entry) and self._handle(entry, in_order):
                        gone += 1
                        self._due.pop(entry.folder.name, None)
                if gone == _ROUND:
                    break
        except Exception as error:  # whatever it is, the outbox keeps the runs
            if self.outage is None:
                _note(f"MLflow is not taking runs, so they wait in {self._store.pending}: {cause_of(error)}")
            self.outage = cause_of(error)
            self._retry_at = time.monotonic() + _RETRY_SECONDS
        return gone > 0

    def drain(self) -> int:
        """Deliver the runs that have ended, for as long as that makes progress. Returns how many are left waiting."""
        self._due.clear()
        waiting = [entry for entry in entries_in(self._store.pending) if self._is_waiting(entry)]
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while waiting and time.monotonic() < deadline:
            if not self.deliver_some():
                time.sleep(0.02)
            left = [entry for entry in waiting if entry.folder.exists()]
            if len(left) < len(waiting):
                deadline = time.monotonic() + _PATIENCE_SECONDS
            waiting = left
        return len(waiting)

    def take_back_refused(self) -> None:
        for entry in entries_in(self._store.refused):
            if self._is_waiting(entry):
                entry.move_to(self._store.pending)
        self._cures_told.clear()
        self._failures.clear()

    def _is_waiting(self, entry: Entry) -> bool:
        """Whether the entry is for this destination, and its run is over."""
        if not entry.has("ending") and self._outbox.has_writer(entry):
            return False
        with suppress(DamagedEntry):
            return entry.header().destination == self._destination
        return True

    def _is_due(self, entry: Entry) -> bool:
        """A run that has ended is due at once, and one that still runs every few seconds."""
        if entry.has("ending"):
            return True
        name, now = entry.folder.name, time.monotonic()
        if name not in self._due:
            self._due[name] = now + _LIVE_SECONDS if self._outbox.has_writer(entry) else now
        if now < self._due[name]:
            return False
        self._due[name] = now + _LIVE_SECONDS
        return True

    def _handle(self, entry: Entry, in_order: bool) -> bool:
        """Deliver the entry, or set it aside. Returns whether it has left the outbox."""
        try:
            header = entry.header()
            if header.destination != self._destination:
                return False
            if not self._outbox.has_writer(entry) and not entry.has("ending"):
                entry.close("KILLED")
            if header.run_id and not in_order:  # it may speak of runs that another uploader is still delivering
                return False
            return self._deliver(entry, header)
        except DamagedEntry as error:
            if not entry.folder.exists() or self._outbox.has_writer(entry):
                return False
            _note(f"a run is set aside in {entry.move_to(self._store.damaged)}, since {error}")
            return True

    def _deliver(self, entry: Entry, header: Header) -> bool:
        try:
            experiment = header.experiment_id or self._experiment_id(
                header.experiment or self._outbox.tracking.experiment
            )
            is_whole = deliver(self._mlflow, entry, experiment)
        except DamagedEntry:
            raise
        except Exception as error:  # each of MLflow's back ends fails in a way of its own
            cure = cure_for(error)
            if cure is None and not self._fails_alone(entry, error):
                raise
            if not entry.has("ending"):  # its writer still needs the folder
                return False
            self._set_aside(entry, Refusal(cause_of(error), cure or _UNKNOWN_CURE))
            return True
        if is_whole:
            entry.remove()
        return is_whole

    def _fails_alone(self, entry: Entry, error: Exception) -> bool:
        """Whether this entry has now failed too often while MLflow answered."""
        if is_outage(error):
            return False
        self._mlflow.search_experiments(max_results=1)  # raises if it is away
        self._failures[entry.folder.name] += 1
        return self._failures[entry.folder.name] >= _TRIES

    def _set_aside(self, entry: Entry, refusal: Refusal) -> None:
        mark_as_cut_short(self._mlflow, entry)
        entry.note_refusal(refusal)
        entry.move_to(self._store.refused)
        if refusal.cure not in self._cures_told:
            self._cures_told.add(refusal.cure)
            _note(
                f"MLflow refused a run ({refusal.cause}). Such runs are kept in {self._store.refused}; "
                f"{refusal.cure}, and `kcolor sync` sends them"
            )


def _note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=2)
