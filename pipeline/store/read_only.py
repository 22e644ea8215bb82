"""A store that cannot be written, such as an archived one or another user's, opened through one that can.

Even to read a store, MLflow's paths must be mended and locks be taken.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ..config.options import Tracking
from .database import copy_sqlite
from .folder import Store


def is_read_only(store: Store) -> bool:
    return any(path.exists() and not os.access(path, os.W_OK) for path in (store.root, store.mlflow_db))


@contextmanager
def writable(tracking: Tracking) -> Iterator[Tracking]:
    """These keys; or, for a read-only store, those of a temporary one with its databases and artifacts."""
    store = Store(tracking.dir)
    if not is_read_only(store):
        yield tracking
        return
    store.require()
    with tempfile.TemporaryDirectory(prefix="kcolor-") as folder:
        copy = Store(Path(folder))
        copy.open()
        for database in store.mlflow_db, store.optuna_db:
            if database.exists():
                copy_sqlite(database, copy.root / database.name)
        if tracking.uri is None:  # a database outside the store must never learn of this path
            copy.artifacts.symlink_to(store.artifacts)
        yield replace(tracking, dir=copy.root)
