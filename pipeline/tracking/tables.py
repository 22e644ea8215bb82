"""Runs and curves as DataFrames, read from MLflow's tables. Its client would take a query for each curve."""

import json
from collections.abc import Mapping
from contextlib import suppress

import pandas as pd
from sqlalchemy import text

from ..store.database import Database

_TAGS = {
    "kcolor.role": "role",
    "kcolor.study": "study",
    "kcolor.trial": "trial",
    "kcolor.arm": "arm",
    "kcolor.stopped_by": "stopped_by",
    "mlflow.parentRunId": "parent_run_id",
}
_SEARCHES = (
    "SELECT run_uuid FROM runs JOIN tags USING (run_uuid) "
    "WHERE lifecycle_stage = 'active' AND key = 'kcolor.role' AND value NOT IN ('study', 'comparison')"
)
_OF_STUDY = " AND run_uuid IN (SELECT run_uuid FROM tags WHERE key = 'kcolor.study' AND value = :study)"
_TOTALS = "score", "seconds", "found_at_steps", "found_at_seconds", "trial_mean_score"
_FIRST_COLUMNS = "name", "status", "role", "study", "trial", "arm", "n", "seed", "solver", "k", "score"


def runs_frame(database: Database, study: str | None) -> pd.DataFrame:
    """A row for each search, with its params and the last value of each metric."""
    chosen = f"WHERE {_chosen(study)}"
    values = {"study": study}
    runs = _query(database, f"SELECT run_uuid, name, status FROM runs {chosen} ORDER BY start_time", values)
    rows = {run_id: {"name": name, "status": status} for run_id, name, status in runs}
    for run_id, key, value in _query(database, f"SELECT run_uuid, key, value FROM tags {chosen}", values):
        if key in _TAGS and run_id in rows:
            rows[run_id][_TAGS[key]] = int(value) if key == "kcolor.trial" else value
    for run_id, key, value in _query(database, f"SELECT run_uuid, key, value FROM params {chosen}", values):
        rows.get(run_id, {})["k_asked" if key == "k" else key] = _typed(value)
    for run_id, key, value in _query(database, f"SELECT run_uuid, key, value FROM latest_metrics {chosen}", values):
        rows.get(run_id, {}).update({"k": int(value), key: value} if key == "k_verified" else {key: value})
    frame = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="run_id", dtype=str))
    return frame.reindex(columns=list(dict.fromkeys([*_FIRST_COLUMNS, *frame.columns]))).reset_index()


def curves_frame(database: Database, study: str | None, metric: str | None) -> pd.DataFrame:
    """A row for each point of each curve of each search."""
    runs = runs_frame(database, study)[["run_id", "status", "role", "study", "trial", "arm", "n", "seed"]]
    keys = "key = :metric" if metric else f"key NOT IN {_TOTALS}"
    query = f"SELECT run_uuid, key, step, value FROM metrics WHERE {keys} AND {_chosen(study)}"
    rows = _query(database, query, {"study": study, "metric": metric})
    points = pd.DataFrame.from_records(rows, columns=["run_id", "metric", "step", "value"])
    points = points.astype(
        {"run_id": pd.CategoricalDtype(runs.run_id), "metric": "category", "step": int, "value": float}
    )
    points = points.dropna(subset="run_id").sort_values(["run_id", "metric", "step"], ignore_index=True)
    about = runs.drop(columns="run_id").astype(dict.fromkeys(("status", "role", "study", "arm"), "category"))
    return points.join(about.take(points.run_id.cat.codes).reset_index(drop=True))


def _chosen(study: str | None) -> str:
    return f"run_uuid IN ({_SEARCHES}{_OF_STUDY * bool(study)})"


def _query(database: Database, query: str, values: Mapping[str, object]) -> list[tuple]:
    if not database.check():
        return []
    with database.errors(), database.engine.connect() as connection:
        return list(connection.execute(text(query), values).cursor.fetchall())  # the driver's tuples are the quickest


def _typed(param: str) -> object:
    with suppress(ValueError, RecursionError):
        return json.loads(param) if param[:1] not in '"[{' else param
    return param
