"""Runs and curves as DataFrames, read from MLflow's tables. Its client would take a query for each curve."""

import json
import sys
from contextlib import suppress
from math import inf, nan

import pandas as pd
from sqlalchemy import text

from kcolor.search.loggable import usable_name

from ..store.database import Database
from . import names

_COLUMN_OF_TAG = {
    names.ROLE: "role",
    names.STUDY: "study",
    names.TRIAL: "trial",
    names.ARM: "arm",
    names.STOPPED_BY: "stopped_by",
    names.PARENT: "parent_run_id",
}
_SEARCHES = (
    "SELECT run_uuid FROM runs JOIN tags USING (run_uuid) "
    f"WHERE lifecycle_stage = 'active' AND key = '{names.ROLE}' AND value NOT IN ('study', 'comparison')"
)
_RUNS_OF_STUDY = f"SELECT run_uuid FROM tags WHERE key = '{names.STUDY}' AND value = :study"
_TOTALS = "score", "seconds", "found_at_steps", "found_at_seconds", "trial_mean_score", "evaluations"
_FIRST_COLUMNS = "name", "status", "role", "study", "trial", "arm", "n", "seed", "solver", "k", "score"

# MLflow stores NaN as 0 with a flag, and an infinity as the largest float.
_VALUE = "CASE WHEN is_nan THEN NULL ELSE value END"
_MEANINGS = {None: nan, sys.float_info.max: inf, -sys.float_info.max: -inf}


def runs_frame(database: Database, study: str | None) -> pd.DataFrame:
    """A row for each search, with its params and the last value of each metric."""

    def select(columns: str, table: str, order: str = "") -> list[tuple]:
        return _query(database, f"SELECT run_uuid, {columns} FROM {table} WHERE {_chosen(study)} {order}", study=study)

    runs = select("name, status", "runs", "ORDER BY start_time")
    rows = {run_id: {"name": name, "status": status} for run_id, name, status in runs}
    cells = [
        (run_id, _COLUMN_OF_TAG[key], int(value) if key == names.TRIAL else value)
        for run_id, key, value in select("key, value", "tags")
        if key in _COLUMN_OF_TAG
    ]
    for run_id, key, value in select("key, value", "params"):
        cells.append((run_id, "k_asked" if key == "k" else key, _typed(value)))
    for run_id, key, value in select(f"key, {_VALUE}", "latest_metrics"):
        if key == "k_verified":
            cells.append((run_id, "k", int(value)))
        cells.append((run_id, key, _MEANINGS.get(value, value)))
    for run_id, column, value in cells:
        if run_id in rows:  # else it arrived between two queries
            rows[run_id][column] = value
    frame = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="run_id", dtype=str))
    further = [column for column in frame.columns if column not in _FIRST_COLUMNS]
    return frame.reindex(columns=[*_FIRST_COLUMNS, *further]).reset_index()


def curves_frame(database: Database, study: str | None, metric: str | None) -> pd.DataFrame:
    """A row for each point of each curve of each search."""
    runs = runs_frame(database, study)[["run_id", "status", "role", "study", "trial", "arm", "n", "seed"]]
    keys = "key = :metric" if metric else f"key NOT IN {_TOTALS}"
    query = f"SELECT run_uuid, key, step, {_VALUE} FROM metrics WHERE {keys} AND {_chosen(study)}"
    rows = _query(database, query, study=study, metric=metric and usable_name(metric))
    points = pd.DataFrame.from_records(rows, columns=["run_id", "metric", "step", "value"])
    points = points.astype(
        {"run_id": pd.CategoricalDtype(runs.run_id), "metric": "category", "step": int, "value": float}
    )
    points["value"] = points.value.mask(points.value.abs() == sys.float_info.max, points.value * inf)
    points = points.dropna(subset="run_id").sort_values(["run_id", "metric", "step"], ignore_index=True)
    about = runs.drop(columns="run_id").astype(dict.fromkeys(("status", "role", "study", "arm"), "category"))
    return points.join(about.take(points.run_id.cat.codes).reset_index(drop=True))


def _chosen(study: str | None) -> str:
    if study:
        return f"run_uuid IN ({_SEARCHES} AND run_uuid IN ({_RUNS_OF_STUDY}))"
    return f"run_uuid IN ({_SEARCHES})"


def _query(database: Database, query: str, **values: object) -> list[tuple]:
    if not database.check():
        return []
    with database.errors(), database.engine.connect() as connection:
        return list(connection.execute(text(query), values).cursor.fetchall())  # the driver's tuples are the quickest


def _typed(param: str) -> object:
    """A number, a truth value or null as such; all else as text."""
    if not param.startswith(('"', "[", "{")):
        with suppress(ValueError):
            return json.loads(param)
    return param
