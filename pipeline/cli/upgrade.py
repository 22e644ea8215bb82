"""Upgrade a store's SQLite databases for the installed MLflow and Optuna, keeping a backup of each.

Stop every sweep and UI on the store first.

  kcolor upgrade tracking.dir=mlruns
"""

from .arguments import StoreParser


def main(arguments: list[str]) -> int:
    _, job = StoreParser("upgrade", __doc__).parse_store(arguments)

    from ..run.signals import stop_flag
    from ..store.database import Database
    from ..store.folder import Store
    from ..store.schemas import MLFLOW, OPTUNA
    from ..store.upgrade import upgrade

    store = Store(job.tracking.dir)
    store.require()
    uris = {MLFLOW: None if job.tracking.is_server else job.tracking.uri, OPTUNA: job.storage}
    with stop_flag(at_once=True):
        for database in (Database(schema, store, uri) for schema, uri in uris.items()):
            if database.path is None:
                database.check()  # which says how PostgreSQL is upgraded
            elif not database.is_missing():
                backup = upgrade(database)
                state = f"is upgraded; its backup is {backup.name}" if backup else "is current"
                print(f"{database.path} {state}.")
    return 0
