"""All that a tracked command does with MLflow, in a process of its own.

It carries the entries of a store's outbox there, whichever process wrote them. While MLflow is away they wait, in
order. One that it will never take is set aside, and the rest go on.
"""

import time
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from kcolor.io.names import counted
from kcolor.model.checks import Note

from ...config.options import Tracking
from ...store.folder import Store
from ...store.outbox import DamagedEntry, Entry, Header, Outbox, Refusal, entries_in
from .. import names
from ..views import View, overviews
from .connection import check_experiment, connect, experiment_id
from .delivery import deliver, deliver_to_parent, mark_as_cut_short
from .failures import cause_of, cure_for, is_outage
from .runs import Parents, entries_of, holds_our_runs, save_views

_LIVE_SECONDS = 5.0  # how fresh the curves of a running search are
_RETRY_SECONDS = 1.0
_PATIENCE_SECONDS = 10.0  # how long a command's end waits for a delivery that makes no progress
_ROUND = 50  # entries, after which the uploader looks for a call to answer
_TRIES = 3  # of an entry that fails for no reason that we know, while MLflow answers
_UNKNOWN_CURE = "have that mended, or wait until it has passed"


class Uploader:
    def __init__(self, tracking: Tracking) -> None:
        self._tracking = tracking
        self._outbox = Outbox(tracking)
        self._store = self._outbox.store
        self._mlflow = connect(tracking)
        self._experiment_ids: dict[str, str] = {}
        self._is_checked = False
        self._due: dict[str, float] = {}  # by entry: when one that has not ended is next looked at
        self._failures: Counter[str] = Counter()  # by entry
        self._cures_told: set[str] = set()
        self._retry_at = 0.0
        self._outage: str | None = None  # why MLflow was last away
        self._outbox.clear_leftovers()

    def experiment(self) -> str:
        """The id of `tracking.experiment`, which is made if need be. One that could not take our runs is refused."""
        found = self._experiment_id(self._tracking.experiment)
        if not self._is_checked:
            check_experiment(self._mlflow, self._tracking, found)
            self._is_checked = True
        return found

    def find_parent(self, key: str) -> str | None:
        """The id of the parent run with this key, unless the experiment has none or it is deleted."""
        return Parents(self._mlflow, self._tracking, [self.experiment()]).find(key)

    def open_parent(self, key: str, name: str, tags: Mapping[str, str], params: Mapping[str, str]) -> str:
        """Find, restore or create the parent run with this key, and mark it as running. Returns its id.

        The caller holds the experiment's lock. What MLflow refused of its earlier runs is sent first.
        """
        run_id = Parents(self._mlflow, self._tracking, [self.experiment()]).open(key, name, tags, params)
        if refused := entries_of(self._store.refused, tags.get(names.STUDY, ""), [run_id]):
            self._take_back(refused)
            self.drain()
        self._mlflow.update_run(run_id, "RUNNING")
        return run_id

    def save_views(self, views: Sequence[View]) -> None:
        save_views(self._mlflow, self.experiment(), views)

    def save_overviews(self) -> dict[str, str]:
        """Give the views of `kcolor ui` to the experiments that it should show, and return their names by id.

        If `tracking.experiment` holds no run of ours, as after a renaming, then those that do are shown.
        """
        every = {each.experiment_id: each.name for each in self._mlflow.search_experiments()}
        used = {key: name for key, name in every.items() if holds_our_runs(self._mlflow, key)}
        wanted = self._tracking.experiment
        shown = used
        if wanted in used.values() or not used:
            shown = {self._experiment_id(wanted): wanted}
        for experiment in shown:
            save_views(self._mlflow, experiment, overviews())
        return shown

    def deliver_some(self) -> bool:
        """Go once over the outbox, oldest first, and return whether any entry left it."""
        if time.monotonic() < self._retry_at:
            return False
        gone, in_order = 0, True
        try:
            for entry in entries_in(self._store.pending):
                with entry.holding("upload") as ours:
                    if not ours:
                        in_order = False
                    elif self._is_due(entry) and self._handle(entry, in_order):
                        gone += 1
                        self._due.pop(entry.folder.name, None)
                if gone == _ROUND:
                    break
        except Exception as error:  # whatever it is, the outbox keeps the runs
            if self._outage is None:
                _note(f"MLflow is not taking runs, so they wait in {self._store.pending}: {cause_of(error)}")
            self._outage = cause_of(error)
            self._retry_at = time.monotonic() + _RETRY_SECONDS
        return gone > 0

    def drain(self) -> int:
        """Deliver the runs that have ended, for as long as that makes progress. Returns how many are left waiting."""
        self._due.clear()
        waiting = [entry for entry in entries_in(self._store.pending) if self._is_waiting(entry)]
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while waiting and time.monotonic() < deadline:
            if not self.deliver_some():
                time.sleep(0.02)
            left = [entry for entry in waiting if entry.folder.exists()]
            if len(left) < len(waiting):
                deadline = time.monotonic() + _PATIENCE_SECONDS
            waiting = left
        return len(waiting)

    def sync(self) -> list[str]:
        """Send the refused runs again, drain the outbox, and return a line for each kind of run that is left."""
        store, lines = self._store, []
        self._experiment_ids.clear()
        self._take_back(entries_in(store.refused))
        if waiting := self.drain():
            cause = self._outage or "another command is sending them"
            lines.append(f"{counted(waiting, 'run')} in {store.pending}, which MLflow did not take: {cause}")
        lines += _for_other_places(store, self._tracking.uri)
        lines += _refused(store, self._tracking.uri)
        if damaged := len(entries_in(store.damaged)):
            lines.append(
                f"{counted(damaged, 'run')} with damaged files, in {store.damaged}; take what you need, and delete them"
            )
        return lines

    def _experiment_id(self, name: str) -> str:
        if name not in self._experiment_ids:
            self._experiment_ids[name] = experiment_id(self._mlflow, self._tracking, name)
        return self._experiment_ids[name]

    def _take_back(self, refused: Iterable[Entry]) -> None:
        for entry in refused:
            if self._is_waiting(entry):
                with suppress(FileNotFoundError):  # another command was quicker
                    entry.move_to(self._store.pending)
        self._cures_told.clear()
        self._failures.clear()

    def _is_waiting(self, entry: Entry) -> bool:
        """Whether the entry is for this destination, and its run is over."""
        if not entry.has("ending") and self._outbox.has_writer(entry):
            return False
        with suppress(DamagedEntry):
            return entry.header().destination == self._tracking.uri
        return True

    def _is_due(self, entry: Entry) -> bool:
        """Whether to deliver it now: at once if its run has ended, and else every few seconds."""
        if entry.has("ending"):
            return True
        name, now = entry.folder.name, time.monotonic()
        if name not in self._due:
            self._due[name] = now + _LIVE_SECONDS if self._outbox.has_writer(entry) else now
        if now < self._due[name]:
            return False
        self._due[name] = now + _LIVE_SECONDS
        return True

    def _handle(self, entry: Entry, in_order: bool) -> bool:
        """Deliver the entry, or set it aside. Returns whether it has left the outbox."""
        try:
            header = entry.header()
            if header.destination != self._tracking.uri:
                return False
            if not self._outbox.has_writer(entry) and not entry.has("ending"):
                entry.close("KILLED")
            if header.run_id and not in_order:  # it may speak of runs that another uploader is still delivering
                return False
            return self._deliver(entry, header)
        except DamagedEntry as error:
            if not entry.folder.exists() or self._outbox.has_writer(entry):
                return False
            _note(f"a run is set aside in {entry.move_to(self._store.damaged)}, since {error}")
            return True

    def _deliver(self, entry: Entry, header: Header) -> bool:
        try:
            if header.run_id:
                is_whole = deliver_to_parent(self._mlflow, entry)
            else:
                experiment = self._experiment_id(header.experiment or self._tracking.experiment)
                is_whole = deliver(self._mlflow, entry, experiment)
        except DamagedEntry:
            raise
        except Exception as error:  # each of MLflow's back ends fails in a way of its own
            self._experiment_ids.clear()  # it may have been erased, and made anew
            cure = cure_for(error)
            if cure is None and not self._fails_alone(entry, error):
                raise
            if not entry.has("ending"):  # its writer still needs the folder
                return False
            self._set_aside(entry, Refusal(cause_of(error), cure or _UNKNOWN_CURE))
            return True
        if is_whole:
            entry.remove()
        return is_whole

    def _fails_alone(self, entry: Entry, error: Exception) -> bool:
        """Whether this entry has now failed too often while MLflow answered."""
        if is_outage(error):
            return False
        self._mlflow.search_experiments(max_results=1)  # raises if it is away
        self._failures[entry.folder.name] += 1
        return self._failures[entry.folder.name] >= _TRIES

    def _set_aside(self, entry: Entry, refusal: Refusal) -> None:
        mark_as_cut_short(self._mlflow, entry)
        entry.note_refusal(refusal)
        entry.move_to(self._store.refused)
        if refusal.cure not in self._cures_told:
            self._cures_told.add(refusal.cure)
            _note(
                f"MLflow refused a run ({refusal.cause}). Such runs are kept in {self._store.refused}; "
                f"{refusal.cure}, and `kcolor sync` sends them"
            )


def _for_other_places(store: Store, here: str | None) -> list[str]:
    counts: Counter[str | None] = Counter()
    for entry in entries_in(store.pending) + entries_in(store.refused):
        with suppress(DamagedEntry):
            counts[entry.header().destination] += 1
    del counts[here]
    return [
        f"{counted(count, 'run')} for tracking.uri={uri or 'null'}; give that key to `kcolor sync`"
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
        f"{counted(len(refusals), 'run')} that MLflow refused, in {store.refused} ({refusals[0].cause}); {cure}"
        for cure, refusals in by_cure.items()
    ]


def _note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=2)
