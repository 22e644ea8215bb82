"""The whole tree, searched by threads, and the journal on disk from which they go on.

The kernels release the GIL, and an idle thread takes work from a busy one.
"""

import io
import json
import os
import time
import zipfile
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np

from kcolor.io.atomic import write_atomically
from kcolor.kernel.jit import source_digest
from kcolor.proofs.cuts import arrays
from kcolor.proofs.cuts.arrays import Sets
from kcolor.proofs.cuts.branching import Key, SubtreeSearch
from kcolor.proofs.cuts.spanning_trees import Trees
from kcolor.search.values import Budget

Part = tuple[Key, arrays.Path]  # a part of the tree that is still to be searched

_DAMAGE = OSError, EOFError, ValueError, KeyError, TypeError, NotImplementedError, zipfile.BadZipFile, zlib.error

_TURN_SECONDS = 0.1  # about how long a thread searches before it reports
_MOST_TURN = 200  # in steps, since their cost can rise all at once
_SAVE_SECONDS = 2.0


class Journal:
    """What a proof has done so far, on disk.

    Two files in a folder. The first only grows; the second says how much of it counts, and is replaced whole.
    If they are missing or damaged, or come from other code or another n or k, the proof starts afresh.
    """

    def __init__(self, folder: Path, n: int, k: int) -> None:
        self._log, self._standing = folder / "steps.bin", folder / "standing.npz"
        self._name = f"{source_digest(Path(arrays.__file__).parent)} n={n} k={k}"
        try:
            self._restore()
        except _DAMAGE:
            self.parts: list[Part] = [((), arrays.first_path(n, k))]
            self.steps, self.seconds, self._size, self._checksum = 0, 0.0, 0, 0
        folder.mkdir(parents=True, exist_ok=True)
        self._log.touch()
        os.truncate(self._log, self._size)

    def add(self, key: Key, words: arrays.Sets) -> None:
        """Append what the search of one part has logged."""
        data = np.array([len(key), len(words), *key], np.int32).tobytes() + words.tobytes()
        with self._log.open("ab") as file:
            file.write(data)
        self._size, self._checksum = self._size + len(data), zlib.crc32(data, self._checksum)

    def save(self, parts: Iterable[Part]) -> None:
        """Record that these parts, and no others, are left after all that has been added."""
        self.parts = list(parts)
        keys = [key for key, _ in self.parts]
        notes = [self._name, self.steps, self.seconds, self._size, self._checksum, keys]
        buffer = io.BytesIO()
        np.savez_compressed(buffer, *(array for _, path in self.parts for array in path), notes=json.dumps(notes))
        with self._log.open("ab") as file:
            os.fsync(file.fileno())
        write_atomically(self._standing, buffer.getvalue())

    def words(self) -> arrays.Sets:
        """The whole log, in the order in which one worker would have written it."""
        data, pieces, at = np.fromfile(self._log, np.int32), [], 0
        while at < len(data):
            start = at + 2 + int(data[at])
            end = start + int(data[at + 1])
            pieces.append((data[at + 2 : start].tolist(), start, end))
            at = end
        return np.concatenate([data[start:end] for _, start, end in sorted(pieces)])

    def remove(self) -> None:
        self._standing.unlink(missing_ok=True)
        self._log.unlink()

    def _restore(self) -> None:
        with np.load(self._standing) as saved:
            name, self.steps, self.seconds, self._size, self._checksum, keys = json.loads(str(saved["notes"]))
            stored = (saved[f"arr_{index}"] for index in range(len(saved) - 1))
            self.parts = [(tuple(key), arrays.Path(*(next(stored) for _ in arrays.Path._fields))) for key in keys]
        with self._log.open("rb") as file:
            if name != self._name or zlib.crc32(file.read(self._size)) != self._checksum:
                raise ValueError("not this proof's journal")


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
