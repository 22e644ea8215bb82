"""Worker processes: a pool that finds its own work and is followed to its end, and a map over many values."""

import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from queue import SimpleQueue
from types import TracebackType
from typing import Any, Protocol, TypeVar, cast

from kcolor.model.checks import InputError

from .process import INTERRUPTED, RETURNED, Caller, Child

Function = Callable[[Caller], None]
Value = TypeVar("Value")
Answer = TypeVar("Answer")

_MOST_REPLACEMENTS = 3  # for each worker, so that whatever kills every worker does not go on for ever
_MOST_AHEAD = 1000  # values of a map that are read while an earlier one still has no answer
_RESUME = "Finished runs are kept, and the same command carries on"


@dataclass(frozen=True)
class Death:
    """A worker that ended before its function had returned. A negative `status` is a signal."""

    status: int
    last_report: object

    def __str__(self) -> str:
        if self.status < 0:
            return f"was killed by signal {-self.status} ({signal.strsignal(-self.status)})"
        return f"ended with status {self.status}"


class Follower(Protocol):
    def on_report(self, report: object) -> None:
        """Take what a worker has sent with `report`."""

    def on_tick(self) -> None:
        """Called about ten times a second."""

    def on_death(self, death: Death) -> bool:
        """Whether the cause has been dealt with, so that it will not kill the replacement."""


class Pool:
    """Workers that all run one function. They start at once, to import their libraries while their orders are made."""

    def __init__(self, function: Function, size: int) -> None:
        self._function = function
        self._last_reports: dict[Child, object] = {_start(function): None for _ in range(size)}
        self._replacements = _MOST_REPLACEMENTS * size
        self._has_orders = False

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        for worker in self._last_reports:
            if self._has_orders:
                worker.send("stop")
            else:
                worker.process.kill()
        for worker in self._last_reports:
            worker.close()

    def work(self, orders: object, stop: threading.Event, follower: Follower) -> None:
        """Give each worker the orders, and replace those that die."""
        self._has_orders, is_stopping = True, False
        for worker in self._last_reports:
            _give(worker, orders)
        while self._last_reports:
            if stop.is_set() and not is_stopping:
                is_stopping = True
                for worker in self._last_reports:
                    worker.send("stop")
            ready = wait([worker.connection for worker in self._last_reports], 0.1)
            for worker in [each for each in self._last_reports if each.connection in ready]:
                death = self._listen_to(worker, follower)
                if death and death.status == INTERRUPTED:
                    stop.set()
                elif death and not stop.is_set():
                    self._replace(death, orders, follower)
            follower.on_tick()

    def _listen_to(self, worker: Child, follower: Follower) -> Death | None:
        try:
            kind, value = worker.receive()
        except InputError as error:
            raise InputError(f"{error}. {_RESUME}") from error
        if kind == "report":
            self._last_reports[worker] = value
            follower.on_report(value)
        if kind != "exit":
            return None
        last_report = self._last_reports.pop(worker)
        worker.close()
        return None if value == RETURNED else Death(value, last_report)

    def _replace(self, death: Death, orders: object, follower: Follower) -> None:
        if not follower.on_death(death):
            if not self._replacements:
                raise InputError(f"a worker {death}, as several did before it. {_RESUME}")
            self._replacements -= 1
        worker = _start(self._function)
        self._last_reports[worker] = None
        _give(worker, orders)


def answers_of(function: Function, orders: object) -> list[Any]:
    """Return all that one worker reports, until it ends in whatever way."""
    worker = _start(function)
    answers: list[Any] = []
    try:
        _give(worker, orders)
        while True:
            kind, value = worker.receive()
            if kind == "exit" and value == INTERRUPTED:
                raise KeyboardInterrupt
            if kind == "exit":
                return answers
            if kind == "report":
                answers.append(value)
    finally:
        worker.process.kill()
        worker.close()


def map_in_order(
    function: Callable[[Value], Answer], values: Iterable[Value], size: int
) -> Generator[Answer, None, None]:
    """Yield the function's answer to each value, from up to `size` workers and in flat memory.

    If reading the values fails, the answers before the fault are given first.
    """
    workers: list[Child] = []
    idle: SimpleQueue[Child] = SimpleQueue()
    threads = ThreadPoolExecutor(size)  # each waits for one worker

    def ask(value: Value) -> Answer:
        worker = idle.get()
        try:
            return _call_in(worker, function, value)
        finally:
            idle.put(worker)

    def begun() -> Iterator[Future[Answer]]:
        try:
            for value in values:
                if len(workers) < size:
                    workers.append(_start(_answer_calls))
                    idle.put(workers[-1])
                yield threads.submit(ask, value)
        except InputError as error:
            fault: Future[Answer] = Future()
            fault.set_exception(error)
            yield fault

    waiting: deque[Future[Answer]] = deque()
    try:
        for future in begun():
            waiting.append(future)
            while waiting and (waiting[0].done() or len(waiting) >= _MOST_AHEAD):
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)
    finally:
        for worker in workers:
            worker.process.kill()  # it holds nothing that is still wanted
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()


def _call_in(worker: Child, function: Callable[[Value], Answer], value: Value) -> Answer:
    worker.send((function, value))
    while True:
        kind, answer = worker.receive()
        if kind == "exit":
            raise InputError(f"a worker {Death(answer, None)}")
        if kind == "report":
            return cast(Answer, answer)


def _answer_calls(caller: Caller) -> None:
    """In a worker: report the result of each call, until the caller hangs up."""
    while True:
        function, value = caller.connection.recv()
        report(caller, function(value))


def take_orders(caller: Caller) -> Any:
    """In a worker: wait for the orders. Whatever comes after them, or the caller's death, sets `caller.stop`."""

    def listen() -> None:
        with suppress(EOFError, OSError):
            caller.connection.recv()
        caller.stop.set()

    module_path, orders = caller.connection.recv()
    sys.path[:] = module_path
    threading.Thread(target=listen, daemon=True).start()
    return orders


def report(caller: Caller, value: object) -> None:
    """In a worker: tell the pool's follower."""
    caller.send("report", value)


def _start(function: Function) -> Child:
    return Child(f"{function.__module__}:{function.__name__}")


def _give(worker: Child, orders: object) -> None:
    """Send the orders with the caller's module path, so that the worker finds the user's code where the caller does."""
    worker.send((sys.path, orders))
