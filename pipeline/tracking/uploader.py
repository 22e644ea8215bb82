"""A thread that carries a process's runs from the outbox to MLflow, so that no search waits for a server."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mlflow.exceptions import MlflowException

from kcolor.model.checks import InputError

from ..cli.terminal import note
from ..config.options import Tracking
from ..config.passwords import scrub
from ..store.folder import Store
from .connection import client, prepare
from .delivery import deliver
from .outbox import Entry, Header

_ROUND_SECONDS = 5.0  # how fresh the curves of a running search are
_PATIENCE_SECONDS = 10.0  # how long the end of a run waits for its delivery
_REFUSALS = "RESOURCE_DOES_NOT_EXIST", "INVALID_PARAMETER_VALUE"  # such as for a run deleted in the UI


class Uploader:
    def __init__(self, tracking: Tracking, experiment_id: str) -> None:
        self.tracking, self.experiment_id = tracking, experiment_id
        self.store = Store(tracking.dir)
        self.mlflow = client(tracking)
        self._entries: list[Entry] = []
        self._away = False
        self._wake = threading.Event()
        self._changed = threading.Condition()
        threading.Thread(target=self._deliver_forever, daemon=True).start()

    @contextmanager
    def run(self, **header: Any) -> Iterator[Entry]:
        """A run for the length of the block. Unless the block closes it, it ends as the block does."""
        made = Header(destination=self.tracking.uri, experiment_id=self.experiment_id, **header)
        entry = Entry.create(self.store.pending, made)
        self._entries.append(entry)
        status, tags = "FINISHED", dict[str, str]()
        try:
            yield entry
        except BaseException as error:
            failed = isinstance(error, Exception)
            status, tags = ("FAILED", {"kcolor.error": scrub(error)[:500]}) if failed else ("KILLED", {})
            raise
        finally:
            if not entry.closed:
                with suppress(*([InputError] if status != "FINISHED" else [])):  # the first error is the one to show
                    entry.close(status, tags)
            self._wake.set()
            with self._changed:
                self._changed.wait_for(lambda: self._away or entry not in self._entries, _PATIENCE_SECONDS)

    def adopt_abandoned(self) -> None:
        """Take over what dead processes left, ending as KILLED the runs that they did not end."""
        for entry in Entry.abandoned(self.store.pending, self.tracking.uri):
            if entry.read("ending") is None:
                entry.close("KILLED")
            self._entries.append(entry)

    def drain(self) -> int:
        """Wait for as long as deliveries succeed, and a little longer. Returns the number of runs left waiting."""
        left, deadline = len(self._entries), time.monotonic() + _PATIENCE_SECONDS
        while self._entries and time.monotonic() < deadline:
            self._wake.set()
            time.sleep(0.5 if self._away else 0.02)
            if len(self._entries) < left:
                left, deadline = len(self._entries), time.monotonic() + _PATIENCE_SECONDS
        return len(self._entries)

    def _deliver_forever(self) -> None:
        while True:
            self._wake.wait(_ROUND_SECONDS)
            self._wake.clear()
            try:
                for entry in list(self._entries):
                    self._deliver(entry)
            except Exception as error:  # whatever it is, the outbox keeps the runs
                if not self._away:
                    note(f"MLflow is not taking runs, so they wait in {self.store.pending}: {scrub(error)[:200]}")
                self._away = True
            with self._changed:
                self._changed.notify_all()

    def _deliver(self, entry: Entry) -> None:
        try:
            if deliver(self.mlflow, entry):
                self._entries.remove(entry)
                entry.remove()
        except MlflowException as error:
            if error.error_code not in _REFUSALS:
                raise
            if entry.read("ending") is not None:
                kept = self.store.root / "refused" / entry.folder.name
                kept.parent.mkdir(exist_ok=True)
                entry.folder.rename(kept)
                self._entries.remove(entry)
                note(f"MLflow refused a run, which is kept in {kept}: {scrub(error)[:200]}")
        self._away = False


@contextmanager
def tracked(tracking: Tracking) -> Iterator[Uploader]:
    """A command's uploader. It first delivers what earlier commands left behind, and says what it leaves itself."""
    uploader = Uploader(tracking, prepare(tracking))
    uploader.adopt_abandoned()
    uploader.drain()
    try:
        yield uploader
    finally:
        with suppress(InputError, OSError):
            uploader.adopt_abandoned()
        if waiting := uploader.drain():
            note(f"{waiting} runs wait in {uploader.store.pending}; `kcolor sync` with the same keys sends them.")
