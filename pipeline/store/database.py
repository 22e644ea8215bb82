"""Where one of the two databases is, a SQLite file or PostgreSQL, and how it is safely created and opened."""

import os
import re
import shlex
import sqlite3
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from itertools import count
from pathlib import Path

from sqlalchemy import URL, Engine, NullPool, create_engine, inspect, make_url, text
from sqlalchemy.exc import SQLAlchemyError

from kcolor.model.checks import InputError

from ..config.passwords import reveal, scrub
from .folder import Store
from .locks import AdvisoryLocks, FileLocks, Locks, keep_sessions
from .schemas import MLFLOW, OPTUNA, Schema


class Database:
    """MLflow's or Optuna's database: the one that `uri` names, or else the store's own."""

    def __init__(self, schema: Schema, store: Store, uri: str | None) -> None:
        self.schema, self.store, self.uri = schema, store, uri
        own = store.mlflow_db if schema is MLFLOW else store.optuna_db
        self.name = f"{schema.key} ({uri})" if uri else str(store.folder / own.name)
        self.path: Path | None = None  # unless it is PostgreSQL
        try:
            url = make_url(reveal(uri)) if uri else URL.create("sqlite", database=str(own))
        except (SQLAlchemyError, ValueError) as error:
            raise InputError(f"cannot use {self.name}: it is not a database URL") from error
        is_relative_file = url.drivername == "sqlite" and not Path(url.database or "").is_absolute()
        self.moves_with_project = not uri or is_relative_file
        if url.get_backend_name() == "sqlite":
            if url.database in (None, "", ":memory:"):
                raise InputError(f"{schema.key} must name a file, as in sqlite:///my.db, got {uri}")
            self.path = Path(str(url.database)).resolve()
            url = url.set(database=str(self.path))
        self._url = url.set(drivername="postgresql+psycopg") if url.drivername == "postgresql" else url

    def url(self, file: Path | None = None) -> str:
        """The URL with its password, for a library. `file` takes the place of a SQLite database's own."""
        return (self._url.set(database=str(file)) if file else self._url).render_as_string(hide_password=False)

    def is_read_only(self) -> bool:
        return self.path is not None and not (os.access(self.path, os.W_OK) and os.access(self.path.parent, os.W_OK))

    def switch_to_copy(self) -> None:
        """From now on use a temporary copy of this SQLite file."""
        assert self.path
        self._copy = tempfile.TemporaryDirectory(prefix="kcolor-")
        original, self.path = self.path, Path(self._copy.name, self.path.name)
        copy_sqlite(original, self.path)
        self._url = self._url.set(database=str(self.path))
        for opened in "engine", "locks":
            vars(self).pop(opened, None)

    def back_up(self) -> Path:
        """Copy this SQLite file to a new one beside it, which has its name only once it is whole."""
        assert self.path
        draft = self.path.with_name(f".new-backup-{self.path.name}")
        draft.unlink(missing_ok=True)
        try:
            copy_sqlite(self.path, draft)
            names = (f"{self.path}.{time.strftime('%Y%m%d-%H%M%S')}{'+' * tries}.backup" for tries in count())
            return draft.rename(next(name for name in names if not Path(name).exists()))
        finally:
            draft.unlink(missing_ok=True)

    @cached_property
    def engine(self) -> Engine:
        waits = {"timeout": 120} if self.path else {"connect_timeout": 20}
        try:
            engine = create_engine(self._url, poolclass=NullPool, connect_args=waits)
        except ImportError as error:
            raise InputError(f"{self.name} needs a driver ({error}); install kcolor's `cluster` extra") from error
        return engine if self.path else keep_sessions(engine)

    @cached_property
    def locks(self) -> Locks:
        """Locks that every process which uses this database sees."""
        return FileLocks(self.path.with_name(f".{self.path.name}.locks")) if self.path else AdvisoryLocks(self.engine)

    @contextmanager
    def locked(self, name: str) -> Iterator[None]:
        self.locks.acquire(name)
        try:
            yield
        finally:
            self.locks.release(name)

    @contextmanager
    def errors(self, *more: type[Exception]) -> Iterator[None]:
        """A full disk or a lost connection as one message."""
        kinds: tuple[type[Exception], ...] = SQLAlchemyError, OSError, *more
        try:
            yield
        except kinds as error:
            cause = error.__cause__ if isinstance(error.__cause__, SQLAlchemyError) else error
            raise InputError(f"cannot use {self.name}: {scrub(getattr(cause, 'orig', cause))[:300]}") from error

    def is_missing(self) -> bool:
        return self.path is not None and not (self.path.exists() and self.path.stat().st_size)

    def revision(self) -> str | None:
        """The revision of its schema, or None if its tables have yet to be made. Another program's is refused."""
        if self.is_missing():
            return None
        with self.errors(), self.engine.connect() as connection:
            tables = set(inspect(connection).get_table_names())
            query = text("SELECT max(version_num) FROM alembic_version")
            found = connection.execute(query).scalar() if "alembic_version" in tables else None
        other = OPTUNA if self.schema is MLFLOW else MLFLOW
        if self.schema.table not in tables and (found or other.table in tables):
            owner = other.library if other.table in tables else "another program"
            raise InputError(
                f"{self.name} holds the tables of {owner}, not of {self.schema.library}; use two databases"
            )
        return found

    def check(self) -> bool:
        """Whether it has its tables. A schema that the installed library cannot use is refused."""
        revision = self.revision()
        if revision and not self.schema.is_current(revision, self.name):
            raise InputError(f"{self.name} was written by an older {self.schema.library}; {self._upgrade_advice()}")
        return revision is not None

    def prepare(self, create: Callable[[str], None]) -> None:
        """Check it, and have `create` make its tables at a URL if it has none. Only one process ever does so."""
        if not self.is_missing():
            self.revision()  # before a lock's folder is made beside somebody else's file
        with self.errors(), self.locked("schema"):
            if self.check():
                return
            if self.path is None or not self.is_missing():
                create(self.url())
                return
            # Under another name first, so that a kill cannot leave half a schema.
            for leftover in self.path.parent.glob(".new-*"):
                if re.fullmatch(rf"\.new-\d+-{re.escape(self.path.name)}(-journal)?", leftover.name):
                    leftover.unlink()
            draft = self.path.with_name(f".new-{os.getpid()}-{self.path.name}")
            create(self.url(draft))
            draft.replace(self.path)

    def is_same(self, other: "Database") -> bool:
        if self.path or other.path:
            return self.path == other.path
        return _place_on_network(self._url) == _place_on_network(other._url)

    def _upgrade_advice(self) -> str:
        if self.path is None:
            return f"back it up with pg_dump, then run `{self.schema.upgrade_command} URL`"
        keys = [f"tracking.dir={self.store.folder}"]
        if self.uri:
            keys.append(f"{self.schema.key}={self.uri}")
        return f"`kcolor upgrade {shlex.join(keys)}` backs it up and upgrades it"


def copy_sqlite(source: Path, target: Path) -> None:
    """A copy that is whole even if another process is writing."""
    with closing(sqlite3.connect(source, timeout=60)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


def _place_on_network(url: URL) -> tuple[object, ...]:
    host = "localhost" if url.host in (None, "127.0.0.1") else url.host
    return host, url.port or 5432, url.database, url.query
