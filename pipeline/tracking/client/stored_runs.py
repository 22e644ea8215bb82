"""Finding stored runs, and copying them out of MLflow and into it."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, ViewType

from kcolor.model.checks import InputError

from ...config.options import Tracking
from .. import names
from .connection import connect, erase_run
from .failures import as_one_message
from .queries import find_runs

_STATUSES = "FINISHED", "FAILED", "KILLED"


class StoredRuns:
    """The runs at the place that `tracking` names, in all of its experiments."""

    @as_one_message()
    def __init__(self, tracking: Tracking) -> None:
        self.mlflow: MlflowClient = connect(tracking)
        found = self.mlflow.search_experiments(ViewType.ALL, 50_000)
        self._experiments = {each.experiment_id: each.name for each in found}

    def parents(self, key: str, deleted_too: bool = False) -> list[Run]:
        """The parent runs of the study with this key."""
        return self._find({names.KEY: key}, deleted_too)

    def children(self, parent: Run, deleted_too: bool = False) -> list[Run]:
        return self._find({names.PARENT: parent.info.run_id}, deleted_too)

    def experiment_name(self, run: Run) -> str:
        return str(self._experiments[run.info.experiment_id])

    @as_one_message()
    def by_prefix(self, prefix: str) -> Run:
        if not re.fullmatch("[0-9a-f]{4,32}", prefix):
            raise InputError(f"a run's id is 4 to 32 of the characters 0-9 and a-f, got {prefix!r}")
        found = self.mlflow.search_runs(list(self._experiments), f"attributes.run_id LIKE '{prefix}%'", max_results=6)
        if not found:
            raise InputError(f"no run has an id that begins with {prefix}")
        if len(found) > 1:
            raise InputError(f"several runs begin with {prefix}: {', '.join(run.info.run_id for run in found)}")
        return found[0]

    @as_one_message()
    def erase(self, runs: Iterable[Run]) -> None:
        for run in runs:
            erase_run(self.mlflow, run.info.run_id)

    @as_one_message()
    def download(self, run: Run, folder: Path) -> None:
        """Copy the run's artifacts into a new folder."""
        folder.mkdir(parents=True)
        if self.mlflow.list_artifacts(run.info.run_id):
            self.mlflow.download_artifacts(run.info.run_id, "", str(folder))

    @as_one_message()
    def as_plain(self, run: Run) -> dict[str, Any]:
        """All that MLflow's database holds of a run."""
        info, data = run.info, run.data
        points = [point for key in data.metrics for point in self.mlflow.get_metric_history(info.run_id, key)]
        about = {"id": info.run_id, "name": info.run_name, "status": info.status}
        times = {"began": info.start_time, "ended": info.end_time}
        metrics = [[point.key, point.value, point.timestamp, point.step] for point in points]
        return about | times | {"params": data.params, "tags": data.tags, "metrics": metrics}

    @as_one_message()
    def create(self, experiment: str, plain: Mapping[str, Any], tags: Mapping[str, str], artifacts: Path) -> str:
        """A new run from `as_plain`, with some tags replaced. Returns its id."""
        run_id = str(
            self.mlflow.create_run(experiment, plain["began"], {**plain["tags"], **tags}, plain["name"]).info.run_id
        )
        metrics, params = (
            [Metric(*point) for point in plain["metrics"]],
            [Param(*each) for each in plain["params"].items()],
        )
        self.mlflow.log_batch(run_id, metrics, params, synchronous=True)
        if artifacts.is_dir():
            self.mlflow.log_artifacts(run_id, str(artifacts))
        self.mlflow.set_terminated(
            run_id, plain["status"] if plain["status"] in _STATUSES else "KILLED", plain["ended"]
        )
        return run_id

    @as_one_message()
    def _find(self, tags: Mapping[str, str], deleted_too: bool) -> list[Run]:
        if not all(re.fullmatch("[0-9a-f]+", value) for value in tags.values()):  # they go into a query
            return []
        view = ViewType.ALL if deleted_too else ViewType.ACTIVE_ONLY
        return list(find_runs(self.mlflow, list(self._experiments), tags, view))
