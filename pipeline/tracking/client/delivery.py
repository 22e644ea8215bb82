"""Copies an outbox entry into MLflow. Doing so twice, or stopping halfway, does no harm."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag, ViewType

from ...config.values import digest
from ...store.outbox import ChildUpdate, DamagedEntry, Ending, Entry, Header
from .connection import count_tagged, engine_of, insert_points

DESCRIPTION = "mlflow.note.content"
IDENTITY = "kcolor.identity"

_LINE_LIST = re.compile(r"(?m)^\[kcolor\]: # \(([0-9a-f ]*)\)$")  # Markdown shows nothing for this line
_FIRST_RELEASES_TEXT = re.compile(
    r"Best k = \d+\. Tuned against default on fresh seeds, (?:.*?p=[\d.e+-]*\d|no gain: the baseline won|not compared"
    r" on fresh seeds)\."
)


def deliver(mlflow: MlflowClient, entry: Entry, experiment: str) -> bool:
    """Send what is new, and say whether the entry has ended and is delivered in full."""
    header, ending = entry.header(), entry.ending()
    sent = {"bytes": 0, "artifacts": {}}
    with suppress(DamagedEntry):  # then all is sent again
        sent = entry.read("sent") or sent
    points, offset = entry.points_after(sent["bytes"])  # type: ignore[arg-type]
    metrics, tags = [Metric(*point) for point in points], dict(ending.tags if ending else {})
    run_id = header.run_id or entry.read("run_id")
    if run_id is None:
        run_id, tags = _create_run(mlflow, entry, header, experiment, tags)
    if ending and ending.last:
        metrics += [Metric(key, value, ending.time, ending.last[0]) for key, value in ending.last[1].items()]
    if header.run_id:
        metrics = _not_yet_logged(mlflow, run_id, metrics)
    if DESCRIPTION in tags:
        tags[DESCRIPTION] = merged_description(tags[DESCRIPTION], mlflow.get_run(run_id).data.tags.get(DESCRIPTION, ""))
    params = [] if entry.has("sent") else [Param(key, value) for key, value in header.params.items()]
    if metrics or params or tags:
        _log(mlflow, run_id, metrics, params, tags)
    files = {str(path.relative_to(entry.artifacts)): path for path in entry.artifacts.rglob("[!.]*") if path.is_file()}
    changed = {name: path.stat().st_mtime_ns for name, path in files.items()}
    for name, path in files.items():
        if ending or sent["artifacts"].get(name) != changed[name]:  # type: ignore[attr-defined]
            mlflow.log_artifact(run_id, str(path), name.rpartition("/")[0] or None)
    if ending:
        _end(mlflow, header, ending, run_id, experiment)
    else:
        entry.write("sent", {"bytes": offset, "artifacts": changed}, durable=False)
    return ending is not None


def find_runs(
    mlflow: MlflowClient, experiments: list[str], tags: Mapping[str, str], view: int = ViewType.ACTIVE_ONLY
) -> Iterator[Run]:
    """The runs that have these tags, whose values are of our own making and so safe in a query."""
    query, token = " and ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items()), None
    while True:
        page = mlflow.search_runs(experiments, query, view, 500, ["attributes.start_time"], token)
        yield from page
        if not (token := page.token):
            return


def find_run(mlflow: MlflowClient, experiment: str, key: str) -> str | None:
    """The run that was created under this key."""
    return next((run.info.run_id for run in find_runs(mlflow, [experiment], {"kcolor.key": key})), None)


def merged_description(ours: str, current: str) -> str:
    """Our new text, followed by every line of the current description that we did not write."""
    listed = _LINE_LIST.search(current)
    known = set(listed[1].split()) if listed else set()
    lines = _FIRST_RELEASES_TEXT.sub("", _LINE_LIST.sub("", current)).splitlines()
    theirs = re.sub(r"\n{3,}", "\n\n", "\n".join(line for line in lines if digest(line.strip()) not in known)).strip()
    names = " ".join(digest(line.strip()) for line in ours.splitlines() if line.strip())
    merged = f"{ours}\n\n[kcolor]: # ({names})\n\n{theirs}".strip()
    return merged if len(merged) <= 8000 else current  # MLflow's limit


def _create_run(
    mlflow: MlflowClient, entry: Entry, header: Header, experiment: str, last_tags: dict[str, str]
) -> tuple[str, dict[str, str]]:
    """The run's id, and those of its last tags that it does not have yet."""
    key, attempted = entry.folder.name, entry.folder / "attempted"
    run_id = find_run(mlflow, experiment, key) if attempted.exists() else None
    if run_id is None:
        attempted.touch()
        tags, last_tags = {**header.tags, **last_tags, "kcolor.key": key}, {}
        run_id = str(mlflow.create_run(experiment, header.began, tags, header.name).info.run_id)
    entry.write("run_id", run_id)
    return run_id, last_tags


