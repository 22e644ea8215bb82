"""A run that has ended, written straight to MLflow's tables in one transaction.

Through MLflow's client a short run costs several times the CPU time, about a tenth of its search. A test holds the
rows that are written here against those that the client writes.
"""

import math
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mlflow.entities import Metric
from sqlalchemy import Connection, Engine, TextClause, text

from .. import names
from .connection import local_path

_LOCATION = text("SELECT artifact_location FROM experiments WHERE experiment_id = :id AND lifecycle_stage = 'active'")
_RUN = text(
    "INSERT INTO runs (run_uuid, name, source_type, source_name, entry_point_name, user_id, status, start_time, "
    "end_time, source_version, lifecycle_stage, artifact_uri, experiment_id) "
    "VALUES (:run, :name, 'UNKNOWN', '', '', 'unknown', :status, :began, :ended, '', 'active', :uri, :experiment)"
)
_PARAMS, _TAGS = (
    text(f"INSERT INTO {table} (run_uuid, key, value) VALUES (:run, :key, :value)") for table in ("params", "tags")
)
_HISTORY, _LATEST = (
    text(
        f"INSERT INTO {table} (run_uuid, key, value, timestamp, step, is_nan) "
        "VALUES (:run, :key, :value, :time, :step, FALSE)"
    )
    for table in ("metrics", "latest_metrics")
)


@dataclass(frozen=True, kw_only=True)
class EndedRun:
    """All of a run, under names that MLflow takes. Times are in milliseconds, and files by their relative paths."""

    id: str
    name: str
    status: str
    began: int
    ended: int
    params: Mapping[str, str]
    tags: Mapping[str, str]
    metrics: Sequence[Metric]
    files: Mapping[str, Path]


def insert_run(engine: Engine, experiment: str, run: EndedRun) -> bool:
    """Add the run unless it is there already. False if it needs MLflow's client, and then nothing is written."""
    with engine.connect() as connection:
        if connection.scalar(text("SELECT 1 FROM runs WHERE run_uuid = :run"), {"run": run.id}):
            return True
        location = connection.scalar(_LOCATION, {"id": int(experiment)}) or ""
        if not (location.startswith("file:") and _is_plain(run)):
            return False
        uri = f"{location.rstrip('/')}/{run.id}/artifacts"
        for name, file in run.files.items():
            target = local_path(uri) / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
        about = {"run": run.id, "name": run.name, "status": run.status, "began": run.began, "ended": run.ended}
        connection.execute(_RUN, about | {"uri": uri, "experiment": int(experiment)})
        _insert_values(connection, run)
        connection.commit()
    return True


def count_tagged(engine: Engine, key: str, value: str) -> int:
    """How many runs have this tag, which is far quicker to count than to search for."""
    with engine.connect() as connection:
        query = text("SELECT count(*) FROM tags WHERE key = :key AND value = :value")
        return int(connection.execute(query, {"key": key, "value": value}).scalar_one())


def _is_plain(run: EndedRun) -> bool:
    """Whether MLflow would store it unchanged. It cuts long values, and has its own way with those not finite."""
    values = [*run.params.values(), *run.tags.values()]
    is_text = all(isinstance(value, str) and len(value) <= names.MAX_PARAM for value in values)
    return bool(run.name) and is_text and all(math.isfinite(point.value) for point in run.metrics)


def _insert_values(connection: Connection, run: EndedRun) -> None:
    points = sorted({(each.key, each.step, each.timestamp, each.value) for each in run.metrics})
    history = [{"run": run.id, "key": key, "step": step, "time": at, "value": value} for key, step, at, value in points]
    tags = {**run.tags, "mlflow.runName": run.name}
    rows: dict[TextClause, list[dict]] = {
        _HISTORY: history,
        _LATEST: list({row["key"]: row for row in history}.values()),
        _PARAMS: [{"run": run.id, "key": key, "value": value} for key, value in run.params.items()],
        _TAGS: [{"run": run.id, "key": key, "value": value} for key, value in tags.items()],
    }
    for statement, values in rows.items():
        if values:
            connection.execute(statement, values)
