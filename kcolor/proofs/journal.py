"""What a proof has done so far, on disk: the steps that its workers have logged, and where each of them stands."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from kcolor.io.atomic import write_atomically
from kcolor.kernel.jit import source_digest
from kcolor.proofs.cuts import arrays
from kcolor.proofs.cuts.branching import Key

Part = tuple[Key, arrays.Path]  # a part of the tree that is still to be searched

_DAMAGE = OSError, EOFError, ValueError, KeyError, TypeError, NotImplementedError, zipfile.BadZipFile, zlib.error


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
