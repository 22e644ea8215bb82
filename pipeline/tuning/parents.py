"""A study's parent run in MLflow: one for its whole life, whoever resumes it."""

from mlflow.exceptions import MlflowException

from kcolor.model.checks import InputError

from ..config.passwords import scrub
from ..runs.versions import version_tags
from ..tracking.delivery import find_run
from ..tracking.uploader import Uploader
from .stored_study import StoredStudy


def open_parent_run(stored: StoredStudy, uploader: Uploader) -> str:
    """Find or create the parent run, and mark it as running."""
    definition, mlflow = stored.definition, uploader.mlflow
    tags = {"kcolor.key": stored.key, "kcolor.role": "study", "kcolor.study": definition.name} | version_tags()
    try:
        with stored.locked():
            run_id = find_run(mlflow, uploader.experiment_id, stored.key)
            if run_id is None:
                name = f"n={definition.n} study {definition.name}"
                run_id = str(mlflow.create_run(uploader.experiment_id, tags=tags, run_name=name).info.run_id)
        mlflow.update_run(run_id, "RUNNING")
    except MlflowException as error:
        raise InputError(f"cannot start a run in MLflow: {scrub(error)[:300]}") from error
    return run_id
