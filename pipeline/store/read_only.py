"""A store that cannot be written, such as an archived one or another user's, opened through one that can.

Even to read a store, MLflow's paths must be mended and locks be taken.
"""

import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from kcolor.model.checks import Note

from ..config.options import Tracking
from .database import copy_sqlite
from .folder import Store
from .migrate import migrate_store


@contextmanager
def writable(tracking: Tracking) -> Iterator[Tracking]:
    """These keys; or, for a read-only store, those of a temporary one with its databases and artifacts."""
    store = Store(tracking.dir)
    if not store.is_read_only():
        yield tracking
        return
    store.require()
    with tempfile.TemporaryDirectory(prefix="kcolor-") as folder:
        copy = Store(Path(folder))
        for database in store.mlflow_db, store.optuna_db:
            if database.exists():
                copy_sqlite(database, copy.root / database.name)
        for tables in store.studies, store.comparisons:
            if tables.exists():
                shutil.copytree(tables, copy.root / tables.name, symlinks=True, copy_function=shutil.copyfile)
        for inner in copy.root.rglob("*/"):
            if not inner.is_symlink():
                inner.chmod(0o700)
        with warnings.catch_warnings(action="ignore", category=Note):  # its backup is of no use to anybody
            migrate_store(copy)
        copy.open()
        if tracking.uri is None:  # a database outside the store must never learn of this path
            copy.artifacts.symlink_to(store.artifacts)
        yield replace(tracking, dir=copy.root)
