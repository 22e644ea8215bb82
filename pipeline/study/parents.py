"""A study's parent run in MLflow: one for its whole life, whoever resumes it."""

from mlflow.exceptions import MlflowException

from kcolor.checks import InputError
from pipeline.config.passwords import scrub
from pipeline.study.ledger import Ledger
from pipeline.tracking.courier import Courier
from pipeline.tracking.delivery import find_run
from pipeline.tracking.versions import version_tags


def open_parent_run(ledger: Ledger, courier: Courier) -> str:
    """Find or create the parent run, and mark it as running."""
    definition, mlflow = ledger.definition, courier.mlflow
    tags = {"kcolor.key": ledger.key, "kcolor.role": "study", "kcolor.study": definition.name} | version_tags()
    try:
        with ledger.locked():
            run_id = find_run(mlflow, courier.experiment_id, ledger.key)
            if run_id is None:
                name = f"n={definition.n} study {definition.name}"
                run_id = str(mlflow.create_run(courier.experiment_id, tags=tags, run_name=name).info.run_id)
        mlflow.update_run(run_id, "RUNNING")
    except MlflowException as error:
        raise InputError(f"cannot start a run in MLflow: {scrub(error)[:300]}") from error
    return run_id