def _log(mlflow: MlflowClient, run_id: str, metrics: list[Metric], params: list[Param], tags: dict[str, str]) -> None:
    """The last point of each curve goes through MLflow, which checks it and notes it as the latest."""
    engine, earlier = engine_of(mlflow), []
    if engine:
        last = {each.key: each for each in sorted(metrics, key=lambda each: (each.step, each.timestamp, each.value))}
        earlier = [each for each in metrics if each is not last[each.key] and math.isfinite(each.value)]
        metrics = [each for each in metrics if each is last[each.key] or not math.isfinite(each.value)]
    mlflow.log_batch(run_id, metrics, params, [RunTag(*tag) for tag in tags.items()], synchronous=True)
    if engine and earlier:
        insert_points(engine, run_id, earlier)


def _not_yet_logged(mlflow: MlflowClient, run_id: str, metrics: list[Metric]) -> list[Metric]:
    """A parent run is told its whole history by each command, and keeps each point once."""

    def value(metric: Metric) -> float | None:
        return None if math.isnan(metric.value) else metric.value

    history = [point for key in {each.key for each in metrics} for point in mlflow.get_metric_history(run_id, key)]
    latest = {(point.key, point.step): value(point) for point in sorted(history, key=lambda point: point.timestamp)}
    return [each for each in metrics if latest.get((each.key, each.step), "none") != value(each)]


def _end(mlflow: MlflowClient, header: Header, ending: Ending, run_id: str, experiment: str) -> None:
    for update in ending.children:
        _update_children(mlflow, experiment, run_id, update, ending.time)
    # Several sweeps may share a parent run, and the one that stops early must not undo another's finish.
    shared = header.run_id and ending.status != "FINISHED"
    if ending.status and (not shared or mlflow.get_run(run_id).info.status == "RUNNING"):
        mlflow.set_terminated(run_id, ending.status, ending.time)
    if ending.status == "FINISHED" and IDENTITY in header.tags:
        _keep_last_attempt(mlflow, experiment, header.tags[IDENTITY])


def _keep_last_attempt(mlflow: MlflowClient, experiment: str, identity: str) -> None:
    """A run that finished, but was killed before its study had recorded it, is run again. The study has the last."""
    if (engine := engine_of(mlflow)) and count_tagged(engine, IDENTITY, identity) < 2:
        return
    attempts = [run for run in find_runs(mlflow, [experiment], {IDENTITY: identity}) if "score" in run.data.metrics]
    for run in attempts[:-1]:
        mlflow.delete_run(run.info.run_id)


def _update_children(mlflow: MlflowClient, experiment: str, parent: str, update: ChildUpdate, time: int) -> None:
    for run in list(find_runs(mlflow, [experiment], {**update.where, "mlflow.parentRunId": parent})):
        if update.seeds is None or int(run.data.params.get("seed", -1)) in update.seeds:
            had = run.data.metrics
            new = {key: value for key, value in update.metrics.items() if "score" in had and had.get(key) != value}
            tags = [RunTag(key, value) for key, value in update.tags.items() if run.data.tags.get(key) != value]
            if new or tags:
                metrics = [Metric(key, value, time, 0) for key, value in new.items()]
                mlflow.log_batch(run.info.run_id, metrics, [], tags, synchronous=True)
