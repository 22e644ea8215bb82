"""A client for the place that `tracking` names, with the experiment made and checked."""

import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

from mlflow import MlflowClient
from mlflow.entities import ExperimentTag
from mlflow.exceptions import MlflowException

from kcolor.model.checks import InputError

from ..config.definition import digest
from ..config.options import Tracking
from ..config.passwords import reveal, scrub
from ..store.folder import Store, create_database, sqlite_url
from ..store.schemas import MLFLOW


def prepare(tracking: Tracking) -> str:
    """Open the store, create what is missing, and return the experiment's id. Workers need only `client`."""
    store = Store(tracking.dir)
    store.open()
    with store.lock():
        if tracking.uri is None:
            create_database(store.mlflow_db, lambda draft: _create(draft, store))
            MLFLOW.require_current(store.mlflow_db, f"tracking.dir={store.folder}")
        try:
            return _experiment(client(tracking), tracking, store)
        except InputError:
            raise
        except Exception as error:  # each of MLflow's back ends fails in a way of its own
            where = f"tracking.uri {tracking.uri}" if tracking.uri else str(store.mlflow_db)
            raise InputError(f"cannot use {where}: {scrub(error)[:300]}") from error


def client(tracking: Tracking) -> MlflowClient:
    if tracking.uri is None:
        return MlflowClient(sqlite_url(Store(tracking.dir).mlflow_db))
    uri = reveal(tracking.uri)
    if not uri.startswith("http"):
        from sqlalchemy import create_engine

        create_engine(uri).connect().close()  # MLflow would retry a dead database for minutes
        return MlflowClient(uri)
    parts = urlsplit(uri)
    if parts.password is not None:  # MLflow quotes its URI in errors and tags
        os.environ["MLFLOW_TRACKING_USERNAME"] = unquote(parts.username or "")
        os.environ["MLFLOW_TRACKING_PASSWORD"] = unquote(parts.password)
    return MlflowClient(parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl())


def _create(database: Path, store: Store) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    created = SqlAlchemyStore(sqlite_url(database), store.artifacts.as_uri())
    created.set_experiment_tag("0", ExperimentTag("kcolor.artifacts", "0"))
    created.engine.dispose()


def _experiment(mlflow: MlflowClient, tracking: Tracking, store: Store) -> str:
    experiment = mlflow.get_experiment_by_name(tracking.experiment)
    if experiment is None:
        tags, location = {"mlflow.experimentKind": "custom_model_development"}, None
        if not (tracking.uri or "").startswith("http"):
            folder = tags["kcolor.artifacts"] = digest(tracking.experiment, 8)
            location = (store.artifacts / folder).as_uri()
        try:
            return str(mlflow.create_experiment(tracking.experiment, location, tags))
        except MlflowException:
            experiment = mlflow.get_experiment_by_name(tracking.experiment)  # another machine may have been quicker
            if experiment is None:
                raise
    if experiment.lifecycle_stage != "active":
        raise InputError(
            f"the MLflow experiment {tracking.experiment!r} is deleted; restore it, or set another tracking.experiment"
        )
    return str(experiment.experiment_id)
