"""A run on its way to MLflow: a folder in the store's pending/.

A run writes here and nowhere else, so neither a kill nor an absent server loses anything. Its process holds the
folder's lock; a folder whose lock is free has lost its writer, and any process may deliver it.
"""

import json
import shutil
import time
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from kcolor.formats.atomic import write_atomically


def now_ms() -> int:
    return int(time.time() * 1000)


@dataclass(frozen=True, kw_only=True)
class Header:
    destination: str | None  # tracking.uri
    experiment_id: str
    name: str = ""
    run_id: str | None = None  # set to add to a run that exists
    params: Mapping[str, str] = field(default_factory=dict)
    tags: Mapping[str, str] = field(default_factory=dict)
    began: int = field(default_factory=now_ms)


class Entry:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.artifacts = folder / "artifacts"
        self.closed = False
        self.delivered_params = False
        self.delivered_bytes = 0  # of the metrics
        self.delivered_artifacts: dict[str, int] = {}  # modification times
        self._lock = FileLock(folder / "lock", thread_local=False)

    @classmethod
    def create(cls, pending: Path, header: Header) -> "Entry":
        entry = cls(pending / f"{header.began}-{uuid.uuid4().hex}")
        with _creation_lock(pending):
            entry.artifacts.mkdir(parents=True)
            entry._lock.acquire()
            entry.write("header", asdict(header))
        return entry

    @classmethod
    def abandoned(cls, pending: Path, destination: str | None) -> Iterator["Entry"]:
        """The entries for this destination whose writers are gone, oldest first. Each comes locked."""
        with _creation_lock(pending):
            for folder in pending.glob("*"):
                if not (folder / "header.json").exists():  # killed before its run began, or after its delivery
                    shutil.rmtree(folder, ignore_errors=True)
        for header in sorted(pending.glob("*/header.json")):
            entry = cls(header.parent)
            try:
                entry._lock.acquire(blocking=False)
            except (Timeout, FileNotFoundError):
                continue
            if not header.exists():  # delivered a moment ago
                entry.remove()
            elif entry.header.destination != destination:
                entry.release()
            else:
                yield entry

    @property
    def header(self) -> Header:
        return Header(**self.read("header"))

    def read(self, name: str) -> Any:
        path = self.folder / f"{name}.json"
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else None

    def write(self, name: str, value: object) -> None:
        write_atomically(self.folder / f"{name}.json", json.dumps(value))

    def put(self, name: str, content: str | bytes, durable: bool = False) -> None:
        """Add an artifact, or replace it."""
        write_atomically(self.artifacts / name, content, durable=durable)

    def log(self, step: int, metrics: Mapping[str, float]) -> None:
        with (self.folder / "metrics.jsonl").open("a", encoding="utf-8") as file:
            file.write(json.dumps([now_ms(), step, dict(metrics)]) + "\n")

    def new_metrics(self) -> tuple[list[Any], int]:
        """The rows not yet delivered, and the offset after them. A last line without its end is left out."""
        path = self.folder / "metrics.jsonl"
        text = path.read_bytes()[self.delivered_bytes :] if path.exists() else b""
        whole = text[: text.rfind(b"\n") + 1]
        rows = [json.loads(line) for line in whole.splitlines() if b"\0" not in line]  # a power cut leaves zeros
        return rows, self.delivered_bytes + len(whole)

    def close(self, status: str, tags: Mapping[str, str] | None = None) -> None:
        """End the run as FINISHED, FAILED or KILLED."""
        self.write("ending", {"status": status, "tags": dict(tags or {}), "time": now_ms()})
        self.closed = True

    def release(self) -> None:
        self._lock.release()

    def remove(self) -> None:
        (self.folder / "header.json").unlink(missing_ok=True)  # first, so that nobody delivers half a folder
        self.release()
        shutil.rmtree(self.folder, ignore_errors=True)


def _creation_lock(pending: Path) -> FileLock:
    """Held while an entry is made, so that one without a header is known to have no writer."""
    return FileLock(pending.with_name(".pending.lock"))
