"""The whole tree, searched by threads. The kernels release the GIL, and an idle thread takes work from a busy one."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from kcolor.proofs.cuts.arrays import Sets
from kcolor.proofs.cuts.branching import Key, SubtreeSearch
from kcolor.proofs.cuts.spanning_trees import Trees
from kcolor.proofs.journal import Journal
from kcolor.search.values import Budget

_TURN_SECONDS = 0.1  # about how long a thread searches before it reports
_MOST_TURN = 200  # in steps, since their cost can rise all at once
_SAVE_SECONDS = 2.0


class Workers:
    """Searches the parts that a journal lists, and keeps the journal up to date."""

    def __init__(self, n: int, k: int, workers: int, journal: Journal) -> None:
        self._n, self._k, self._workers, self._journal = n, k, workers, journal
        self._waiting = list(journal.parts)  # there are more than workers if an earlier run had more
        self._busy: dict[SubtreeSearch, Key] = {}  # with where each stood after its last turn
        self._idle: list[SubtreeSearch] = []
        self._turn = 1  # in steps
        self.trees: Trees | None = None

    @property
    def finished(self) -> bool:
        return self.trees is not None or not (self._busy or self._waiting)

    def position(self) -> Key:
        """A place in the tree before which all is done."""
        return min([*self._busy.values(), *(key for key, _ in self._waiting)], default=())

    def run(self, budget: Budget, interrupted: Callable[[], bool], report: Callable[[], object]) -> None:
        """Search until the tree or the budget ends. The budget covers the earlier runs of the journal too."""
        journal = self._journal
        SubtreeSearch(4, 4).advance(100)  # compile outside the budget
        began = time.perf_counter() - journal.seconds

        def goes_on() -> bool:
            return not (self.finished or interrupted() or budget.spent(journal.steps, journal.seconds) >= 1)

        with ThreadPoolExecutor(self._workers) as threads:
            while goes_on():
                due = time.perf_counter() + _SAVE_SECONDS
                running: dict[Future[tuple[int, Sets]], tuple[SubtreeSearch, int, float]] = {}
                while True:
                    if time.perf_counter() < due and goes_on():
                        for search in self._ready([search for search, _, _ in running.values()]):
                            promised = journal.steps + sum(steps for _, steps, _ in running.values())
                            steps = min(self._turn, budget.steps - promised) if budget.steps else self._turn
                            if steps:
                                running[threads.submit(search.advance, steps)] = search, steps, time.perf_counter()
                    if not running:
                        break
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        search, _, since = running.pop(future)
                        self._record(search, *future.result(), time.perf_counter() - since)
                    journal.seconds = time.perf_counter() - began
                    report()
                if self.trees is None:  # no thread runs now, so the paths agree with the log
                    journal.save([(search.key, search.path) for search in self._busy] + self._waiting)

    def _ready(self, running: list[SubtreeSearch]) -> list[SubtreeSearch]:
        """The searches that can take a turn, with new ones for workers that have none."""
        ready = [search for search in self._busy if search not in running]
        while len(self._busy) < self._workers:
            donors = [search for search in ready if search.levels > 1]
            if not self._waiting and not donors:
                break
            search = self._idle.pop() if self._idle else SubtreeSearch(self._n, self._k)
            if self._waiting:
                search.load(*self._waiting.pop())
            else:
                search.take_from(min(donors, key=lambda donor: donor.depth - donor.levels))
            self._busy[search] = search.position()
            ready.append(search)
        return ready

    def _record(self, search: SubtreeSearch, steps: int, words: Sets, seconds: float) -> None:
        self._journal.add(search.key, words)
        self._journal.steps += steps
        self._turn = max(1, min(2 * self._turn, _MOST_TURN, int(steps * _TURN_SECONDS / max(seconds, 1e-7))))
        self.trees = self.trees or search.trees
        self._busy[search] = search.position()
        if not search.levels:
            del self._busy[search]
            self._idle.append(search)
