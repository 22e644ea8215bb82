"""Upgrading a SQLite database for a newer MLflow or Optuna, behind a backup."""

import sqlite3
import subprocess
import sys
from pathlib import Path

from kcolor.model.checks import InputError

from .database import Database, copy_sqlite


def upgrade(database: Database) -> Path | None:
    """Upgrade a copy, and only then put it in place. Returns the backup, or None if the database was current."""
    path, schema = database.path, database.schema
    assert path is not None
    with database.errors(sqlite3.Error), database.locked("schema"):
        revision = database.revision()
        if revision is None or schema.is_current(revision, database.name):
            return None
        backup = database.back_up()
        draft = path.with_name(f".new-upgrade-{path.name}")
        try:
            copy_sqlite(backup, draft)
            _migrate(database, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return backup


def _migrate(database: Database, draft: Path) -> None:
    """Run the library's own upgrade on a copy of the database."""
    schema = database.schema
    arguments = [*schema.upgrade_command.split()[1:], database.url(draft)]
    command = [sys.executable, "-P", "-c", schema.upgrade_program, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    reached = Database(schema, database.store, database.url(draft)).revision()
    if done.returncode or not schema.revisions.get(reached or ""):
        reason = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"{schema.library} could not upgrade {database.path}, which is unchanged: {reason}")
