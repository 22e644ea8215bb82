"""The parent run of a study or comparison in MLflow: one for its whole life, whoever resumes it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from kcolor.model.checks import InputError

from ..config.options import Tracking
from ..runs.search import as_params
from ..runs.versions import version_tags
from ..store.database import Database
from ..store.schemas import MLFLOW
from ..store.studies import StoredStudy, StudyDatabase
from .session import Session


@contextmanager
def study_database(session: Session, tracking: Tracking, uri: str | None) -> Iterator[StudyDatabase]:
    """Optuna's database, made only once both it and MLflow's have been checked."""
    database = StudyDatabase(session.outbox.store, uri)
    if not tracking.is_server and database.is_same(Database(MLFLOW, database.store, tracking.uri)):
        raise InputError(f"{database.name} is MLflow's database too, and Optuna needs its own; use two databases")
    database.check()
    session.start()
    try:
        with database.errors():
            yield database
    finally:
        database.close()


@contextmanager
def parent_run(
    session: Session, stored: StoredStudy, name: str, tags: Mapping[str, str], config: Mapping[str, Any]
) -> Iterator[str]:
    """Yields the run's id. It is RUNNING for the length of the block, and then KILLED unless it has been finished.

    If this process dies, whoever finds its entry in the outbox ends the run.
    """
    with stored.locked():
        run_id = session.call("open_parent", stored.key, name, {**tags, **version_tags()})
    with session.outbox.entry(run_id=run_id, params=as_params(config)) as first:
        first.close(None)
    with session.outbox.entry(run_id=run_id, tags=tags) as entry:
        yield run_id
        entry.close("KILLED" if session.stop.is_set() else None)
