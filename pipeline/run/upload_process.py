"""The uploader's own process. No search waits for MLflow, and no other process pays for importing it."""

import gc
import logging
import sys
import threading
import time
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from kcolor.model.checks import InputError, Note

from ..config.options import Tracking
from ..config.passwords import hide, reveal
from ..tracking.views import View
from .process import Caller, Child

_IDLE_SECONDS = 0.5
_ORPHAN_SECONDS = 1.0  # how long the workers of a killed command get to end their runs
_MOST_DEATHS = 3  # during one call
# MLflow's client works without these, as its "skinny" edition does, and would spend half of its start on them.
_UNUSED = "pandas", "polars", "pyarrow", "scipy", "matplotlib", "sklearn", "pygments"


class UploadProcess:
    """An `Uploader` in a child process, with the same methods. It delivers the outbox when it has no call to answer."""

    def __init__(self) -> None:
        """Start the child, which imports MLflow before anybody knows where the runs are to go."""
        self.tracking: Tracking | None = None
        self.stop = threading.Event()  # ends the wait for a database that is locked
        self._child = Child(f"{__name__}:serve")

    def connect(self, tracking: Tracking) -> None:
        self.tracking = tracking
        self._child.send((tracking, reveal(tracking.uri or "")))

    def experiment(self) -> str:
        return self._call("experiment")

    def find_parent(self, key: str) -> str | None:
        return self._call("find_parent", key)

    def open_parent(self, key: str, name: str, tags: Mapping[str, str], params: Mapping[str, str]) -> str:
        return self._call("open_parent", key, name, tags, params)

    def save_views(self, views: Sequence[View]) -> None:
        self._call("save_views", views)

    def save_overviews(self) -> dict[str, str]:
        return self._call("save_overviews")

    def drain(self) -> int:
        return self._call("drain")

    def sync(self) -> list[str]:
        return self._call("sync")

    def pass_on_notes(self) -> None:
        while self._child.connection.poll():
            kind, _ = self._child.receive()
            if kind == "exit":
                self._restart()

    def close(self) -> None:
        self._child.process.kill()  # the outbox loses nothing by that
        self._child.close()

    def _call(self, method: str, *args: object) -> Any:
        """Have the child's `Uploader` run a method, waiting for as long as another process locks the database."""
        request = method, args
        kind, value = self._ask(request)
        if kind == "locked":
            message = "another process holds a lock on MLflow's database; kcolor waits for it"
            warnings.warn(message, Note, stacklevel=2)
        while kind == "locked":
            if self.stop.wait(_IDLE_SECONDS):
                raise KeyboardInterrupt
            kind, value = self._ask(request)
        return value

    def _ask(self, request: object) -> tuple[str, Any]:
        """The child's answer. The first one waits for it to connect."""
        for _ in range(_MOST_DEATHS):
            self._child.send(request)
            kind, value = self._child.receive()
            while kind == "note":
                kind, value = self._child.receive()
            if kind != "exit":
                return kind, value
            self._restart()
        raise InputError("the process that sends runs to MLflow keeps being killed; `kcolor sync` sends what waits")

    def _restart(self) -> None:
        assert self.tracking
        self._child = Child(f"{__name__}:serve")
        self.connect(self.tracking)


def serve(parent: Caller) -> None:
    """Answer the parent's calls and deliver the outbox until the parent ends, and then deliver the rest."""
    logging.disable()  # of retries, mostly
    for name in _UNUSED:
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    gc.disable()  # a short command waits for this start, and what that makes never dies
    from ..tracking.client.uploader import Uploader

    tracking, uri = parent.connection.recv()
    hide(uri)  # so that this process knows its password too
    uploader = Uploader(tracking)
    gc.freeze()
    gc.enable()
    is_busy = False
    with suppress(EOFError, ConnectionError):
        while True:
            if parent.connection.poll(0 if is_busy else _IDLE_SECONDS):
                parent.send(*_answer(uploader, *parent.connection.recv()))
            else:
                is_busy = uploader.deliver_some()
    time.sleep(_ORPHAN_SECONDS)
    uploader.drain()


def _answer(uploader: object, method: str, args: Sequence[object]) -> tuple[str, object]:
    from ..tracking.client.failures import cause_of, is_locked

    try:
        return "result", getattr(uploader, method)(*args)
    except InputError as error:
        return "error", str(error)
    except Exception as error:  # each of MLflow's back ends fails in a way of its own
        if is_locked(error):
            return "locked", None
        return "error", f"MLflow: {cause_of(error)}"
