"""Optuna's database: a SQLite file, by default in the store, or PostgreSQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import optuna
from optuna.exceptions import StorageInternalError
from optuna.storages import RDBStorage
from sqlalchemy import create_engine, make_url
from sqlalchemy.exc import SQLAlchemyError

from kcolor.model.checks import InputError

from ..config.passwords import reveal, scrub
from .folder import Store, create_database, sqlite_url
from .locks import AdvisoryLocks, FileLocks, Locks
from .schemas import OPTUNA


class Database:
    def __init__(self, store: Store, uri: str | None) -> None:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        path = sqlite_path(store, uri)
        self.locks: Locks
        with database_errors(uri or path):
            if path:
                self.locks = FileLocks(path.with_name(f".{path.name}.locks"))
                with self.locked("schema"):
                    create_database(path, lambda draft: RDBStorage(sqlite_url(draft)).engine.dispose())
                    OPTUNA.require_current(path, f"study.storage={uri}" if uri else f"tracking.dir={store.folder}")
                self.storage = RDBStorage(sqlite_url(path), engine_kwargs={"connect_args": {"timeout": 120}})
            else:
                self._connect(reveal(str(uri)))

    @contextmanager
    def locked(self, name: str) -> Iterator[None]:
        self.locks.acquire(name)
        try:
            yield
        finally:
            self.locks.release(name)

    def _connect(self, uri: str) -> None:
        url = make_url(uri)
        url = url.set(drivername="postgresql+psycopg") if url.drivername == "postgresql" else url
        try:
            self.locks = AdvisoryLocks(create_engine(url, connect_args={"connect_timeout": 20}))
        except ImportError as error:
            raise InputError(f"study.storage needs a driver ({error}); install kcolor's `cluster` extra") from error
        with self.locked("schema"):
            try:
                self.storage = RDBStorage(url.render_as_string(False), engine_kwargs={"pool_pre_ping": True})
            except RuntimeError as error:
                raise InputError(f"study.storage: {scrub(error)} Back the database up with pg_dump first.") from error


def sqlite_path(store: Store, uri: str | None) -> Path | None:
    """The database's file, unless it is PostgreSQL."""
    if uri is None:
        return store.optuna_db
    return Path(make_url(uri).database or "optuna.db").resolve() if uri.startswith("sqlite") else None


@contextmanager
def database_errors(where: object) -> Iterator[None]:
    """A full disk or a lost connection as one message."""
    try:
        yield
    except (SQLAlchemyError, StorageInternalError, OSError) as error:
        cause = error.__cause__ if isinstance(error, StorageInternalError) else error
        raise InputError(f"cannot use study.storage ({where}): {scrub(getattr(cause, 'orig', cause))}") from error
