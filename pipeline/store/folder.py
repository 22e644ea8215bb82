"""The store: a folder that belongs to the user, who may copy or move it."""

import json
import os
import sqlite3
import tempfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from filelock import FileLock

from kcolor.formats.atomic import write_atomically
from kcolor.model.checks import InputError

FORMAT = 1


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder  # as the user wrote it, for messages
        self.root = folder.resolve()
        self.mlflow_db = self.root / "mlflow.db"
        self.optuna_db = self.root / "optuna.db"
        self.artifacts = self.root / "artifacts"
        self.pending = self.root / "pending"
        self.checkpoints = self.root / "checkpoints"
        self.studies = self.root / "studies"
        self._notes = self.root / "store.json"

    def lock(self) -> FileLock:
        """Held while anything is created, mended or upgraded."""
        return FileLock(self.root / ".lock")

    def open(self) -> None:
        """Make the folder if need be, and mend it if it has moved."""
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.root).close()
            with self.lock():
                self._settle()
        except OSError as error:
            raise InputError(
                f"tracking.dir must be a folder that can be written, got {self.folder}: {error.strerror}"
            ) from error

    def require(self) -> None:
        if not any(path.exists() for path in (self._notes, self.mlflow_db, self.optuna_db)):
            raise InputError(f"tracking.dir must be a store, but {self.folder} holds none; `kcolor sweep` makes one")

    def _settle(self) -> None:
        here = self.artifacts.as_uri()
        notes = {"format": FORMAT, "artifacts": ""}
        if self._notes.exists():
            try:
                notes = json.loads(self._notes.read_text(encoding="utf-8"))
                newer = int(str(notes["format"])) > FORMAT
            except (ValueError, KeyError, TypeError) as error:
                raise InputError(f"{self.folder / self._notes.name} is damaged; restore it, or delete it") from error
            if newer:
                raise InputError(f"the store {self.folder} was made by a newer kcolor; upgrade kcolor to open it")
        if notes.get("artifacts") != here:
            if self.mlflow_db.exists():
                point_artifacts_at(self.mlflow_db, here)
            write_atomically(self._notes, json.dumps({"format": FORMAT, "artifacts": here}) + "\n")


def point_artifacts_at(database: Path, uri: str) -> None:
    """MLflow stores absolute paths. Rewrite those of the experiments that keep their artifacts in the store."""
    ours = "SELECT experiment_id, value FROM experiment_tags WHERE key = 'kcolor.artifacts'"
    with closing(sqlite3.connect(database, timeout=60)) as connection, connection:
        for experiment, folder in connection.execute(ours).fetchall():
            home = f"{uri}/{folder}"
            connection.execute(
                "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?", (home, experiment)
            )
            connection.execute(
                "UPDATE runs SET artifact_uri = ? || '/' || run_uuid || '/artifacts' WHERE experiment_id = ?",
                (home, experiment),
            )


def sqlite_url(path: Path) -> str:
    from sqlalchemy.engine import URL

    return URL.create("sqlite", database=str(path)).render_as_string()


def create_database(path: Path, create: Callable[[Path], None]) -> None:
    """Build a database under another name first, so that a kill cannot leave half a schema. Call it under a lock."""
    if path.exists() and path.stat().st_size:
        return
    for leftover in path.parent.glob(".new-*"):
        if path.name in leftover.name:
            leftover.unlink()
    draft = path.with_name(f".new-{os.getpid()}-{path.name}")
    create(draft)
    draft.replace(path)
