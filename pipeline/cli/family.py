"""--host as a family of graphs, for `bounds` and `records`."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

from kcolor.io.families import count_hosts, hosts_in
from kcolor.model.checks import InputError
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Host

from ..config.options import read_workers
from ..report.bounds import HostRow, host_row
from ..run.pool import map_in_order

if TYPE_CHECKING:
    from rich.progress import Progress

_SECONDS_BETWEEN_LINES = 10  # of progress, where stderr is no terminal


def family_in(options: Namespace) -> "Family | None":
    """The graphs of --host, if it names several. A lone graph is left in `options.host`, since a pipe is read once."""
    if options.host is None:
        return None
    hosts = hosts_in(options.host)
    first = list(islice(hosts, 2))
    if not first:
        raise InputError(f"host {options.host}: it holds no graph with an edge")
    if len(first) == 1:
        options.host = first[0]
        return None
    if options.n is not None:
        raise InputError("a family of hosts stands in place of n; leave --n out")
    return Family(chain(first, hosts), count_hosts(options.host), options.index or CONNECTED)


class Family:
    """The rows of several graphs, with their progress on stderr."""

    def __init__(self, hosts: Iterable[Host], count: int | None, index: str) -> None:
        self.index = index
        self._hosts, self._count = hosts, count
        self._bar: Progress | None = None

    def rows(self) -> Iterator[HostRow]:
        row_of = partial(host_row, index=self.index)
        with closing(map_in_order(row_of, self._hosts, read_workers("workers", None))) as rows:
            yield from self._with_bar(rows) if sys.stderr.isatty() else self._with_lines(rows)

    def print(self, pieces: Iterable[str]) -> None:
        """Print text as it is made from `rows()`. The bar steps aside if both go to the terminal."""
        for piece in pieces:
            bar = self._bar if sys.stdout.isatty() else None
            if bar:
                bar.stop()
            print(piece, end="", flush=True)
            if bar:
                bar.start()

    def _with_bar(self, rows: Iterable[HostRow]) -> Iterator[HostRow]:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

        columns = "graphs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
        console = Console(stderr=True)
        with Progress(*columns, console=console, transient=True, redirect_stdout=False, refresh_per_second=4) as bar:
            task = bar.add_task("", total=self._count)
            self._bar = bar
            try:
                for row in rows:
                    bar.advance(task)
                    yield row
            finally:
                self._bar = None

    def _with_lines(self, rows: Iterable[HostRow]) -> Iterator[HostRow]:
        of_all = "" if self._count is None else f" of {self._count:,}"
        last_line = time.monotonic()
        for done, row in enumerate(rows, 1):
            if time.monotonic() - last_line >= _SECONDS_BETWEEN_LINES:
                print(f"{done:,}{of_all} graphs", file=sys.stderr, flush=True)
                last_line = time.monotonic()
            yield row
