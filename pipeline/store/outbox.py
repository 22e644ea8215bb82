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

from kcolor.io.atomic import write_atomically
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
    experiment: str | None = None  # None means that of the command which delivers it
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


@dataclass(frozen=True)
class Sent:
    """How much MLflow has of a run that has not ended."""

    bytes: int = 0  # of its metrics' file
    artifacts: Mapping[str, int] = field(default_factory=dict)  # when each had last changed, in nanoseconds


@dataclass(frozen=True)
class Refusal:
    """Why MLflow will not take an entry, and what the user can do about it."""

    cause: str
    cure: str


class Entry:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.artifacts = folder / "artifacts"
        self.attempted = folder / "attempted"  # exists once an uploader has asked MLflow to create its run
        self.closed = False
        self._metrics = folder / "metrics.jsonl"
        self._unwritten: list[str] = []  # lines of that file

    def put(self, name: str, content: str | bytes, durable: bool = False) -> None:
        """Add an artifact, or replace it."""
        write_atomically(self.artifacts / name, content, durable=durable)

    def files(self) -> dict[str, Path]:
        """Its artifacts, by their relative paths."""
        paths = filter(Path.is_file, self.artifacts.rglob("[!.]*"))
        return {path.relative_to(self.artifacts).as_posix(): path for path in paths}

    def log(self, step: int, metrics: Mapping[str, float], flush: bool = True) -> None:
        """Add points to its curves. Without `flush` they wait in this process for a later one, or for the ending."""
        self._unwritten.append(json.dumps([now_ms(), step, dict(metrics)]) + "\n")
        if flush:
            self.flush()

    def flush(self) -> None:
        lines, self._unwritten = self._unwritten, []
        if lines:
            with self._metrics.open("a", encoding="utf-8") as file:
                file.writelines(lines)

    def close(
        self,
        status: str | None,
        tags: Mapping[str, str] | None = None,
        *,
        children: Sequence[ChildUpdate] = (),
        last: tuple[int, Mapping[str, float]] | None = None,
    ) -> None:
        """Write the `Ending`."""
        self.flush()
        self.write("ending", asdict(Ending(status=status, tags=tags or {}, children=children, last=last)))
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

    def sent(self) -> Sent:
        """How much MLflow has; nothing if the note of that is damaged, so that all is sent again."""
        with suppress(DamagedEntry), self._reading("sent.json"):
            return Sent(**self.read("sent"))
        return Sent()

    def begin_attempt(self) -> None:
        """Note that MLflow is about to be asked for a new run, which has nothing of the entry yet."""
        self.attempted.touch()
        for name in "sent", "run_id":
            (self.folder / f"{name}.json").unlink(missing_ok=True)

    def note_sent(self, sent: Sent) -> None:
        self.write("sent", asdict(sent), durable=False)

    def refusal(self) -> Refusal | None:
        with self._reading("refusal.json"):
            return Refusal(**self.read("refusal")) if self.has("refusal") else None

    def note_refusal(self, refusal: Refusal) -> None:
        self.write("refusal", asdict(refusal))

    def points_after(self, offset: int) -> tuple[list[tuple[str, float, int, int]], int]:
        """Each (key, value, time, step) past so many bytes, and the next offset. A line without its end is left out."""
        text = self._metrics.read_bytes()[offset:] if self._metrics.exists() else b""
        whole = text[: text.rfind(b"\n") + 1]
        points = []
        with self._reading(self._metrics.name):
            for line in whole.splitlines():
                if b"\0" in line:  # a power cut leaves zeros
                    continue
                at, step, metrics = json.loads(line)
                if abs(step) >= 2**63:
                    raise ValueError
                points += [(key, float(value), int(at), int(step)) for key, value in metrics.items()]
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
    def entry(
        self,
        *,
        name: str = "",
        run_id: str | None = None,
        params: Mapping[str, str] | None = None,
        tags: Mapping[str, str] | None = None,
    ) -> Iterator[Entry]:
        """An entry for the length of the block. Unless the block closes it, it ends as the block does."""
        began = max(now_ms(), self._last_began + 1)  # entries are delivered in this order
        self._last_began = began
        header = Header(
            destination=self.tracking.uri,
            experiment=self.tracking.experiment,
            name=name,
            run_id=run_id,
            params=params or {},
            tags=tags or {},
            began=began,
        )
        entry = Entry(self.store.pending / f"{began}-{uuid.uuid4().hex}")
        with ExitStack() as writing:
            with self.creation_lock():
                entry.artifacts.mkdir(parents=True)
                writing.enter_context(entry.holding("lock"))
                entry.write("header", asdict(header))
            try:
                yield entry
                if not entry.closed:
                    entry.close("FINISHED")
            except BaseException as error:
                if not entry.closed:
                    with suppress(InputError):  # the first error is the one to show
                        _close_after(error, entry)
                raise

    def has_writer(self, entry: Entry) -> bool:
        """Whether a live process writes the entry, or is making it and does not hold its lock yet."""
        with self.creation_lock(), entry.holding("lock") as free:
            return not free

    def clear_leftovers(self) -> None:
        with self.creation_lock():
            for folder in self.store.pending.glob("*"):
                if _is_leftover(folder):
                    shutil.rmtree(folder, ignore_errors=True)

    def creation_lock(self) -> FileLock:
        """The lock that is held while an entry is made, so that one without a header is known to have no writer."""
        return FileLock(self.store.root / ".pending.lock")


def _close_after(error: BaseException, entry: Entry) -> None:
    if isinstance(error, Exception):
        entry.write("error", scrub(error)[:500])
        entry.close("FAILED")
    else:
        entry.close("KILLED")


def _is_leftover(folder: Path) -> bool:
    """Whether a kill left this of an entry before its run began, or after its delivery."""
    if not _ENTRY_NAME.fullmatch(folder.stem):
        return False
    if folder.suffix:
        return folder.suffix == ".sent"
    return {path.name for path in folder.rglob("[!.]*")} <= {"artifacts", "lock"}


def entries_in(folder: Path) -> list[Entry]:
    """The entries of pending/, refused/ or damaged/, oldest first."""
    return [Entry(path) for path in sorted(folder.glob("*")) if _ENTRY_NAME.fullmatch(path.name) and path.is_dir()]
