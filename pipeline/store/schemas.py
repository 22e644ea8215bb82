"""The schemas of MLflow's and Optuna's databases.

The folders of their migration scripts are private to those libraries; tests/pipeline/test_store.py notices a change.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path

from kcolor.model.checks import InputError


@dataclass(frozen=True)
class Schema:
    library: str
    key: str  # the config key that names its database
    table: str  # one that the other library does not have
    migrations: str  # the folder of its Alembic scripts, inside the library
    upgrade_command: str
    upgrade_program: str  # that command in Python

    @property
    def folder(self) -> Path:
        found = find_spec(self.library.lower())
        assert found and found.origin
        return Path(found.origin).parent / self.migrations

    @cached_property
    def revisions(self) -> dict[str, bool]:
        """Whether each revision is the latest. The scripts are read as text, since loading them takes a second."""
        names, predecessors = [], set()
        for script in self.folder.glob("versions/*.py"):
            text = script.read_text(encoding="utf-8")
            names += re.findall(r"""(?m)^revision.*?= ["'](.+?)["']""", text)
            for value in re.findall(r"(?m)^down_revision.*?= (\([^)]*|.*)", text):  # a name, or a tuple of names
                predecessors.update(re.findall(r"""["'](.+?)["']""", value))
        return {name: name not in predecessors for name in names}

    def is_current(self, revision: str, database: str) -> bool:
        """False if an older release of the library made the database. A newer one's is refused."""
        if revision not in self.revisions:
            raise InputError(
                f"{database} was written by a newer {self.library} than the one installed; "
                f"`pip install --upgrade {self.library.lower()}` opens it"
            )
        return self.revisions[revision]


MLFLOW = Schema(
    library="MLflow",
    key="tracking.uri",
    table="experiments",
    migrations="store/db_migrations",
    upgrade_command="mlflow db upgrade",
    upgrade_program="from mlflow.cli import cli; cli()",
)
OPTUNA = Schema(
    library="Optuna",
    key="study.storage",
    table="studies",
    migrations="storages/_rdb/alembic",
    upgrade_command="optuna storage upgrade --storage",
    upgrade_program="from optuna.cli import main; exit(main())",
)
