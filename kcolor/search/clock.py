"""The seconds that a run is charged."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Counts wall seconds from `already`, apart from those that it is told to leave out."""

    def __init__(self, already: float) -> None:
        self._zero = time.perf_counter() - already

    def seconds(self) -> float:
        return time.perf_counter() - self._zero

    @contextmanager
    def stopped(self) -> Iterator[None]:
        before = self.seconds()
        yield
        self._zero = time.perf_counter() - before

    @contextmanager
    def without_compiling(self) -> Iterator[None]:
        """Leave out the time in which numba compiles, as it does when a user's kernel is first called."""
        if "numba" not in sys.modules:
            yield
            return

        from numba.core.event import install_timer

        with install_timer("numba:compiler_lock", self._leave_out):
            yield

    def _leave_out(self, seconds: float) -> None:
        self._zero += seconds
