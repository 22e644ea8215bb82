"""The store's folder, which belongs to the user: it may be copied or moved, and may hold files that are not ours."""

import json
import tempfile
import warnings
from pathlib import Path

from kcolor.io.atomic import write_atomically
from kcolor.model.checks import InputError, Note

FORMAT = 1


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

    def require(self) -> None:
        """Refuse a folder that holds no store, or one that this release cannot read."""
        if not self.exists():
            raise InputError(f"tracking.dir must be a store, but {self.folder} holds none; `kcolor sweep` makes one")
        self._check_format()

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
        self._check_format()
        if not self._marker.exists():
            write_atomically(self._marker, json.dumps({"format": FORMAT}) + "\n")

    def _check_format(self) -> None:
        if not self._marker.exists():
            return
        try:
            found = int(str(json.loads(self._marker.read_bytes())["format"]))
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise InputError(f"{self.folder / self._marker.name} is damaged; restore it, or delete it") from error
        if found > FORMAT:
            raise InputError(f"the store {self.folder} was made by a newer kcolor; upgrade kcolor to open it")


def _is_plain_mlflow(folder: Path) -> bool:
    try:
        return not (folder / "store.json").exists() and any(folder.glob("[0-9]*/meta.yaml"))
    except OSError:
        return False
