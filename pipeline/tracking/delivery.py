"""Copies an outbox entry into MLflow. Doing so twice, or stopping halfway, does no harm."""

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag

from .outbox import Entry, Header


def deliver(mlflow: MlflowClient, entry: Entry) -> bool:
    """Send what is new, and say whether the run has ended and is delivered in full."""
    header, ending = entry.header, entry.read("ending")
    run_id = header.run_id or entry.read("run_id") or _create_run(mlflow, entry, header)
    rows, offset = entry.new_metrics()
    metrics = [Metric(key, value, time, step) for time, step, values in rows for key, value in values.items()]
    params = [] if entry.delivered_params else [Param(key, value) for key, value in header.params.items()]
    tags = [RunTag(key, value) for key, value in ending["tags"].items()] if ending else []
    if metrics or params or tags:
        mlflow.log_batch(run_id, metrics, params, tags, synchronous=True)
    entry.delivered_params, entry.delivered_bytes = True, offset
    for artifact in sorted(entry.artifacts.glob("[!.]*")):
        changed = artifact.stat().st_mtime_ns
        if ending or entry.delivered_artifacts.get(artifact.name) != changed:
            mlflow.log_artifact(run_id, str(artifact))
            entry.delivered_artifacts[artifact.name] = changed
    if ending:
        # Several sweeps may share a parent run, and the one that stops early must not undo another's finish.
        shared = header.run_id and ending["status"] != "FINISHED"
        if not shared or mlflow.get_run(run_id).info.status == "RUNNING":
            mlflow.set_terminated(run_id, ending["status"], ending["time"])
    return bool(ending)


def find_run(mlflow: MlflowClient, experiment_id: str, key: str) -> str | None:
    """The run that was created under this key, which is of our own making and so safe in a query."""
    found = mlflow.search_runs([experiment_id], f"tags.`kcolor.key` = '{key}'", max_results=1)
    return found[0].info.run_id if found else None


def _create_run(mlflow: MlflowClient, entry: Entry, header: Header) -> str:
    key, attempted = entry.folder.name, entry.folder / "attempted"
    run_id = find_run(mlflow, header.experiment_id, key) if attempted.exists() else None
    if run_id is None:
        attempted.touch()
        tags = {**header.tags, "kcolor.key": key}
        run_id = str(mlflow.create_run(header.experiment_id, header.began, tags, header.name).info.run_id)
    entry.write("run_id", run_id)
    return run_id
