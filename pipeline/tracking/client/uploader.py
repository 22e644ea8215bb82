"""All that a tracked command does with MLflow. It lives in a process of its own."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ...config.options import Tracking
from ...store.folder import Store
from ...store.outbox import DamagedEntry, Outbox, Refusal, entries_in
from .. import names
from ..calls import UploaderCalls
from ..legend import legend_tag
from ..limits import usable_run_name
from ..views import View, overviews
from .checks import check_experiment
from .connection import connect, experiment_id
from .queries import find_runs, holds_our_runs, run_with_key
from .sending import Sender

_HAS_LEGEND = "kcolor.has_legend"  # on a parent run whose children have the tag of `legend`


class Uploader(UploaderCalls):
    def __init__(self, tracking: Tracking) -> None:
        self._tracking = tracking
        self._outbox = Outbox(tracking)
        self._mlflow = connect(tracking)
        self._experiment_ids: dict[str, str] = {}
        self._is_checked = False
        self.sender = Sender(self._mlflow, self._outbox, self._experiment_id)
        self._outbox.clear_leftovers()

    def experiment(self) -> str:
        found = self._experiment_id(self._tracking.experiment)
        if not self._is_checked:
            check_experiment(self._mlflow, self._tracking, found)
            self._is_checked = True
        return found

    def find_parent(self, key: str) -> str | None:
        parent = run_with_key(self._mlflow, self.experiment(), key)
        if parent is None:
            return None
        if _HAS_LEGEND not in parent.data.tags:
            self._add_legend(parent.info.run_id)
        return str(parent.info.run_id)

    def open_parent(self, key: str, name: str, tags: Mapping[str, str]) -> str:
        run_id = self.find_parent(key)
        if run_id is not None:
            self._mlflow.update_run(run_id, "RUNNING")
            return run_id
        tags = {**tags, names.KEY: key, _HAS_LEGEND: "true"}
        return str(self._mlflow.create_run(self.experiment(), tags=tags, run_name=usable_run_name(name)).info.run_id)

    def save_views(self, views: Sequence[View]) -> None:
        self._save_views(self.experiment(), views)

    def save_overviews(self) -> dict[str, str]:
        """If `tracking.experiment` holds no run of ours, as after a renaming, then those that do are shown."""
        every = {each.experiment_id: each.name for each in self._mlflow.search_experiments()}
        used = {key: name for key, name in every.items() if holds_our_runs(self._mlflow, key)}
        wanted = self._tracking.experiment
        shown = used
        if wanted in used.values() or not used:
            shown = {self._experiment_id(wanted): wanted}
        for experiment in shown:
            self._save_views(experiment, overviews())
        return shown

    def drain(self) -> int:
        return self.sender.drain()

    def sync(self) -> list[str]:
        store = self._outbox.store
        self._experiment_ids.clear()
        self.sender.take_back_refused()
        lines = []
        if waiting := self.drain():
            cause = self.sender.outage or "another command is sending them"
            lines.append(f"{_runs(waiting)} in {store.pending}, which MLflow did not take: {cause}")
        lines += _for_other_places(store, self._tracking.uri)
        lines += _refused(store, self._tracking.uri)
        if damaged := len(entries_in(store.damaged)):
            lines.append(
                f"{_runs(damaged)} with damaged files, in {store.damaged}; take what you need, and delete them"
            )
        return lines

    def _experiment_id(self, name: str) -> str:
        if name not in self._experiment_ids:
            self._experiment_ids[name] = experiment_id(self._mlflow, self._tracking, name)
        return self._experiment_ids[name]

    def _save_views(self, experiment: str, views: Sequence[View]) -> None:
        for view in views:
            for key, value in view.tag().items():
                self._mlflow.set_experiment_tag(experiment, key, value)

    def _add_legend(self, parent: str) -> None:
        """To the runs of an earlier release."""
        for run in list(find_runs(self._mlflow, [self.experiment()], {names.PARENT: parent})):
            for key, value in legend_tag(run.data.tags).items():
                self._mlflow.set_tag(run.info.run_id, key, value)
        self._mlflow.set_tag(parent, _HAS_LEGEND, "true")


def _for_other_places(store: Store, here: str | None) -> list[str]:
    counts: Counter[str | None] = Counter()
    for entry in entries_in(store.pending) + entries_in(store.refused):
        with suppress(DamagedEntry):
            counts[entry.header().destination] += 1
    del counts[here]
    return [
        f"{_runs(count)} for tracking.uri={uri or 'null'}; give that key to `kcolor sync`"
        for uri, count in counts.items()
    ]


def _refused(store: Store, here: str | None) -> list[str]:
    """A line for each cure, with the first of its causes; these may differ by a run's id alone."""
    by_cure: dict[str, list[Refusal]] = {}
    for entry in entries_in(store.refused):
        with suppress(DamagedEntry):
            if entry.header().destination == here and (refusal := entry.refusal()):
                by_cure.setdefault(refusal.cure, []).append(refusal)
    return [
        f"{_runs(len(refusals))} that MLflow refused, in {store.refused} ({refusals[0].cause}); {cure}"
        for cure, refusals in by_cure.items()
    ]


def _runs(count: int) -> str:
    return "1 run" if count == 1 else f"{count} runs"
