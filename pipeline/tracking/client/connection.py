"""A client for the place that `tracking` names, with its database and its experiment made, checked and mended.

MLflow's private names are used here alone; the tests of delivery and of servers notice when they change.
"""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote, unquote_to_bytes, urlsplit

from mlflow import MlflowClient
from mlflow.entities import Experiment, ExperimentTag, ViewType
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repo import ArtifactRepository
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.utils.rest_utils import http_request_safe
from sqlalchemy import Engine, text

from kcolor.model.checks import InputError

from ...config.options import Tracking
from ...config.passwords import reveal
from ...config.values import digest
from ...store.database import Database
from ...store.folder import Store
from ...store.schemas import MLFLOW
from .. import names
from ..names import MAX_ARTIFACT_URI
from .failures import DeletedExperiment, UnfitExperiment, cause_of, is_forbidden, needs_login
from .runs import find_runs

_USED_TAG = "kcolor.used"  # on an experiment
_PROBE = "kcolor-check"  # the name of a file, and the key of a run
_ANOTHER = "or set another tracking.experiment"
_FOLDER_TAG = "kcolor.artifacts"  # on an experiment whose artifacts are in a store: its folder within artifacts/


def database_of(tracking: Tracking) -> Database | None:
    """MLflow's database, unless a server stands in front of it."""
    return None if tracking.is_server else Database(MLFLOW, Store(tracking.dir), tracking.uri)


def connect(tracking: Tracking) -> MlflowClient:
    """A client whose place is known to answer."""
    database = database_of(tracking)
    try:
        if database is None:
            mlflow = MlflowClient(_without_password(reveal(str(tracking.uri))))
            mlflow.search_experiments(max_results=1)
            return mlflow
        database.prepare(lambda url: _create_tables(url, database))
        with database.errors(), database.locked("schema"):
            _follow_store(database, tracking)
        return MlflowClient(database.url())
    except InputError:
        raise
    except Exception as error:  # each of MLflow's back ends fails in a way of its own
        where = database.name if database else f"tracking.uri ({tracking.uri})"
        if why := needs_login(error):
            raise InputError(
                f"cannot use {where}: {why}. Give a valid MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD, "
                "or MLFLOW_TRACKING_TOKEN, in the environment"
            ) from error
        raise InputError(f"cannot use {where}: {cause_of(error)}") from error


def experiment_id(mlflow: MlflowClient, tracking: Tracking, name: str) -> str:
    """The id of the experiment with this name, which is made if need be."""
    try:
        experiment = mlflow.get_experiment_by_name(name) or _create_experiment(mlflow, tracking, name)
    except MlflowException as error:
        if not is_forbidden(error):
            raise
        raise UnfitExperiment(
            f"the server does not let you use the MLflow experiment {name!r} (403); "
            "ask for the right to edit it, or set another tracking.experiment"
        ) from error
    if experiment.lifecycle_stage != "active":
        raise DeletedExperiment(
            f"the MLflow experiment {name!r} is deleted; restore it with `mlflow experiments restore --experiment-id "
            f"{experiment.experiment_id}` while MLFLOW_TRACKING_URI names its database, "
            "or set another tracking.experiment"
        )
    return str(experiment.experiment_id)


def _check_length(tracking: Tracking, location: str) -> None:
    """Refuse a place for an experiment's artifacts if PostgreSQL would refuse that of each run in it."""
    most = MAX_ARTIFACT_URI - len(f"/{'0' * 32}/artifacts")
    if (tracking.uri or "").startswith("postgresql") and len(location) > most:
        raise UnfitExperiment(
            f"MLflow on PostgreSQL takes at most {most} characters for the place of artifacts, and {location} has "
            f"{len(location)}; move the store to a shorter path, and name it with tracking.dir"
        )


def erase_run(mlflow: MlflowClient, run_id: str) -> None:
    """Delete a run's files and rows for good. A server keeps the rows, as deleted, until its own `mlflow gc`."""
    info = mlflow.get_run(run_id).info
    with suppress(MlflowException, NotImplementedError):  # not every store of artifacts can delete
        _artifacts_at(mlflow, info.artifact_uri).delete_artifacts()
    if info.artifact_uri.startswith("file:"):
        with suppress(OSError):
            local_path(info.artifact_uri).parent.rmdir()
    if info.lifecycle_stage == "active":
        mlflow.delete_run(run_id)
    if not mlflow.tracking_uri.startswith("http"):
        mlflow._tracking_client.store._hard_delete_run(run_id)


def _artifacts_at(mlflow: MlflowClient, location: str) -> ArtifactRepository:
    return get_artifact_repository(location, mlflow.tracking_uri)


def _files_seen_by_server(mlflow: MlflowClient, run_id: str) -> list[str]:
    """A run's artifacts as the server's UI lists them. The client's own list may be of this machine's disk."""
    endpoint = "/api/2.0/mlflow/artifacts/list"
    server = mlflow._tracking_client.store.get_host_creds()
    answer = http_request_safe(server, endpoint, "GET", params={"run_id": run_id})
    return [each["path"] for each in answer.json().get("files", [])]


def engine_of(mlflow: MlflowClient) -> Engine | None:
    """The client's own engine, unless it talks to a server."""
    return getattr(mlflow._tracking_client.store, "engine", None)


def local_path(uri: str) -> Path:
    return Path(os.fsdecode(unquote_to_bytes(urlsplit(uri).path)))


