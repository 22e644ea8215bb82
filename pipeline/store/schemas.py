"""MLflow's and Optuna's database schemas: noticing an old one, and upgrading it behind a backup."""

import shlex
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from kcolor.model.checks import InputError

from .folder import sqlite_url


@dataclass(frozen=True)
class Schema:
    library: str
    migrations: str  # the folder of its Alembic scripts, inside the library
    upgrade_program: str  # Python that upgrades the database whose URL is its last argument
    upgrade_arguments: tuple[str, ...]

    def is_current(self, database: Path) -> bool:
        """False if an older release of the library made the database. A newer one's is refused."""
        from alembic.script import ScriptDirectory

        try:
            with closing(sqlite3.connect(database, timeout=60)) as connection:
                found = connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0]
        except sqlite3.DatabaseError as error:
            raise InputError(f"cannot read {database} as a database of {self.library}: {error}") from error
        scripts = ScriptDirectory(str(files(self.library.lower()) / self.migrations))
        if found not in {script.revision for script in scripts.walk_revisions()}:
            raise InputError(
                f"{database} was written by a newer {self.library} than the one installed; "
                f"`pip install --upgrade {self.library.lower()}` opens it"
            )
        return bool(found == scripts.get_current_head())

    def require_current(self, database: Path, upgrade_argument: str) -> None:
        if not self.is_current(database):
            raise InputError(
                f"{database} was written by an older {self.library}; "
                f"`kcolor upgrade {shlex.quote(upgrade_argument)}` backs it up and upgrades it"
            )

    def upgrade(self, database: Path) -> Path:
        """Upgrade a copy, and only then put it in place. Returns the backup."""
        backup = database.with_name(f"{database.name}.{time.strftime('%Y%m%d-%H%M%S')}.backup")
        draft = database.with_name(f".new-upgrade-{database.name}")
        _copy(database, backup)
        try:
            _copy(backup, draft)
            command = [sys.executable, "-P", "-c", self.upgrade_program, *self.upgrade_arguments, sqlite_url(draft)]
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode or not self.is_current(draft):
                reason = done.stderr.strip().rpartition("\n")[2]
                raise InputError(f"{self.library} could not upgrade {database}, which is unchanged: {reason}")
            draft.replace(database)
        finally:
            draft.unlink(missing_ok=True)
        return backup


def _copy(source: Path, target: Path) -> None:
    with closing(sqlite3.connect(source, timeout=60)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


MLFLOW = Schema("MLflow", "store/db_migrations", "from mlflow.cli import cli; cli()", ("db", "upgrade"))
OPTUNA = Schema(
    "Optuna", "storages/_rdb/alembic", "from optuna.cli import main; exit(main())", ("storage", "upgrade", "--storage")
)
