"""The bounds of many graphs, from a worker on each core, in the order given and in flat memory."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import cast

from kcolor.api.known import KnownBounds, best_record, bounds_of
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host, Problem

from ..run.process import Caller, Child

_MOST_AHEAD = 1000  # graphs that are begun while an earlier one is still being searched


@dataclass(frozen=True)
class HostRow:
    """`name` is what --host takes for this graph."""

    name: str
    bounds: KnownBounds
    coloring: Coloring


def family_rows(hosts: Iterable[Host], index: str, cores: int) -> Generator[HostRow, None, None]:
    """A row for each host. If reading the hosts fails, the rows before the fault are given first."""
    with closing(_Workers(index, cores)) as workers:
        unread = None
        for host in _until_fault(hosts):
            if isinstance(host, InputError):
                unread = host
                break
            while not workers.has_room():
                yield from workers.finished_rows()
            workers.begin(host)
        while workers.is_busy():
            yield from workers.finished_rows()
    if unread:
        raise unread


def _until_fault(hosts: Iterable[Host]) -> Iterator[Host | InputError]:
    try:
        yield from hosts
    except InputError as error:
        yield error


class _Workers:
    """Processes that take one host at a time. Each is started when it is first needed."""

    def __init__(self, index: str, most: int) -> None:
        self._index, self._most = index, most
        self._children: dict[Connection, Child] = {}
        self._number_at: dict[Connection, int] = {}  # of the host that a busy worker has
        self._early: dict[int, HostRow] = {}  # rows that wait for an earlier one
        self._begun = self._given = 0

    def has_room(self) -> bool:
        return len(self._number_at) < self._most and self._begun - self._given < _MOST_AHEAD

    def is_busy(self) -> bool:
        return bool(self._number_at)

    def begin(self, host: Host) -> None:
        idle = [child for connection, child in self._children.items() if connection not in self._number_at]
        child = idle[0] if idle else Child(f"{__name__}:work")
        self._children[child.connection] = child
        self._number_at[child.connection] = self._begun
        self._begun += 1
        child.send((host, self._index))

    def finished_rows(self) -> Iterator[HostRow]:
        """Wait for a worker, and give the rows that are now next in order."""
        for connection in cast(list[Connection], wait(list(self._number_at))):
            kind, value = self._children[connection].receive()
            if kind == "exit":
                raise InputError(f"the worker for graph {self._number_at[connection] + 1} ended with status {value}")
            if kind == "row":
                self._early[self._number_at.pop(connection)] = value
        while self._given in self._early:
            self._given += 1
            yield self._early.pop(self._given - 1)

    def close(self) -> None:
        for child in self._children.values():
            child.process.kill()  # it holds nothing that is still wanted
            child.close()


def work(caller: Caller) -> None:
    """In a worker: answer each host with its row, until the caller hangs up."""
    while True:
        host, index = caller.connection.recv()
        problem = Problem(index, host)
        caller.send("row", HostRow(host.name, bounds_of(host.n, problem), best_record(host.n, problem).coloring))
