"""Copies an outbox entry into MLflow. Doing so twice, late or only halfway does no harm."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

from kcolor.search.loggable import usable_name

from ...store.outbox import Ending, Entry, Header, Sent
from .. import names
from ..colors import legend_tag
from ..description import description_tags
from .connection import engine_of
from .direct import EndedRun, count_tagged, insert_run
from .failures import is_forbidden
from .runs import find_runs, log_new_params, run_or_none, time_in


def deliver(mlflow: MlflowClient, entry: Entry, experiment: str) -> bool:
    """Send what is new of a run, and say whether it has ended and is delivered in full."""
    header, ending = entry.header(), entry.ending()
    if not (ending and _insert(mlflow, entry, header, ending, experiment)):
        _send(mlflow, entry, header, ending, experiment)
    if ending and ending.status == "FINISHED" and names.IDENTITY in header.tags:
        _keep_last_attempt(mlflow, experiment, header.tags[names.IDENTITY])
    return ending is not None


def deliver_to_parent(mlflow: MlflowClient, entry: Entry) -> bool:
    """Send an entry for a parent run once it has ended, and say whether it has.

    What the parent has from a later time stays. If it is erased, its next command makes all of this anew.
    """
    header, ending = entry.header(), entry.ending()
    if ending is None:
        return False
    if (parent := run_or_none(mlflow, str(header.run_id))) is None:
        return True
    log_new_params(mlflow, parent, header.params)
    if ending.tags:
        _deliver_page(mlflow, entry, ending, parent)
        return True
    _log(mlflow, parent.info.run_id, tags=_last_tags(entry, ending))
    _update_children(mlflow, parent, ending)
    # Several commands may share a parent run, and the one that stops early must not undo another's finish.
    if ending.status == "FINISHED" or (ending.status and parent.info.status == "RUNNING"):
        mlflow.set_terminated(parent.info.run_id, ending.status, ending.time)
    return True


def mark_as_cut_short(mlflow: MlflowClient, entry: Entry) -> None:
    """Mark a run that MLflow took only in part as FAILED. A later delivery gives it its status."""
    if run_id := entry.read("run_id"):
        with suppress(MlflowException):  # whatever refused the run may refuse this too
            mlflow.set_terminated(run_id, "FAILED")


def _insert(mlflow: MlflowClient, entry: Entry, header: Header, ending: Ending, experiment: str) -> bool:
    """Write a whole run to MLflow's tables if they are at hand and have nothing of it, and say whether that is done."""
    engine = engine_of(mlflow)
    if engine is None or entry.attempted.exists() or entry.has("run_id") or ending.status is None:
        return False
    run = EndedRun(
        id=entry.folder.name.partition("-")[2],
        name=names.usable_run_name(header.name),
        status=ending.status,
        began=header.began,
        ended=ending.time,
        params=_usable(header.params),
        tags=_first_tags(entry, header) | _last_tags(entry, ending),
        metrics=_points(entry, ending, 0)[0],
        files=entry.files(),
    )
    return insert_run(engine, experiment, run)


def _send(mlflow: MlflowClient, entry: Entry, header: Header, ending: Ending | None, experiment: str) -> None:
    run_id = _earlier_run(mlflow, entry, experiment)
    sent = entry.sent() if run_id else Sent()
    metrics, offset = _points(entry, ending, sent.bytes)
    tags = _last_tags(entry, ending) if ending else {}
    if run_id is None:
        entry.begin_attempt()
        name = names.usable_run_name(header.name)
        run_id = str(mlflow.create_run(experiment, header.began, _first_tags(entry, header) | tags, name).info.run_id)
        entry.write("run_id", run_id)
        tags = {}
    _log(mlflow, run_id, metrics, {} if entry.has("sent") else _usable(header.params), tags)
    # At the end all files go again, since one may have changed twice within a tick of the clock.
    changed_at = _send_artifacts(mlflow, run_id, entry, {} if ending else sent.artifacts)
    if ending is None:
        entry.note_sent(Sent(offset, changed_at))
    elif ending.status:
        mlflow.set_terminated(run_id, ending.status, ending.time)


def _earlier_run(mlflow: MlflowClient, entry: Entry, experiment: str) -> str | None:
    """The id of the run that holds part of this entry, unless it has been erased since."""
    if run_id := entry.read("run_id"):
        return run_id if run_or_none(mlflow, run_id) else None
    if entry.attempted.exists():  # an uploader died between creating the run and noting its id
        for run in find_runs(mlflow, [experiment], {names.KEY: entry.folder.name}):
            entry.write("run_id", run.info.run_id)
            return str(run.info.run_id)
    return None


def _points(entry: Entry, ending: Ending | None, offset: int) -> tuple[list[Metric], int]:
    """The points past so many bytes of the entry's file, and the next offset."""
    points, offset = entry.points_after(offset)
    if ending and ending.last:
        step, totals = ending.last
        points += [(key, value, ending.time, step) for key, value in totals.items()]
    usable = {key: usable_name(key) for key in {point[0] for point in points}}
    return [Metric(usable[key], value, time, step) for key, value, time, step in points], offset


