"""Named locks that end with their process, however it ends.

They tell a dead worker from a slow or sleeping one at once, which heartbeats cannot.
"""

from pathlib import Path
from typing import Any, Protocol

from filelock import FileLock, Timeout
from sqlalchemy import Engine, event, text

from ..config.values import digest

# A vanished machine's locks end after two minutes, and those of a live one never, however long its run takes.
_SESSION = {
    "tcp_keepalives_idle": "60",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "6",
    "idle_session_timeout": "0",
    "statement_timeout": "0",
    "lock_timeout": "0",
}


def keep_sessions(engine: Engine) -> Engine:
    """Have every connection of this PostgreSQL engine outlast the server's own timeouts."""

    def configure(connection: Any, _record: object) -> None:
        cursor = connection.cursor()
        for name, value in _SESSION.items():
            cursor.execute("SELECT set_config(name, %s, false) FROM pg_settings WHERE name = %s", (value, name))
        connection.commit()

    event.listen(engine, "connect", configure, insert=True)
    return engine


class Locks(Protocol):
    def acquire(self, name: str) -> None: ...

    def try_acquire(self, name: str) -> bool: ...

    def release(self, name: str, forget: bool = False) -> None:
        """With `forget` no trace of the lock stays, which is safe only while nobody else can ask for it."""


class FileLocks:
    """For SQLite: files beside the database."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: dict[str, FileLock] = {}

    def acquire(self, name: str) -> None:
        self._take(name, blocking=True)

    def try_acquire(self, name: str) -> bool:
        try:
            self._take(name, blocking=False)
        except Timeout:
            return False
        return True

    def release(self, name: str, forget: bool = False) -> None:
        lock = self._held.pop(name)
        lock.release()
        if forget:
            Path(lock.lock_file).unlink(missing_ok=True)

    def _take(self, name: str, blocking: bool) -> None:
        lock = FileLock(self._folder / digest(name, 16))
        lock.acquire(blocking=blocking, poll_interval=0.005)
        self._held[name] = lock


class AdvisoryLocks:
    """For PostgreSQL: advisory locks, on a connection of their own."""

    def __init__(self, engine: Engine) -> None:
        self._connection = engine.connect().execution_options(isolation_level="AUTOCOMMIT")

    def acquire(self, name: str) -> None:
        self._call("pg_advisory_lock", name)

    def try_acquire(self, name: str) -> bool:
        return bool(self._call("pg_try_advisory_lock", name))

    def release(self, name: str, forget: bool = False) -> None:
        self._call("pg_advisory_unlock", name)

    def _call(self, function: str, name: str) -> object:
        return self._connection.execute(text(f"SELECT {function}(:key)"), {"key": int(digest(name, 15), 16)}).scalar()
