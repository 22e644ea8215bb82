"""Finding stored runs, copying them out of MLflow and into it, and erasing them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, ViewType
from mlflow.exceptions import MlflowException

from kcolor.model.checks import InputError

from ...config.options import Tracking
from .. import names
from ..description import merged_description
from ..legend import legend_tag
from ..limits import usable_run_name
from ..run_copy import RunCopy
from ..views import View, tags_of_views
from .checks import check_experiment
from .connection import connect, erase_run, experiment_id
from .failures import as_one_message, is_forbidden
from .queries import find_runs

_ENDED = "FINISHED", "FAILED", "KILLED"


class StoredRuns:
    """The runs at the place that `tracking` names, in all of its experiments."""

    @as_one_message()
    def __init__(self, tracking: Tracking) -> None:
        self._tracking = tracking
        self._mlflow: MlflowClient = connect(tracking)
        found = self._mlflow.search_experiments(ViewType.ALL, 50_000)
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
        found = self._mlflow.search_runs(list(self._experiments), f"attributes.run_id LIKE '{prefix}%'", max_results=6)
        if not found:
            raise InputError(f"no run has an id that begins with {prefix}")
        if len(found) > 1:
            raise InputError(f"several runs begin with {prefix}: {', '.join(run.info.run_id for run in found)}")
        return found[0]

    @as_one_message()
    def download(self, run: Run, folder: Path) -> None:
        """Copy the run's artifacts into a new folder."""
        folder.mkdir(parents=True)
        if self._mlflow.list_artifacts(run.info.run_id):
            self._mlflow.download_artifacts(run.info.run_id, "", str(folder))

    @as_one_message()
    def copy_of(self, run: Run) -> RunCopy:
        info, data = run.info, run.data
        points = [point for key in data.metrics for point in self._mlflow.get_metric_history(info.run_id, key)]
        return RunCopy(
            id=info.run_id,
            name=info.run_name,
            status=info.status,
            began=info.start_time,
            ended=info.end_time,
            params=data.params,
            tags=data.tags,
            metrics=[(point.key, point.value, point.timestamp, point.step) for point in points],
        )

    @as_one_message()
    def open_experiment(self) -> str:
        """The id of `tracking.experiment`, once it is known to take our runs."""
        found = experiment_id(self._mlflow, self._tracking, self._tracking.experiment)
        check_experiment(self._mlflow, self._tracking, found)
        self._experiments[found] = self._tracking.experiment
        return found

    @as_one_message()
    def create(self, experiment: str, copy: RunCopy, replaced_tags: Mapping[str, str], artifacts: Path) -> str:
        """A new run like the copy. Returns its id."""
        name = usable_run_name(copy.name)
        tags = {**copy.tags, **replaced_tags, "mlflow.runName": name}
        run_id = str(self._mlflow.create_run(experiment, copy.began, tags | legend_tag(tags), name).info.run_id)
        metrics = [Metric(*point) for point in copy.metrics]
        params = [Param(key, value) for key, value in copy.params.items()]
        self._mlflow.log_batch(run_id, metrics, params, synchronous=True)
        if artifacts.is_dir():
            self._mlflow.log_artifacts(run_id, str(artifacts))
        self._mlflow.set_terminated(run_id, copy.status if copy.status in _ENDED else "KILLED", copy.ended)
        return run_id

    @as_one_message()
    def describe(self, parent_run: str, description: str, views: Sequence[View]) -> None:
        """Replace our part of a parent run's description, and save the views that it links to."""
        run = self._mlflow.get_run(parent_run)
        for view in views:
            for key, value in view.tag().items():
                self._mlflow.set_experiment_tag(run.info.experiment_id, key, value)
        merged = merged_description(description, run.data.tags.get(names.DESCRIPTION, ""))
        self._mlflow.set_tag(parent_run, names.DESCRIPTION, merged)

    @as_one_message()
    def check_can_erase(self, parent: Run) -> None:
        """This changes nothing. A server asks for one right to delete a run, and to restore one that is not deleted."""
        self._mlflow.list_artifacts(parent.info.run_id)  # their store may need a package that is missing
        if not self._tracking.is_server:
            return
        as_it_is = self._mlflow.restore_run if parent.info.lifecycle_stage == "active" else self._mlflow.delete_run
        try:
            as_it_is(parent.info.run_id)
        except MlflowException as error:
            if not is_forbidden(error):
                raise
            raise InputError(
                f"the server does not let you delete runs of the MLflow experiment {self.experiment_name(parent)!r} "
                "(403); ask its owner for the right to manage it"
            ) from error

    @as_one_message()
    def erase(self, runs: Iterable[Run]) -> None:
        for run in runs:
            erase_run(self._mlflow, run.info.run_id)

    @as_one_message()
    def erase_views(self, parent: Run) -> None:
        experiment = self._mlflow.get_experiment(parent.info.experiment_id)
        if experiment.lifecycle_stage == "active":  # MLflow lets nobody change a deleted one
            for key in experiment.tags.keys() & tags_of_views(parent.info.run_id):
                self._mlflow.delete_experiment_tag(experiment.experiment_id, key)

    @as_one_message()
    def _find(self, tags: Mapping[str, str], deleted_too: bool) -> list[Run]:
        if not all(re.fullmatch("[0-9a-f]+", value) for value in tags.values()):  # they go into a query
            return []
        view = ViewType.ALL if deleted_too else ViewType.ACTIVE_ONLY
        return list(find_runs(self._mlflow, list(self._experiments), tags, view))
