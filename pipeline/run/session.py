"""What surrounds every tracked command: its stop flag, its store and its uploader."""

import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from kcolor.model.checks import InputError, Note

from ..config.options import Tracking
from ..config.passwords import hide
from ..store.outbox import Outbox, entries_in
from .signals import stop_flag
from .upload_process import UploadProcess

_LONG_WAIT = 100  # entries

Show = Callable[[str, float, str], None]  # a progress bar's label, its share from 0 to 1, and a remark


class Session:
    """Gives the use cases a place to write their runs, and sees them delivered.

    Nothing is written before `start` or `open`. One session can serve all jobs of a multirun.
    """

    def __init__(self, say: Callable[[str], None] = lambda _: None) -> None:
        self.say = say
        self.show_bar: Show = lambda *_: None
        self.stop = threading.Event()
        self._uploader: UploadProcess | None = None
        self._opened = False
        self.outbox: Outbox

    @contextmanager
    def tracking(self, tracking: Tracking) -> Iterator["Session"]:
        """Track one job. At its end the runs are in MLflow, or a note says that they wait."""
        if self._uploader and self._uploader.tracking not in (None, tracking):
            self.close()
        self.outbox = Outbox(tracking)
        self._opened = False
        with stop_flag() as self.stop:
            try:
                yield self
            finally:
                if self._opened:
                    with suppress(InputError):  # an earlier error is the one to show
                        self._deliver_the_rest()

    def expect_runs(self) -> UploadProcess:
        """Start the uploader's process. That is the slowest part of a short command, so a command may do it first."""
        self._uploader = self._uploader or UploadProcess()
        return self._uploader

    def start(self) -> None:
        """Open the store and have the uploader connect, without waiting for it."""
        if self._uploader is None or self._uploader.tracking is None:
            self.outbox.store.open()
            if self.outbox.store.is_of_older_format():
                from ..store.migrate import migrate_store  # which loads SQLAlchemy

                migrate_store(self.outbox.store)
            _note_ignored_variables(self.outbox.tracking)
            self.expect_runs().connect(self.outbox.tracking)

    def open(self) -> str:
        """Wait until MLflow is known to take our runs, and has what earlier commands left.

        Returns the experiment's id.
        """
        experiment = self.uploader.experiment()
        self.uploader.drain()
        self._opened = True
        return experiment

    @property
    def uploader(self) -> UploadProcess:
        """The uploader, which is started if need be."""
        self.start()
        uploader = self.expect_runs()
        uploader.stop = self.stop
        return uploader

    def show(self, label: str, share: float, remark: str) -> None:
        self.show_bar(label, share, remark)
        if self._uploader and self._opened:
            self._uploader.pass_on_notes()

    def close(self) -> None:
        if self._uploader:
            self._uploader.close()
            self._uploader = None

    def _deliver_the_rest(self) -> None:
        pending = self.outbox.store.pending
        count = len(entries_in(pending))
        if count > _LONG_WAIT:
            self.say(f"Sending the last {count:,} entries of the outbox to MLflow.")
        if waiting := self.uploader.drain():
            _note(f"{waiting} runs wait in {pending}; `kcolor sync` with the same tracking keys sends them")


def _note_ignored_variables(tracking: Tracking) -> None:
    uri, experiment = os.environ.get("MLFLOW_TRACKING_URI"), os.environ.get("MLFLOW_EXPERIMENT_NAME")
    if uri and hide(uri) != tracking.uri:
        _note(f"runs go to {tracking.uri or tracking.dir}, not to MLFLOW_TRACKING_URI; tracking=server uses that")
    if (experiment and experiment != tracking.experiment) or os.environ.get("MLFLOW_EXPERIMENT_ID"):
        _note(f"runs go to the experiment {tracking.experiment!r}; only tracking.experiment names another")


def _note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=2)
