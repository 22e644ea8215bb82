"""Finding stored runs, copying them out of MLflow and into it, and erasing them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunTag, ViewType
from mlflow.exceptions import MlflowException

from kcolor.model.checks import InputError
from kcolor.search.loggable import usable_name

from ...config.options import Tracking
from ...store.folder import Store
from ...store.outbox import now_ms
from ...store.snapshot import Listing
from .. import names
from ..colors import legend_tag
from ..description import description_tags
from ..publishing import Page, ParentRun
from ..run_copy import RunCopy
from ..views import tags_of_views
from .connection import check_experiment, connect, erase_run, experiment_id
from .failures import as_one_message, is_forbidden
from .runs import Parents, destination_file, is_active, note_destination, save_views

_ENDED = "FINISHED", "FAILED", "KILLED"


def require_runs(tracking: Tracking) -> None:
    """Refuse a store's own MLflow if no command has ever used it."""
    store = Store(tracking.dir)
    if tracking.uri is None and not store.mlflow_db.exists():
        raise InputError(f"{store.folder} has no MLflow database; give the tracking.uri that its runs went to")


class StoredRuns:
    """The runs at the place that `tracking` names, in all of its experiments."""

    @as_one_message()
    def __init__(self, tracking: Tracking) -> None:
        self._tracking = tracking
        self._mlflow: MlflowClient = connect(tracking)
        found = self._mlflow.search_experiments(ViewType.ALL, 50_000)
        self._experiments = {each.experiment_id: each.name for each in found}
        self._deleted_experiments = {each.name for each in found if each.lifecycle_stage != "active"}
        self._parents = Parents(self._mlflow, tracking, list(self._experiments))

    @as_one_message()
    def parents(self, listing: Listing) -> list[Run]:
        """The parent runs of an experiment at one n, deleted ones too, oldest first."""
        return self._parents.with_key(listing.key)

    @as_one_message()
    def children(self, listing: Listing) -> list[Run]:
        """The other runs of an experiment at one n, deleted ones too, even if their parent is erased."""
        return self._parents.children(listing.key, listing.name, listing.n)

    def homes(self, listings: Iterable[Listing]) -> list[str]:
        """The names of the MLflow experiments that hold any of these runs, and are not deleted.

        If there are no runs since they went to another `tracking.uri`, this one is refused.
        """
        homes: list[str] = []
        for listing in listings:
            runs = self.parents(listing) or self.children(listing)
            if not runs:
                self._check_destination(listing)
            homes += map(self.experiment_name, reversed(runs))
        return [name for name in dict.fromkeys(homes) if name not in self._deleted_experiments]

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
        """Create a run like the copy, and return its id."""
        if names.KEY in replaced_tags:
            note_destination(self._tracking, replaced_tags[names.KEY])
        name = names.usable_run_name(copy.name)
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
    def show(self, parent_run: str, page: Page) -> None:
        """Give an imported parent run its page, and save the views that this links to. Its metrics stay."""
        parent = self._mlflow.get_run(parent_run)
        save_views(self._mlflow, parent.info.experiment_id, page.views)
        if not self._mlflow.list_artifacts(parent_run, names.PREVIEWS):
            page = replace(page, figure=None)
        tags = page.run_tags(ParentRun(parent.info.experiment_id, parent_run))
        tags |= description_tags(tags[names.DESCRIPTION], parent.data.tags)
        history = [] if parent.data.metrics else page.metrics
        metrics = [Metric(usable_name(key), each[key], now_ms(), step) for step, each in history for key in each]
        run_tags = [RunTag(usable_name(key), value) for key, value in tags.items()]
        self._mlflow.log_batch(parent_run, metrics, tags=run_tags, synchronous=True)
        self._mlflow.log_text(parent_run, page.description, names.REPORT)
        if page.headline and parent.info.status == "KILLED":  # as one that stands for a deleted parent is
            self._mlflow.set_terminated(parent_run)

    @as_one_message()
    def check_can_erase(self, run: Run) -> None:
        """Refuse a run that could not be erased, and change nothing."""
        self._mlflow.list_artifacts(run.info.run_id)  # their store may need a package that is missing
        if not self._tracking.is_server:
            return
        # A server asks for one right to delete a run, and to restore one that is not deleted.
        as_it_is = self._mlflow.restore_run if is_active(run) else self._mlflow.delete_run
        try:
            as_it_is(run.info.run_id)
        except MlflowException as error:
            if not is_forbidden(error):
                raise
            raise InputError(
                f"the server does not let you delete runs of the MLflow experiment {self.experiment_name(run)!r} "
                "(403); ask its owner for the right to manage it"
            ) from error

    @as_one_message()
    def erase(self, listing: Listing) -> int:
        """Erase the runs and views of an experiment at one n, and return the number of runs."""
        parents, children = self.parents(listing), self.children(listing)
        ids = {run.info.run_id for run in parents} | {run.data.tags[names.PARENT] for run in children}
        for experiment in map(self._mlflow.get_experiment, {run.info.experiment_id for run in [*parents, *children]}):
            if experiment.lifecycle_stage == "active":  # MLflow lets nobody change a deleted one
                for key in experiment.tags.keys() & {key for each in ids for key in tags_of_views(each)}:
                    self._mlflow.delete_experiment_tag(experiment.experiment_id, key)
        for run in [*children, *parents]:  # each goes after all that is found through it
            erase_run(self._mlflow, run.info.run_id)
        destination_file(Store(self._tracking.dir), listing.key).unlink(missing_ok=True)
        return len(parents) + len(children)

    def _check_destination(self, listing: Listing) -> None:
        file = destination_file(Store(self._tracking.dir), listing.key)
        if file.exists() and (uri := file.read_text()) != (self._tracking.uri or "null"):
            raise InputError(f"the runs of {listing.name!r} are not in this MLflow; give tracking.uri={uri}")
