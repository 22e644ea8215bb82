"""A worker's life: it takes the first free piece of work among the experiments, until all are finished."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from ..config.experiment import Experiment
from ..config.options import Tracking
from ..run.pool import report, take_orders
from ..run.process import Caller
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.outbox import Outbox
from .runner import Runner, Surroundings, Work
from .status import Status

# An idle worker asks again soon at first, and then ever less often, so that many of them do not crowd the lock.
_FIRST_PAUSE, _LONGEST_PAUSE, _PAUSE_GROWTH = 0.01, 0.5, 1.1


@dataclass(frozen=True)
class Step:
    """How far an experiment is at one n, and the piece of it that this worker has just leased, if any was free.

    may_have_more: though it is finished, the answers across n may yet need runs there.
    """

    status: Status
    work: Work | None = None
    may_have_more: bool = False


class Schedule(Protocol):
    """Says which runs an experiment still needs. Each worker gets a copy of its own."""

    def next_step(self, n: int, runners: Mapping[int, Runner]) -> Step: ...


@dataclass(frozen=True, kw_only=True)
class Orders:
    """What a worker is told. The experiments are in the order in which to work on them."""

    experiments: Sequence[Experiment]
    parent_runs: Mapping[int, str]
    schedule: Schedule
    tracking: Tracking
    storage: str | None
    diagnostics: bool


@dataclass(frozen=True)
class StatusReport:
    """A worker's report on the experiment at one n."""

    n: int
    status: Status


def work(caller: Caller) -> None:
    orders: Orders = take_orders(caller)
    outbox = Outbox(orders.tracking)
    database = ExperimentDatabase(outbox.store, orders.storage)
    around = Surroundings(
        outbox=outbox,
        is_stopped=caller.stop.is_set,
        announce=lambda current: report(caller, current),
        diagnostics=orders.diagnostics,
    )
    with database.errors():
        runners = {
            each.n: Runner(each, StoredExperiment(database, each.stored_name), orders.parent_runs[each.n], around)
            for each in orders.experiments
        }
        unfinished: dict[int, Status | None] = dict.fromkeys(runners)
        pause = _FIRST_PAUSE
        while unfinished and not caller.stop.is_set():
            if piece := _lease_next(orders.schedule, runners, unfinished, caller):
                piece()
                pause = _FIRST_PAUSE
            elif unfinished:  # other workers have all that is left, and one of them may die
                caller.stop.wait(pause)
                pause = min(_LONGEST_PAUSE, pause * _PAUSE_GROWTH)


def _lease_next(
    schedule: Schedule, runners: Mapping[int, Runner], unfinished: dict[int, Status | None], caller: Caller
) -> Work | None:
    """The first free piece of work. `unfinished` has the status last reported of each n that may have any."""
    for n in list(unfinished):
        step = schedule.next_step(n, runners)
        if step.status != unfinished[n]:
            report(caller, StatusReport(n, step.status))
            unfinished[n] = step.status
        if step.work:
            return step.work
        if step.status.is_finished and not step.may_have_more:
            del unfinished[n]
    return None
