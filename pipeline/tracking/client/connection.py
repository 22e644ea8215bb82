"""A client for the place that `tracking` names, with its database made, checked and mended after a move.

MLflow's private names are used here alone; tests/pipeline/test_store.py notices when they change.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote, urlsplit

from mlflow import MlflowClient
from mlflow.entities import ExperimentTag, Metric
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from sqlalchemy import Engine, text

from kcolor.model.checks import InputError

from ...config.options import Tracking
from ...config.passwords import reveal, scrub
from ...config.values import digest
from ...store.database import Database
from ...store.folder import Store
from ...store.schemas import MLFLOW

_FOLDER_TAG = "kcolor.artifacts"  # on an experiment whose artifacts are in a store: its folder within artifacts/


class DeletedExperiment(InputError):
    """The experiment was deleted in MLflow's UI, where it can still be restored."""


def database_of(tracking: Tracking) -> Database | None:
    """MLflow's database, unless a server stands in front of it."""
    return None if tracking.is_server else Database(MLFLOW, Store(tracking.dir), tracking.uri)


def connect(tracking: Tracking) -> MlflowClient:
    """A client whose place is known to answer."""
    database = database_of(tracking)
    try:
        if database is None:
            mlflow = MlflowClient(_without_password(reveal(str(tracking.uri))))
            mlflow.get_experiment_by_name(tracking.experiment)
            return mlflow
        database.prepare(lambda url: _create_tables(url, database.store))
        with database.errors(), database.locked("schema"):
            _follow_store(database)
        return MlflowClient(database.url())
    except InputError:
        raise
    except Exception as error:  # each of MLflow's back ends fails in a way of its own
        where = database.name if database else f"tracking.uri ({tracking.uri})"
        raise InputError(f"cannot use {where}: {scrub(error)[:300]}") from error


def experiment_id(mlflow: MlflowClient, tracking: Tracking, name: str) -> str:
    """The id of the experiment with this name, which is made if need be."""

    experiment = mlflow.get_experiment_by_name(name)
    if experiment is None:
        tags, location = {"mlflow.experimentKind": "custom_model_development"}, None
        if not tracking.is_server:
            tags[_FOLDER_TAG] = digest(name, 8)
            folder = Store(tracking.dir).artifacts / tags[_FOLDER_TAG]
            location = folder.as_uri()
        try:
            created = str(mlflow.create_experiment(name, location, tags))
        except MlflowException:
            experiment = mlflow.get_experiment_by_name(name)  # another job may have been quicker
            if experiment is None:
                raise
        else:
            if location:
                folder.mkdir(parents=True, exist_ok=True)
            return created
    if experiment.lifecycle_stage != "active":
        raise DeletedExperiment(
            f"the MLflow experiment {name!r} is deleted; restore it with `mlflow experiments restore --experiment-id "
            f"{experiment.experiment_id}` while MLFLOW_TRACKING_URI names its database, "
            "or set another tracking.experiment"
        )
    return str(experiment.experiment_id)


def erase_run(mlflow: MlflowClient, run_id: str) -> None:
    """Delete a run's files and rows for good. A server keeps the rows, as deleted, until its own `mlflow gc`."""

    info = mlflow.get_run(run_id).info
    with suppress(MlflowException, NotImplementedError):  # not every kind of artifact store can delete
        get_artifact_repository(info.artifact_uri, mlflow.tracking_uri).delete_artifacts()
    if info.artifact_uri.startswith("file:"):
        with suppress(OSError):
            local_path(info.artifact_uri).parent.rmdir()
    if info.lifecycle_stage == "active":
        mlflow.delete_run(run_id)
    if not mlflow.tracking_uri.startswith("http"):
        mlflow._tracking_client.store._hard_delete_run(run_id)


def insert_points(engine: Engine, run_id: str, points: Sequence[Metric]) -> None:
    """Add points to curves whose later points MLflow has. Its own way makes an object of each, which is far slower."""
    rows = [
        {"run": run_id, "key": each.key, "value": each.value, "time": each.timestamp, "step": each.step}
        for each in points
    ]
    columns = "run_uuid, key, value, timestamp, step, is_nan"
    with engine.begin() as connection:
        statement = (
            f"INSERT INTO metrics ({columns}) VALUES (:run, :key, :value, :time, :step, FALSE) ON CONFLICT DO NOTHING"
        )
        connection.execute(text(statement), rows)


def count_tagged(engine: Engine, key: str, value: str) -> int:
    """How many runs have this tag, which is far quicker to count than to search for."""
    with engine.connect() as connection:
        query = text("SELECT count(*) FROM tags WHERE key = :key AND value = :value")
        return int(connection.execute(query, {"key": key, "value": value}).scalar_one())


def engine_of(mlflow: MlflowClient) -> Engine | None:
    """The client's own engine, unless it talks to a server."""
    return getattr(mlflow._tracking_client.store, "engine", None)


def local_path(uri: str) -> Path:
    return Path(unquote(urlsplit(uri).path))


def _without_password(uri: str) -> str:
    """MLflow quotes its URI in errors and tags, so the password goes through the environment."""
    parts = urlsplit(uri)
    if parts.password is not None:
        os.environ["MLFLOW_TRACKING_USERNAME"] = unquote(parts.username or "")
        os.environ["MLFLOW_TRACKING_PASSWORD"] = unquote(parts.password)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def _create_tables(url: str, store: Store) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    created = SqlAlchemyStore(url, store.artifacts.as_uri())
    created.set_experiment_tag("0", ExperimentTag(_FOLDER_TAG, "0"))
    created.engine.dispose()


def _follow_store(database: Database) -> None:
    """MLflow stores absolute paths. Rewrite those of the experiments whose artifacts have come here with the store."""
    ours = text(
        "SELECT experiment_id, artifact_location, value FROM experiments JOIN experiment_tags USING (experiment_id) "
        "WHERE key = :tag"
    )
    with database.engine.begin() as connection:
        for experiment, location, name in connection.execute(ours, {"tag": _FOLDER_TAG}).fetchall():
            folder = database.store.artifacts / name
            # A database outside the store may serve other stores too, of which only one holds the artifacts.
            came = folder.exists() and (database.moves_with_project or not local_path(location).exists())
            if location != folder.as_uri() and (database.uri is None or came):
                values = {"home": folder.as_uri(), "id": experiment}
                for change in (
                    "experiments SET artifact_location = :home",
                    "runs SET artifact_uri = :home || '/' || run_uuid || '/artifacts'",
                ):
                    connection.execute(text(f"UPDATE {change} WHERE experiment_id = :id"), values)
