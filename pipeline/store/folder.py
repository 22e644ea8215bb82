"""The store's folder, which belongs to the user: it may be copied or moved, and may hold files that are not ours."""

import json
import os
import tempfile
import warnings
from pathlib import Path

from kcolor.io.atomic import write_atomically
from kcolor.model.checks import InputError, Note

FORMAT = 4


class Store:
    """The paths within a store. Making this object writes nothing."""

    def __init__(self, folder: Path) -> None:
        self._asked = folder
        if _is_plain_mlflow(folder):  # MLflow would take each of our folders in it for a broken experiment
            folder = folder.resolve().with_name(f"{folder.resolve().name}-kcolor")
        self.folder = folder  # as the user wrote it, for messages
        self.root = folder.resolve()
        self.mlflow_db = self.root / "mlflow.db"
        self.optuna_db = self.root / "optuna.db"
        self.artifacts = self.root / "artifacts"
        self.pending = self.root / "pending"
        self.refused = self.root / "refused"
        self.damaged = self.root / "damaged"
        self.checkpoints = self.root / "checkpoints"
        self.studies = self.root / "studies"
        self.comparisons = self.root / "comparisons"
        self.imports = self.root / "imports"
        self._marker = self.root / "store.json"

    def exists(self) -> bool:
        return any(path.exists() for path in (self._marker, self.mlflow_db, self.optuna_db))

    def is_read_only(self) -> bool:
        return any(path.exists() and not os.access(path, os.W_OK) for path in (self.root, self.mlflow_db))

    def require(self) -> None:
        """Refuse a folder that holds no store, or one that this release cannot read."""
        if not self.exists():
            raise InputError(f"tracking.dir must be a store, but {self.folder} holds none; `kcolor sweep` makes one")
        self._format()

    def open(self) -> None:
        """Make the store if need be, and check that it can be written."""
        if self._asked != self.folder:
            message = f"{self._asked} holds plain MLflow's files, so kcolor keeps its own in {self.folder}"
            warnings.warn(message, Note, stacklevel=2)
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.root).close()
        except OSError as error:
            raise InputError(
                f"tracking.dir must be a folder that can be written, got {self.folder}: {error.strerror}"
            ) from error
        if self.exists():
            self._format()
        else:
            self.mark_as_current()

    def is_of_older_format(self) -> bool:
        return self.exists() and self._format() < FORMAT

    def mark_as_current(self) -> None:
        write_atomically(self._marker, json.dumps({"format": FORMAT}) + "\n")

    def _format(self) -> int:
        """The format that its marker gives, or 0 without one. A newer one than this release's is refused."""
        if not self._marker.exists():
            return 0
        try:
            found = int(str(json.loads(self._marker.read_bytes())["format"]))
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise InputError(f"{self.folder / self._marker.name} is damaged; restore it, or delete it") from error
        if found > FORMAT:
            raise InputError(f"the store {self.folder} was made by a newer kcolor; upgrade kcolor to open it")
        return found


def _is_plain_mlflow(folder: Path) -> bool:
    try:
        return not (folder / "store.json").exists() and any(folder.glob("[0-9]*/meta.yaml"))
    except OSError:
        return False
