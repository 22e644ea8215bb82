"""What a use case needs from whoever calls it. `workers.session.Session` provides it."""

import threading
from collections.abc import Callable
from typing import Protocol

from ..store.outbox import Outbox


class Context(Protocol):
    outbox: Outbox
    stop: threading.Event  # set when the user wants the work to end
    say: Callable[[str], None]  # tells the user what is about to happen

    def start(self) -> None:
        """Open the store, and begin to connect to MLflow."""

    def open(self) -> str:
        """Wait until MLflow answers. Call it before the first run is written."""

    def show(self, label: str, share: float, remark: str) -> None:
        """Move the progress bar with this label to a share from 0 to 1."""
