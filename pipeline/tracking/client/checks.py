"""What can be known before the first run: that the experiment takes our runs, and gives their artifacts back."""

import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from mlflow import MlflowClient
from mlflow.entities import Experiment, ViewType
from mlflow.exceptions import MlflowException

from ...config.options import Tracking
from .. import names
from .connection import artifacts_at, check_length, files_seen_by_server, local_path
from .failures import UnfitExperiment, cause_of, is_forbidden
from .queries import find_runs

_USED_TAG = "kcolor.used"  # on an experiment
_PROBE = "kcolor-check"  # the name of a file, and the key of a run
_ANOTHER = "or set another tracking.experiment"


def check_experiment(mlflow: MlflowClient, tracking: Tracking, experiment_id: str) -> None:
    experiment = mlflow.get_experiment(experiment_id)
    location = experiment.artifact_location
    if tracking.is_server:
        _check_rights(mlflow, experiment)
    else:
        check_length(tracking, location)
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
    artifacts = artifacts_at(mlflow, location)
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
        return Path(probe.name).name in files_seen_by_server(mlflow, run.info.run_id)