def _without_password(uri: str) -> str:
    """The URI less its password, which goes to the environment, since MLflow quotes its URI in errors and tags."""
    parts = urlsplit(uri)
    if parts.password is not None:
        os.environ["MLFLOW_TRACKING_USERNAME"] = unquote(parts.username or "")
        os.environ["MLFLOW_TRACKING_PASSWORD"] = unquote(parts.password)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def _create_experiment(mlflow: MlflowClient, tracking: Tracking, name: str) -> Experiment:
    """Create the experiment. Without a server, its artifacts go into the store."""
    tags = {"mlflow.experimentKind": "custom_model_development"}
    database = database_of(tracking)
    location = None
    if database:
        tags[_FOLDER_TAG] = digest(name, 8)
        location = _location(database, tags[_FOLDER_TAG])
        _check_length(tracking, location)
    try:
        created = mlflow.create_experiment(name, location, tags)
    except MlflowException:
        if experiment := mlflow.get_experiment_by_name(name):  # another job was quicker
            return experiment
        raise
    if location:
        local_path(location).mkdir(parents=True, exist_ok=True)
    return mlflow.get_experiment(created)


def _location(database: Database, *parts: str) -> str:
    """The URI of a folder in the store's artifacts/. PostgreSQL has no room for six characters to a Cyrillic letter."""
    folder = database.store.artifacts.joinpath(*parts)
    if database.path:
        return folder.as_uri()
    return "file://" + "".join(each if each.isalpha() else quote(os.fsencode(each)) for each in str(folder))


def _create_tables(url: str, database: Database) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    created = SqlAlchemyStore(url, _location(database))
    created.set_experiment_tag("0", ExperimentTag(_FOLDER_TAG, "0"))
    created.engine.dispose()


def _follow_store(database: Database, tracking: Tracking) -> None:
    """Rewrite the absolute paths of the experiments whose artifacts have come here with the store."""
    ours = text(
        "SELECT experiment_id, artifact_location, value FROM experiments JOIN experiment_tags USING (experiment_id) "
        "WHERE key = :tag"
    )
    changes = (
        "UPDATE experiments SET artifact_location = :home WHERE experiment_id = :id",
        "UPDATE runs SET artifact_uri = :home || '/' || run_uuid || '/artifacts' WHERE experiment_id = :id",
    )
    with database.engine.begin() as connection:
        for experiment, location, name in connection.execute(ours, {"tag": _FOLDER_TAG}).fetchall():
            home = _location(database, name)
            if location != home and _has_come(database, local_path(location), local_path(home)):
                _check_length(tracking, home)
                for change in changes:
                    connection.execute(text(change), {"home": home, "id": experiment})


def _has_come(database: Database, was: Path, folder: Path) -> bool:
    """Whether the artifacts are in this store. A database outside it may serve other stores too."""
    if database.uri is None:
        return True
    return folder.exists() and (database.moves_with_project or was == folder or not was.exists())


def check_experiment(mlflow: MlflowClient, tracking: Tracking, experiment_id: str) -> None:
    """Refuse an experiment that would not take our runs, or not give their artifacts back."""
    experiment = mlflow.get_experiment(experiment_id)
    location = experiment.artifact_location
    if tracking.is_server:
        _check_rights(mlflow, experiment)
    else:
        _check_length(tracking, location)
    about = f"the MLflow experiment {experiment.name!r} keeps its artifacts in {location}"
    is_folder = urlsplit(location).scheme in ("", "file")
    try:
        if is_folder:
            _write_to_folder(local_path(location))
        else:
            _write_and_read_back(mlflow, location)
    except ImportError as error:
        raise UnfitExperiment(f"{about}, which needs the package {error.name}; install it, {_ANOTHER}") from error
    except Exception as error:  # each of MLflow's stores of artifacts fails in a way of its own
        raise UnfitExperiment(
            f"{about}, where they cannot be written and read back ({cause_of(error)}); mend that, {_ANOTHER}"
        ) from error
    if is_folder and tracking.is_server and not _server_shares_folder(mlflow, experiment_id):
        raise UnfitExperiment(
            f"{about}, which is not the same folder here as on the server; start the server without "
            "--no-serve-artifacts and --default-artifact-root, and set a new tracking.experiment"
        )


def _check_rights(mlflow: MlflowClient, experiment: Experiment) -> None:
    try:
        mlflow.set_experiment_tag(experiment.experiment_id, _USED_TAG, "true")
    except MlflowException as error:
        if not is_forbidden(error):
            raise
        raise UnfitExperiment(
            f"the server does not let you add runs to the MLflow experiment {experiment.name!r} (403); "
            f"ask its owner for the right to edit it, {_ANOTHER}"
        ) from error


def _write_to_folder(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


def _write_and_read_back(mlflow: MlflowClient, location: str) -> None:
    """Send an empty file and fetch it. It stays: other jobs may be reading it, and few users may delete it."""
    artifacts = _artifacts_at(mlflow, location)
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, _PROBE)
        probe.touch()
        artifacts.log_artifact(str(probe))
        probe.unlink()
        artifacts.download_artifacts(_PROBE, folder)


def _server_shares_folder(mlflow: MlflowClient, experiment_id: str) -> bool:
    """Whether the server sees a file written here. It lists only a run's files, so a deleted run is kept for this."""
    run = next(find_runs(mlflow, [experiment_id], {names.KEY: _PROBE}, ViewType.ALL), None)
    if run is None:
        run = mlflow.create_run(experiment_id, tags={names.KEY: _PROBE}, run_name="kcolor's check of the artifacts")
        mlflow.set_terminated(run.info.run_id)
        with suppress(MlflowException):  # not every user may
            mlflow.delete_run(run.info.run_id)
    folder = local_path(run.info.artifact_uri)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=folder) as probe:
        return Path(probe.name).name in _files_seen_by_server(mlflow, run.info.run_id)
