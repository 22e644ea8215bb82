"""Copies an outbox entry into MLflow. Doing so twice, or stopping halfway, does no harm."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag
from mlflow.exceptions import MlflowException

from kcolor.search.loggable import usable_name

from ...store.outbox import ChildUpdate, Ending, Entry, Header, Sent
from .. import names
from ..description import merged_description
from ..legend import legend_tag
from ..limits import usable_run_name
from .connection import count_tagged, engine_of, insert_points
from .failures import is_forbidden
from .queries import find_runs, run_with_key

_ERROR_TAG = "kcolor.error"


def deliver(mlflow: MlflowClient, entry: Entry, experiment: str) -> bool:
    """Send what is new, and say whether the entry has ended and is delivered in full."""
    header, ending, sent = entry.header(), entry.ending(), entry.sent()
    points, offset = entry.points_after(sent.bytes)
    if ending and ending.last:
        step, totals = ending.last
        points += [(key, value, ending.time, step) for key, value in totals.items()]
    metrics = [Metric(usable_name(key), value, time, step) for key, value, time, step in points]
    tags = _last_tags(entry, ending)
    run_id = header.run_id or entry.read("run_id") or _run_of_earlier_attempt(mlflow, entry, experiment)
    if run_id is None:
        run_id = _create_run(mlflow, entry, header, experiment, tags)
        tags = {}
    if header.run_id:
        metrics = _not_yet_logged(mlflow, run_id, metrics)
        tags = _with_users_text(mlflow, run_id, tags)
    params = {} if entry.has("sent") else header.params
    _log(mlflow, run_id, metrics, params, tags)
    # At the end all files go again, since one may have changed twice within a tick of the clock.
    changed_at = _send_artifacts(mlflow, run_id, entry.artifacts, {} if ending else sent.artifacts)
    if ending is None:
        entry.note_sent(Sent(offset, changed_at))
        return False
    _end(mlflow, header, ending, run_id, experiment)
    return True


def mark_as_cut_short(mlflow: MlflowClient, entry: Entry) -> None:
    """A run that MLflow took only in part must not look as if it still ran. A later delivery gives it its status."""
    if run_id := entry.read("run_id"):
        with suppress(MlflowException):  # whatever refused the run may refuse this too
            mlflow.set_terminated(run_id, "FAILED")


def _last_tags(entry: Entry, ending: Ending | None) -> dict[str, str]:
    if ending is None:
        return {}
    tags = dict(ending.tags)
    if error := entry.read("error"):
        tags[_ERROR_TAG] = error
    return tags


def _run_of_earlier_attempt(mlflow: MlflowClient, entry: Entry, experiment: str) -> str | None:
    """An uploader may have died between creating the run and noting its id."""
    run = run_with_key(mlflow, experiment, entry.folder.name) if entry.attempted.exists() else None
    if run is None:
        return None
    entry.write("run_id", run.info.run_id)
    return str(run.info.run_id)


def _create_run(mlflow: MlflowClient, entry: Entry, header: Header, experiment: str, last: Mapping[str, str]) -> str:
    tags = {**header.tags, **last, **legend_tag(header.tags), names.KEY: entry.folder.name}
    entry.attempted.touch()
    run = mlflow.create_run(experiment, header.began, _usable(tags), usable_run_name(header.name))
    entry.write("run_id", run.info.run_id)
    return str(run.info.run_id)


def _usable(values: Mapping[str, str]) -> dict[str, str]:
    return {usable_name(key): value for key, value in values.items()}


def _with_users_text(mlflow: MlflowClient, run_id: str, tags: dict[str, str]) -> dict[str, str]:
    """The tags, with the user's part of the description after ours; without it if nothing in it is new."""
    if names.DESCRIPTION not in tags:
        return tags
    current = mlflow.get_run(run_id).data.tags.get(names.DESCRIPTION, "")
    merged = tags | {names.DESCRIPTION: merged_description(tags[names.DESCRIPTION], current)}
    if merged[names.DESCRIPTION] == current:
        del merged[names.DESCRIPTION]
    return merged


def _log(
    mlflow: MlflowClient, run_id: str, metrics: list[Metric], params: Mapping[str, str], tags: Mapping[str, str]
) -> None:
    if not (metrics or params or tags):
        return
    engine = engine_of(mlflow)
    checked, direct = _split_points(metrics) if engine else (metrics, [])
    mlflow.log_batch(
        run_id,
        checked,
        [Param(key, value) for key, value in _usable(params).items()],
        [RunTag(key, value) for key, value in _usable(tags).items()],
        synchronous=True,
    )
    if engine and direct:
        insert_points(engine, run_id, direct)


