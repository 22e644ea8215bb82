"""Finding runs; and an experiment's parent and children, whatever a user has deleted or erased with `mlflow gc`."""

import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from mlflow import MlflowClient
from mlflow.entities import Param, Run, ViewType
from mlflow.exceptions import MlflowException

from kcolor.io.atomic import write_atomically
from kcolor.model.checks import Note
from kcolor.search.loggable import usable_name

from ...config.options import Tracking
from ...config.values import digest
from ...store.folder import Store
from ...store.outbox import DamagedEntry, Entry, entries_in, now_ms
from .. import names
from ..views import View
from .failures import is_erased, is_forbidden

_PAGE = 500  # runs


def find_runs(
    mlflow: MlflowClient, experiments: list[str], tags: Mapping[str, str], view: int = ViewType.ACTIVE_ONLY
) -> Iterator[Run]:
    """The runs that have these tags, oldest first. The values are of our own making, and so safe in a query."""
    conditions = [f"tags.`{key}` = '{value}'" for key, value in tags.items()]
    return search(mlflow, experiments, conditions, view)


def search(mlflow: MlflowClient, experiments: list[str], conditions: Sequence[str], view: int) -> Iterator[Run]:
    """The runs that meet all these conditions, oldest first."""
    query = " and ".join(conditions)
    token = None
    while True:
        page = mlflow.search_runs(experiments, query, view, _PAGE, ["attributes.start_time"], token)
        yield from page
        token = page.token
        if not token:
            return


def run_or_none(mlflow: MlflowClient, run_id: str) -> Run | None:
    """The run, deleted or not; None once `mlflow gc` has erased it."""
    try:
        return mlflow.get_run(run_id)
    except MlflowException as error:
        if is_erased(error):
            return None
        raise


def holds_our_runs(mlflow: MlflowClient, experiment: str) -> bool:
    return bool(mlflow.search_runs([experiment], f"tags.`{names.ROLE}` != ''", max_results=1))


class Parents:
    """The parent runs in these MLflow experiments, by their keys."""

    def __init__(self, mlflow: MlflowClient, tracking: Tracking, experiments: list[str]) -> None:
        self._mlflow, self._tracking, self._experiments = mlflow, tracking, experiments

    def with_key(self, key: str) -> list[Run]:
        """The parent runs with this key, deleted ones too, oldest first."""
        if not re.fullmatch("[0-9a-f]+", key):  # it goes into a query
            return []
        return list(find_runs(self._mlflow, self._experiments, {names.KEY: key}, ViewType.ALL))

    def children(self, key: str, study: str, n: int, but: str | None = None) -> list[Run]:
        """The runs of the experiment with this key, name and n, deleted ones too; but not the children of `but`."""
        parents = [run.info.run_id for run in self.with_key(key)]
        found: list[Run] = []
        for parent in parents:
            if parent != but:
                found += find_runs(self._mlflow, self._experiments, {names.PARENT: parent}, ViewType.ALL)
        like = re.sub("[^A-Za-z0-9-]", "_", study)  # a query has no way to quote a quote
        conditions = [f"tags.`{names.STUDY}` LIKE '{like}'", f"params.n = '{int(n)}'"]
        conditions += [f"tags.`{names.PARENT}` != '{parent}'" for parent in ["", *parents]]
        others = search(self._mlflow, self._experiments, conditions, ViewType.ALL)
        return found + [run for run in others if self._is_orphan_of(run, key, study)]

    def find(self, key: str) -> str | None:
        """The id of the newest one that is not deleted, in order to write to it."""
        active = [run for run in self.with_key(key) if is_active(run)]
        if not active:
            return None
        for tag in names.PAGE_TIME, names.FILES_TIME:
            if time_in(active[-1], tag) > now_ms():  # by a faster clock than ours, and older than all that we write
                self._mlflow.set_tag(active[-1].info.run_id, tag, now_ms() - 1)
        return str(active[-1].info.run_id)

    def open(self, key: str, name: str, tags: Mapping[str, str], params: Mapping[str, str]) -> str:
        """The id of the one that all the experiment's runs then stand under. It is restored or created if need be."""
        note_destination(self._tracking, key)
        run_id = self.find(key) or self._restore(key)
        if run_id is None:
            all_tags, name = {**tags, names.KEY: key}, names.usable_run_name(name)
            run_id = str(self._mlflow.create_run(self._experiments[0], tags=all_tags, run_name=name).info.run_id)
        log_new_params(self._mlflow, self._mlflow.get_run(run_id), params)
        for run in filter(is_active, self.children(key, tags[names.STUDY], int(params["n"]), but=run_id)):
            self._mlflow.set_tag(run.info.run_id, names.PARENT, run_id)
        return run_id

    def _restore(self, key: str) -> str | None:
        """Restore the newest deleted one, which has the user's notes. None if there is none, or the user may not."""
        if not (deleted := self.with_key(key)):
            return None
        try:
            self._mlflow.restore_run(deleted[-1].info.run_id)
        except MlflowException as error:
            if is_forbidden(error):
                return None
            raise
        warnings.warn(f"the deleted MLflow run {deleted[-1].info.run_name!r} is restored", Note, stacklevel=2)
        return self.find(key)

    def _is_orphan_of(self, run: Run, key: str, study: str) -> bool:
        """Whether the run is of this experiment. Without a key only its name says so, which others may use too."""
        tags = run.data.tags
        if names.PARENT_KEY in tags:
            return bool(tags[names.PARENT_KEY] == key)
        is_only_ours = self._tracking.uri is None
        return is_only_ours and tags[names.STUDY] == study and not run_or_none(self._mlflow, tags[names.PARENT])


def is_active(run: Run) -> bool:
    return bool(run.info.lifecycle_stage == "active")


def save_views(mlflow: MlflowClient, experiment: str, views: Sequence[View]) -> None:
    for view in views:
        for key, value in view.tag().items():
            mlflow.set_experiment_tag(experiment, key, value)


def entries_of(folder: Path, study: str, parent_runs: Collection[str]) -> list[Entry]:
    """The entries in pending/ or refused/ for the experiment with this name and these parent runs."""
    found = []
    for entry in entries_in(folder):
        with suppress(DamagedEntry):
            header = entry.header()
            if header.run_id in parent_runs or header.tags.get(names.STUDY) == study:
                found.append(entry)
    return found


def destination_file(store: Store, key: str) -> Path:
    """The file that holds the `tracking.uri` which an experiment's runs last went to.

    It tells an experiment whose runs are all erased from one whose runs are elsewhere.
    """
    return store.root / ".destinations" / digest(key, 16)


def note_destination(tracking: Tracking, key: str) -> None:
    write_atomically(destination_file(Store(tracking.dir), key), tracking.uri or "null")


def log_new_params(mlflow: MlflowClient, run: Run, params: Mapping[str, str]) -> None:
    """Log those that the run lacks. MLflow refuses to change one, and releases may spell a value differently."""
    usable = {usable_name(key): value for key, value in params.items()}
    if new := [Param(key, value) for key, value in usable.items() if key not in run.data.params]:
        mlflow.log_batch(run.info.run_id, params=new, synchronous=True)


def time_in(parent: Run, tag: str) -> int:
    """The time that this tag of a parent run holds; without the tag, the time when it finished, or else 0."""
    with suppress(KeyError, ValueError):
        return int(parent.data.tags[tag])
    return int(parent.info.end_time or 0) if parent.info.status == "FINISHED" else 0
