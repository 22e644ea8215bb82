"""A run saved whole, so that it can go on exactly where it stopped."""

import io
import json
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from inspect import getfile
from pathlib import Path
from typing import Any

from kcolor.formats.atomic import write_atomically
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.search.protocols import Search

_EVERY_SECONDS = 2.0
_DAMAGE = OSError, EOFError, ValueError, KeyError, TypeError, NotImplementedError, zipfile.BadZipFile


@dataclass
class Tally:
    """What a run has spent and reached."""

    best: Coloring
    steps: int = 0
    seconds: float = 0.0
    found_at_steps: int = 0
    found_at_seconds: float = 0.0
    start_k: int | None = None  # the colours of the warm start, if there was one


class Checkpoint:
    """An .npz file with a search's arrays, a name for the code that made them, and its tally as JSON."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._due = time.monotonic() + _EVERY_SECONDS

    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, search: Search, tally: Tally) -> None:
        import numpy as np

        began = time.monotonic()
        notes = vars(tally) | {"best": [tally.best.n, tally.best.colors]}
        buffer = io.BytesIO()
        np.savez(buffer, *_arrays(search.state), standing=json.dumps(notes), code=_code_name(search))
        write_atomically(self.path, buffer.getvalue())
        self._due = began + max(_EVERY_SECONDS, 100 * (time.monotonic() - began))  # at most 1% of the time

    def tally(self) -> Tally | None:
        """What the saved run had reached; None if the file is missing or damaged, so that the run starts afresh."""
        import numpy as np

        try:
            with np.load(self.path) as saved:
                notes = json.loads(str(saved["standing"]))
            found = Tally(**notes | {"best": Coloring(*notes["best"])})
        except _DAMAGE:
            return None
        return found if verify(found.best) else None

    def restore(self, search: Search) -> bool:
        """Fill a new search with the saved arrays. False if other code made them, or if they are damaged."""
        import numpy as np

        try:
            with np.load(self.path) as saved:
                if str(saved["code"]) != _code_name(search):
                    return False
                for index, array in enumerate(_arrays(search.state)):
                    array[...] = saved[f"arr_{index}"]
        except _DAMAGE:
            return False
        return True


def _arrays(state: tuple[Any, ...]) -> Iterator[Any]:
    for part in state:
        if isinstance(part, tuple):
            yield from _arrays(part)
        elif getattr(part, "ndim", 0):  # numbers in the tuple are settings
            yield part


def _code_name(search: Search) -> str:
    from kcolor.kernel.jit import source_digest

    shapes = [array.shape for array in _arrays(search.state)]
    return f"{source_digest(Path(getfile(type(search))).parent)} {shapes}"