def _split_points(metrics: list[Metric]) -> tuple[list[Metric], list[Metric]]:
    """The points that must go through MLflow, and those that can go straight into its table.

    MLflow notes the last point of each curve as the latest, and has its own way to store one that is not finite.
    """
    in_order = sorted(metrics, key=lambda each: (each.step, each.timestamp, each.value))
    last = {each.key: each for each in in_order}
    checked, direct = [], []
    for each in metrics:
        if each is last[each.key] or not math.isfinite(each.value):
            checked.append(each)
        else:
            direct.append(each)
    return checked, direct


def _not_yet_logged(mlflow: MlflowClient, run_id: str, metrics: list[Metric]) -> list[Metric]:
    """A parent run is told its whole history by each command, and keeps each point once."""
    logged = {}
    for key in {each.key for each in metrics}:
        for point in sorted(mlflow.get_metric_history(run_id, key), key=lambda point: point.timestamp):
            logged[key, point.step] = point.value

    def is_logged(metric: Metric) -> bool:
        value = logged.get((metric.key, metric.step))
        return value is not None and (value == metric.value or (math.isnan(value) and math.isnan(metric.value)))

    return [each for each in metrics if not is_logged(each)]


def _send_artifacts(mlflow: MlflowClient, run_id: str, folder: Path, sent: Mapping[str, int]) -> dict[str, int]:
    """Send the files that have changed since `sent`, and return when each was last changed."""
    changed_at = {}
    for path in folder.rglob("[!.]*"):
        if path.is_file():
            name = str(path.relative_to(folder))
            changed_at[name] = path.stat().st_mtime_ns
            if sent.get(name) != changed_at[name]:
                mlflow.log_artifact(run_id, str(path), name.rpartition("/")[0] or None)
    return changed_at


def _end(mlflow: MlflowClient, header: Header, ending: Ending, run_id: str, experiment: str) -> None:
    for update in ending.children:
        _update_children(mlflow, experiment, run_id, update, ending.time)
    if ending.status is None:
        return
    # Several sweeps may share a parent run, and the one that stops early must not undo another's finish.
    stops_early = header.run_id is not None and ending.status != "FINISHED"
    if not stops_early or mlflow.get_run(run_id).info.status == "RUNNING":
        mlflow.set_terminated(run_id, ending.status, ending.time)
    if ending.status == "FINISHED" and names.IDENTITY in header.tags:
        _keep_last_attempt(mlflow, experiment, header.tags[names.IDENTITY])


def _keep_last_attempt(mlflow: MlflowClient, experiment: str, identity: str) -> None:
    """A run that finished, but was killed before its study had recorded it, is run again. The study has the last."""
    engine = engine_of(mlflow)
    if engine and count_tagged(engine, names.IDENTITY, identity) < 2:
        return
    attempts = find_runs(mlflow, [experiment], {names.IDENTITY: identity})
    finished = [run for run in attempts if "score" in run.data.metrics]
    for run in finished[:-1]:
        try:
            mlflow.delete_run(run.info.run_id)
        except MlflowException as error:
            if not is_forbidden(error):
                raise
            mlflow.set_terminated(run.info.run_id, "KILLED", run.info.end_time)  # which keeps it out of the views


def _update_children(mlflow: MlflowClient, experiment: str, parent: str, update: ChildUpdate, time: int) -> None:
    children = list(find_runs(mlflow, [experiment], {**update.where, names.PARENT: parent}))  # before any changes
    for run in children:
        if update.seeds is not None and int(run.data.params.get("seed", -1)) not in update.seeds:
            continue
        wanted = {**update.tags, **legend_tag({**run.data.tags, **update.tags})}
        tags = [RunTag(key, value) for key, value in wanted.items() if run.data.tags.get(key) != value]
        had = run.data.metrics
        metrics = [Metric(key, value, time, 0) for key, value in update.metrics.items() if had.get(key) != value]
        if "score" not in had:  # it was cut short, and counts for nothing
            metrics = []
        if metrics or tags:
            mlflow.log_batch(run.info.run_id, metrics, [], tags, synchronous=True)