def _first_tags(entry: Entry, header: Header) -> dict[str, str]:
    return _usable({**header.tags, **legend_tag(header.tags), names.KEY: entry.folder.name})


def _last_tags(entry: Entry, ending: Ending) -> dict[str, str]:
    error = entry.read("error")
    return _usable(ending.tags) | ({names.ERROR: error} if error else {})


def _usable(values: Mapping[str, str]) -> dict[str, str]:
    return {usable_name(key): value for key, value in values.items()}


def _log(
    mlflow: MlflowClient,
    run_id: str,
    metrics: Sequence[Metric] = (),
    params: Mapping[str, str] | None = None,
    tags: Mapping[str, str] | None = None,
) -> None:
    if metrics or params or tags:
        logged_params = [Param(*each) for each in (params or {}).items()]
        mlflow.log_batch(run_id, metrics, logged_params, [RunTag(*each) for each in (tags or {}).items()], True)


def _send_artifacts(mlflow: MlflowClient, run_id: str, entry: Entry, sent: Mapping[str, int]) -> dict[str, int]:
    """Send the files that have changed since `sent`, and return when each was last changed."""
    changed_at = {}
    for name, path in entry.files().items():
        changed_at[name] = path.stat().st_mtime_ns
        if sent.get(name) != changed_at[name]:
            mlflow.log_artifact(run_id, str(path), name.rpartition("/")[0] or None)
    return changed_at


def _keep_last_attempt(mlflow: MlflowClient, experiment: str, identity: str) -> None:
    """Delete all but the last finished attempt at a run. One that was killed before it was recorded is run again."""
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


def _deliver_page(mlflow: MlflowClient, entry: Entry, ending: Ending, parent: Run) -> None:
    """Send a page, and with a conclusion its files, marks and status: each unless the parent has a later one."""
    run_id, files = parent.info.run_id, entry.files()
    times = {tag: time_in(parent, tag) for tag in (names.PAGE_TIME, names.FILES_TIME)}
    is_newest_page = ending.time >= times[names.PAGE_TIME]
    is_conclusion = bool(files.keys() - {names.REPORT} or ending.children)
    is_newest_conclusion = is_conclusion and ending.time >= times[names.FILES_TIME]
    tags = {}
    if is_newest_page:
        times[names.PAGE_TIME], tags = ending.time, _usable(ending.tags)
    if is_newest_conclusion:
        times[names.FILES_TIME] = ending.time
    if names.DESCRIPTION in tags:
        tags |= description_tags(tags[names.DESCRIPTION], parent.data.tags)
    tags |= {tag: str(time) for tag, time in times.items()}
    changed = {key: value for key, value in tags.items() if parent.data.tags.get(key) != value}
    _log(mlflow, run_id, _new_points(mlflow, parent, _points(entry, ending, 0)[0], is_newest_page), tags=changed)
    for name, path in files.items():
        if is_newest_page if name == names.REPORT else is_newest_conclusion:
            mlflow.log_artifact(run_id, str(path), name.rpartition("/")[0] or None)
    if is_newest_conclusion:
        _update_children(mlflow, parent, ending)
    if ending.status and is_newest_page:
        mlflow.set_terminated(run_id, ending.status, ending.time)


def _new_points(mlflow: MlflowClient, parent: Run, points: list[Metric], replaces: bool) -> list[Metric]:
    """The points that a parent run lacks, since each command tells it its whole history.

    replaces: whether to keep those too for which it has another value.
    """
    logged = {}
    for key in {each.key for each in points} & parent.data.metrics.keys():
        for point in sorted(mlflow.get_metric_history(parent.info.run_id, key), key=lambda point: point.timestamp):
            logged[key, point.step] = point.value

    def is_new(point: Metric) -> bool:
        if (value := logged.get((point.key, point.step))) is None:
            return True
        return replaces and value != point.value and not (math.isnan(value) and math.isnan(point.value))

    return list(filter(is_new, points))


def _update_children(mlflow: MlflowClient, parent: Run, ending: Ending) -> None:
    """Apply the ending's updates in turn to each child that they concern, and send what has changed in all."""
    if not ending.children:
        return
    shared = set.intersection(*(set(update.where.items()) for update in ending.children))
    where = {**dict(shared), names.PARENT: parent.info.run_id}
    for run in list(find_runs(mlflow, [parent.info.experiment_id], where)):  # all of them, before any changes
        had, tags, metrics = run.data, dict(run.data.tags), dict(run.data.metrics)
        seed = int(had.params.get("seed", -1))
        for update in ending.children:
            if update.where.items() <= tags.items() and (update.seeds is None or seed in update.seeds):
                tags |= {**update.tags, **legend_tag({**tags, **update.tags})}
                metrics |= update.metrics if "score" in metrics else {}  # else it was cut short, and counts for nothing
        points = [Metric(key, value, ending.time, 0) for key, value in metrics.items() - had.metrics.items()]
        _log(mlflow, run.info.run_id, points, tags=dict(tags.items() - had.tags.items()))
