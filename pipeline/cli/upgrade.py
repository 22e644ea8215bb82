"""Upgrade a store's SQLite databases for the installed MLflow and Optuna, keeping a backup of each.

Stop every sweep and UI on the store first.

  kcolor upgrade tracking.dir=mlruns
"""

from .arguments import StoreParser


def main(arguments: list[str]) -> int:
    _, job = StoreParser("upgrade", __doc__).parse_store(arguments)

    from ..store.folder import Store
    from ..store.optuna_db import sqlite_path
    from ..store.schemas import MLFLOW, OPTUNA

    store = Store(job.tracking.dir)
    store.require()
    store.open()
    with store.lock():
        for schema, database in (MLFLOW, store.mlflow_db), (OPTUNA, sqlite_path(store, job.storage)):
            if database is None or not database.exists():
                continue
            if schema.is_current(database):
                print(f"{database} is current.")
            else:
                print(f"{database} is upgraded; its backup is {schema.upgrade(database).name}.")
    return 0
