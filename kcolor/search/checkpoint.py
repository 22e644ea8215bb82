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

from kcolor.io.atomic import write_atomically
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.model.verify import verify
from kcolor.search.components import TakingTurns
from kcolor.search.origins import is_shipped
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
    evaluations: int | None = None
    planned_steps: int | None = None  # the step budget that the run began with


class Checkpoint:
    """An .npz file with a search's arrays, a name for the code that made them, and its tally as JSON."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._due = time.monotonic() + _EVERY_SECONDS

    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, search: Search, tally: Tally, own_code: str = "") -> None:
        """Write the search's arrays and its tally.

        `own_code` is the fingerprint of the user's code that the search runs.
        """
        import numpy as np

        began = time.monotonic()
        notes = vars(tally) | {"best": [tally.best.n, tally.best.colors], "problem": tally.best.problem.to_plain()}
        buffer = io.BytesIO()
        code = _code_name(search) + own_code
        np.savez(buffer, *_arrays(search), standing=json.dumps(notes), code=code, steps=search.steps)
        write_atomically(self.path, buffer.getvalue())
        self._due = began + max(_EVERY_SECONDS, 100 * (time.monotonic() - began))  # at most 1% of the time

    def tally(self) -> Tally | None:
        """What the saved run had reached; None if the file is missing or damaged, so that the run starts afresh."""
        import numpy as np

        try:
            with np.load(self.path) as saved:
                notes = json.loads(str(saved["standing"]))
            problem = Problem.from_plain(notes.pop("problem", None))
            found = Tally(**notes | {"best": Coloring(*notes["best"], problem=problem)})
        except _DAMAGE:
            return None
        return found if verify(found.best) else None

    def restore(self, search: Search, own_code: str = "") -> bool:
        """Fill a new search with the saved arrays.

        False if it has none, if other code made them, if they are damaged, or if they do not bring back its steps.
        """
        import numpy as np

        try:
            with np.load(self.path) as saved:
                arrays = _arrays(search)
                if not arrays or str(saved["code"]) != _code_name(search) + own_code:
                    return False
                for index, array in enumerate(arrays):
                    array[...] = saved[f"arr_{index}"]
                return bool(search.steps == saved["steps"])
        except _DAMAGE:
            return False


def _arrays(search: Search) -> list[Any]:
    return list(_arrays_in(getattr(search, "state", ())))


def _arrays_in(state: Any) -> Iterator[Any]:
    if isinstance(state, tuple):
        for part in state:
            yield from _arrays_in(part)
    elif getattr(state, "ndim", 0):  # numbers in the tuple are settings
        yield state


def _code_name(search: Search) -> str:
    kind = search.kind if isinstance(search, TakingTurns) else type(search)
    shapes = [array.shape for array in _arrays(search)]
    if not is_shipped(kind):
        return f"{shapes}"  # the fingerprint of the user's code covers the rest

    from kcolor.kernel.jit import source_digest

    return f"{kind.__name__} {source_digest(Path(getfile(kind)).parent)} {shapes}"
