"""The uploader's own process. No search waits for MLflow, and no other process pays for importing it."""

import logging
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Concatenate, ParamSpec, TypeVar

from kcolor.model.checks import InputError

from ..config.options import Tracking
from ..config.passwords import hide, reveal, scrub
from ..tracking.calls import UploaderCalls
from .process import Child, Parent

_IDLE_SECONDS = 0.1
_ORPHAN_SECONDS = 1.0  # how long the workers of a killed command get to end their runs
# MLflow's client works without these, as its "skinny" edition does, and would spend half of its start on them.
_UNUSED = "pandas", "polars", "pyarrow", "scipy", "matplotlib", "sklearn"


Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class UploadProcess(UploaderCalls):
    """An `Uploader` in a child process, which delivers the outbox whenever it has no call to answer."""

    def __init__(self) -> None:
        """The child begins to import MLflow at once, before anybody knows where the runs are to go."""
        self.tracking: Tracking | None = None
        self._child = Child(f"{__name__}:serve")

    def connect(self, tracking: Tracking) -> None:
        self.tracking = tracking
        self._child.send((tracking, reveal(tracking.uri or "")))

    def experiment(self) -> str:
        return self._call(UploaderCalls.experiment)

    def open_parent(self, key: str, name: str, tags: Mapping[str, str]) -> str:
        return self._call(UploaderCalls.open_parent, key, name, tags)

    def set_experiment_tags(self, tags: Mapping[str, str]) -> None:
        self._call(UploaderCalls.set_experiment_tags, tags)

    def drain(self) -> int:
        return self._call(UploaderCalls.drain)

    def sync(self) -> list[str]:
        return self._call(UploaderCalls.sync)

    def _call(
        self,
        method: Callable[Concatenate[UploaderCalls, Arguments], Value],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Value:
        """Have the child's `Uploader` run a method. The first call waits for it to connect."""
        for _ in range(3):
            self._child.send((method.__name__, args, kwargs))
            kind, value = self._child.receive()
            while kind == "note":
                kind, value = self._child.receive()
            if kind == "result":
                return value
            self._restart()  # it was killed
        raise InputError("the process that sends runs to MLflow keeps being killed; `kcolor sync` sends what waits")

    def pass_on_notes(self) -> None:
        while self._child.connection.poll():
            if self._child.receive()[0] == "exit":
                self._restart()

    def close(self) -> None:
        self._child.process.kill()  # the outbox loses nothing by that
        self._child.close()

    def _restart(self) -> None:
        assert self.tracking
        self._child = Child(f"{__name__}:serve")
        self.connect(self.tracking)


def serve(parent: Parent) -> None:
    logging.disable()  # of retries, mostly
    for name in _UNUSED:
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    from ..tracking.client.uploader import Uploader

    tracking, uri = parent.connection.recv()
    hide(uri)  # so that this process knows its password too
    uploader, busy = Uploader(tracking), False
    with suppress(EOFError, ConnectionError):
        while True:
            if parent.connection.poll(0 if busy else _IDLE_SECONDS):
                method, args, kwargs = parent.connection.recv()
                try:
                    parent.send("result", getattr(uploader, method)(*args, **kwargs))
                except Exception as error:  # each of MLflow's back ends fails in a way of its own
                    parent.send(
                        "error", str(error) if isinstance(error, InputError) else f"MLflow: {scrub(error)[:300]}"
                    )
            else:
                busy = uploader.deliver_some()
    time.sleep(_ORPHAN_SECONDS)
    uploader.drain()
