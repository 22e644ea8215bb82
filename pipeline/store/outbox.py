"""The outbox: each run on its way to MLflow is an entry, a folder in the store's pending/.

A run writes here and nowhere else, so neither a kill nor an absent server loses anything. Its process holds the entry's
lock, so an entry whose lock is free has lost its writer.
"""

import fcntl
import json
import re
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock

from kcolor.formats.atomic import write_atomically
from kcolor.model.checks import InputError

from ..config.options import Tracking
from ..config.passwords import scrub
from .folder import Store

_ENTRY_NAME = re.compile(r"\d{13}-[0-9a-f]{32}")  # whatever else lies in the folder is not ours


class DamagedEntry(Exception):
    """A file of an entry does not hold what kcolor wrote there."""


def now_ms() -> int:
    return int(time.time() * 1000)


@dataclass(frozen=True, kw_only=True)
class Header:
    """What an entry says before its run begins."""

    destination: str | None  # tracking.uri
    experiment: str | None = None
    experiment_id: str | None = None  # the first release wrote this instead of the name
    name: str = ""
    run_id: str | None = None  # set to add to a run that exists: a parent run, which several commands may share
    params: Mapping[str, str] = field(default_factory=dict)
    tags: Mapping[str, str] = field(default_factory=dict)
    began: int = field(default_factory=now_ms)


@dataclass(frozen=True, kw_only=True)
class ChildUpdate:
    """Tags and metrics for those children of a parent run that have the tags `where`, and one of `seeds` if given."""

    where: Mapping[str, str]
    tags: Mapping[str, str]
    metrics: Mapping[str, float] = field(default_factory=dict)
    seeds: Sequence[int] | None = None


@dataclass(frozen=True, kw_only=True)
class Ending:
    """What an entry says last. Without a status it only adds to a parent run, which stays as it is."""

    status: str | None  # FINISHED, FAILED or KILLED
    tags: Mapping[str, str] = field(default_factory=dict)
    children: Sequence[ChildUpdate] = ()
    last: tuple[int, Mapping[str, float]] | None = None  # a step, and metrics that only a run with this ending has
    time: int = field(default_factory=now_ms)


class Entry:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.artifacts = folder / "artifacts"
        self.closed = False
        self._metrics = folder / "metrics.jsonl"

    def put(self, name: str, content: str | bytes, durable: bool = False) -> None:
        """Add an artifact, or replace it."""
        write_atomically(self.artifacts / name, content, durable=durable)

    def log(self, step: int, metrics: Mapping[str, float]) -> None:
        with self._metrics.open("a", encoding="utf-8") as file:
            file.write(json.dumps([now_ms(), step, dict(metrics)]) + "\n")

    def close(self, status: str | None, tags: Mapping[str, str] | None = None, **more: Any) -> None:
        """Write the `Ending`."""
        self.write("ending", asdict(Ending(status=status, tags=tags or {}, **more)))
        self.closed = True

    def write(self, name: str, value: object, durable: bool = True) -> None:
        write_atomically(self.folder / f"{name}.json", json.dumps(value), durable=durable)

    def has(self, name: str) -> bool:
        return (self.folder / f"{name}.json").exists()

    def read(self, name: str) -> Any:
        with self._reading(f"{name}.json"):
            return json.loads((self.folder / f"{name}.json").read_bytes()) if self.has(name) else None

    def header(self) -> Header:
        with self._reading("header.json"):
            header = Header(**self.read("header"))
            if not isinstance(header.params, dict) or not isinstance(header.tags, dict):
                raise TypeError
            return header

    def ending(self) -> Ending | None:
        with self._reading("ending.json"):
            if (found := self.read("ending")) is None:
                return None
            children = [ChildUpdate(**each) for each in found.get("children", ())]
            return Ending(**found | {"tags": dict(found["tags"]), "children": children})

    def points_after(self, offset: int) -> tuple[list[tuple[str, float, int, int]], int]:
        """Each (key, value, time, step) past so many bytes, and the next offset. A line without its end is left out."""
        text = self._metrics.read_bytes()[offset:] if self._metrics.exists() else b""
        whole = text[: text.rfind(b"\n") + 1]
        with self._reading(self._metrics.name):
            rows = [json.loads(line) for line in whole.splitlines() if b"\0" not in line]  # a power cut leaves zeros
            points = [(key, float(each), int(at), int(step)) for at, step, row in rows for key, each in row.items()]
            if any(abs(step) >= 2**63 for *_, step in points):
                raise ValueError
        return points, offset + len(whole)

    @contextmanager
    def holding(self, lock: str) -> Iterator[bool]:
        """Whether this process got the lock: `lock` is the writer's, and `upload` that of whoever is delivering."""
        with ExitStack() as stack:
            try:
                fcntl.flock(stack.enter_context((self.folder / lock).open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB)
                held = True
            except (BlockingIOError, FileNotFoundError):
                held = False
            yield held

    def remove(self) -> None:
        gone = self.folder.rename(self.folder.with_name(f"{self.folder.name}.sent"))  # nobody delivers half a folder
        shutil.rmtree(gone, ignore_errors=True)

    def move_to(self, folder: Path) -> Path:
        folder.mkdir(exist_ok=True)
        return self.folder.rename(folder / self.folder.name)

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise DamagedEntry(f"its {name} cannot be read") from error


class Outbox:
    """Where a process writes its runs for one destination. Any process's uploader may then deliver them."""

    def __init__(self, tracking: Tracking) -> None:
        self.tracking, self.store = tracking, Store(tracking.dir)
        self._last_began = 0

    @contextmanager
    def entry(self, **header: Any) -> Iterator[Entry]:
        """An entry for the length of the block. Unless the block closes it, it ends as the block does."""
        self._last_began = began = max(now_ms(), self._last_began + 1)  # entries are delivered in this order
        made = Header(destination=self.tracking.uri, experiment=self.tracking.experiment, began=began, **header)
        entry = Entry(self.store.pending / f"{began}-{uuid.uuid4().hex}")
        writing = ExitStack()
        with self.creation_lock():
            entry.artifacts.mkdir(parents=True)
            writing.enter_context(entry.holding("lock"))
            entry.write("header", asdict(made))
        try:
            yield entry
            if not entry.closed:
                entry.close("FINISHED")
        except BaseException as error:
            if not entry.closed:
                with suppress(InputError):  # the first error is the one to show
                    failed = isinstance(error, Exception)
                    entry.close(*(("FAILED", {"kcolor.error": scrub(error)[:500]}) if failed else ("KILLED", {})))
            raise
        finally:
            writing.close()

    def clear_leftovers(self) -> None:
        """Remove what a kill left of an entry before its run began, or after its delivery."""
        with self.creation_lock():
            for folder in self.store.pending.glob("*"):
                unborn = {path.name for path in folder.rglob("[!.]*")} <= {"artifacts", "lock"}
                if _ENTRY_NAME.fullmatch(folder.stem) and (folder.suffix == ".sent" or (unborn and not folder.suffix)):
                    shutil.rmtree(folder, ignore_errors=True)

    def creation_lock(self) -> FileLock:
        """Held while an entry is made, so that one without a header is known to have no writer."""
        return FileLock(self.store.root / ".pending.lock")


def entries_in(folder: Path) -> list[Entry]:
    """The entries of pending/, refused/ or damaged/, oldest first."""
    return [Entry(path) for path in sorted(folder.glob("*")) if _ENTRY_NAME.fullmatch(path.name) and path.is_dir()]
