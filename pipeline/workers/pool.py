"""Worker processes that all run one function, followed until the last has ended."""

import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from types import TracebackType
from typing import Any

from kcolor.model.checks import InputError

from .process import Child, Parent

_MOST_REPLACEMENTS = 3  # for each worker, so that a run that kills every worker does not go on for ever
_RESUME = "Finished runs are kept, and the same command carries on"


class Pool:
    """The workers start at once, so that they import their libraries while the caller prepares their orders."""

    def __init__(self, function: str, size: int) -> None:
        self._function = function
        self._workers = [Child(function) for _ in range(size)]

    def __enter__(self) -> "Pool":
        self._working = False
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        for worker in self._workers:
            worker.send("stop") if self._working else worker.process.kill()
        for worker in self._workers:
            worker.close()

    def work(
        self, orders: object, stop: threading.Event, handle: Callable[[str, Any], None], say: Callable[[str], None]
    ) -> None:
        """Give each worker the orders, and pass its messages to `handle`."""
        self._working, replacements, told = True, _MOST_REPLACEMENTS * len(self._workers), False
        for worker in self._workers:
            worker.send(orders)
        while self._workers:
            if stop.is_set() and not told:
                told = True
                for worker in self._workers:
                    worker.send("stop")
            ready = wait([worker.connection for worker in self._workers], 0.1)
            for worker in [each for each in self._workers if each.connection in ready]:
                try:
                    kind, value = worker.receive()
                except InputError as error:
                    raise InputError(f"{error}. {_RESUME}") from error
                if kind != "exit":
                    handle(kind, value)
                    continue
                self._workers.remove(worker)
                worker.close()
                if value == 130:
                    stop.set()
                elif value and not stop.is_set():
                    death = f"was killed by signal {-value}" if value < 0 else f"ended with status {value}"
                    if not replacements:
                        raise InputError(f"a worker {death}, as several did before it. {_RESUME}")
                    say(f"A worker {death}; another takes over its work.")
                    replacements -= 1
                    self._workers.append(Child(self._function))
                    self._workers[-1].send(orders)


def take_orders(parent: Parent) -> Any:
    """In a worker: wait for the orders. Whatever comes after them, or the parent's death, sets `parent.stop`."""

    def listen() -> None:
        with suppress(EOFError, OSError):
            parent.connection.recv()
        parent.stop.set()

    orders = parent.connection.recv()
    threading.Thread(target=listen, daemon=True).start()
    return orders
