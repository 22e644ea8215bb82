"""The one driver of studies and comparisons: it opens the store, has workers do the runs, and publishes the results."""

import signal
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Protocol

from kcolor.model.checks import InputError

from ..config.experiment import Experiment, Plan, check_resumes
from ..config.jobs import ExperimentJob
from ..run.pool import Death, Pool
from ..run.search import as_params, version_tags
from ..run.session import Session
from ..store.database import Database
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.records import RaceKey, RunKey, TrialKey
from ..store.schemas import MLFLOW
from ..tracking import names
from ..tracking.publishing import Conclusion, Page, Place, Publisher
from .runner import Doing
from .worker import Orders, Reached, Schedule, work


@dataclass(frozen=True)
class ParentRun:
    name: str
    tags: Mapping[str, str]


class Design(Protocol):
    """What a study or a comparison says for itself: which runs it needs, and what their results mean."""

    @property
    def experiments(self) -> Sequence[Experiment]:
        """One for each n, in the order in which to work on them."""

    @property
    def concludes_each_n_alone(self) -> bool:
        """Whether the results at one n are final before the other n have finished."""

    def describe_cost(self) -> str: ...

    def store(self, n: int, database: ExperimentDatabase) -> StoredExperiment:
        """Open the stored experiment at n, or begin it."""

    def plan(self, n: int) -> Plan: ...

    def parent_run(self, n: int) -> ParentRun: ...

    def schedule(self) -> Schedule: ...

    def page(self, stored: StoredExperiment, place: Place) -> Page:
        """What its parent run shows while the command runs."""

    def conclude(self, stored: Mapping[int, StoredExperiment], driver: "Driver") -> None:
        """Write the files of these n, and give each one's `Conclusion` to `driver.publish`."""


@contextmanager
def open_database(job: ExperimentJob, session: Session) -> Iterator[ExperimentDatabase]:
    """Optuna's database, checked. Nothing is made before a driver runs."""
    database, tracking = ExperimentDatabase(session.outbox.store, job.storage), job.tracking
    if not tracking.is_server and database.is_same(Database(MLFLOW, database.store, tracking.uri)):
        raise InputError(f"{database.name} is MLflow's database too, and Optuna needs its own; use two databases")
    database.check()
    try:
        with database.errors():
            yield database
    finally:
        database.close()


def drive(design: Design, job: ExperimentJob, database: ExperimentDatabase, session: Session) -> None:
    """Do the runs until all are finished or the user stops them, and publish what the store holds then."""
    session.start()
    with ExitStack() as stack:
        pool = stack.enter_context(Pool(work, job.workers))
        session.say(design.describe_cost())
        driver = Driver(design, job, database, session)
        for experiment in design.experiments:
            driver.begin(experiment)
        for experiment in design.experiments:
            stack.enter_context(driver.parent_run(experiment))
        driver.run(pool)


class Driver:
    """One command's work on one experiment. It follows the pool of workers."""

    def __init__(self, design: Design, job: ExperimentJob, database: ExperimentDatabase, session: Session) -> None:
        self._design, self._job, self._database, self._session = design, job, database, session
        self._mlflow_experiment = session.open()
        database.create()
        self._stored: dict[int, StoredExperiment] = {}
        self._publishers: dict[int, Publisher] = {}
        self._concluded: set[int] = set()
        self._killed: set[Doing] = set()

    def begin(self, experiment: Experiment) -> None:
        stored = self._design.store(experiment.n, self._database)
        was = stored.read().experiment
        check_resumes(was, experiment)  # another job may have begun it a moment ago
        if was.helpers is None:
            stored.write_helpers(experiment.helpers or {})
        stored.write_plan(self._design.plan(experiment.n))
        self._stored[experiment.n] = stored

    @contextmanager
    def parent_run(self, experiment: Experiment) -> Iterator[None]:
        """It is RUNNING for the length of the block, and then KILLED unless it has been finished.

        It is the same run whoever resumes the experiment. If this process dies, whoever finds its entry ends it.
        """
        stored, parent = self._stored[experiment.n], self._design.parent_run(experiment.n)
        outbox, uploader = self._session.outbox, self._session.uploader
        tags = {**parent.tags, **version_tags()}
        if self._job.command:
            tags[names.COMMAND] = self._job.command
        with stored.locked():
            run_id = uploader.open_parent(stored.key, parent.name, tags)
        with outbox.entry(run_id=run_id, params=as_params(experiment.config_values())) as first:
            first.close(None)
        with outbox.entry(run_id=run_id, tags=parent.tags) as entry:
            publisher = self._publishers[experiment.n] = Publisher(outbox, Place(self._mlflow_experiment, run_id))
            page = self._design.page(stored, publisher.place)
            uploader.save_views(page.views)
            publisher.show(page)
            yield
            entry.close("KILLED" if self._session.stop.is_set() else None)

    def run(self, pool: Pool) -> None:
        orders = Orders(
            experiments=self._design.experiments,
            parent_runs={n: publisher.place.parent_run for n, publisher in self._publishers.items()},
            schedule=self._design.schedule(),
            tracking=self._job.tracking,
            storage=self._job.storage,
            diagnostics=self._job.diagnostics,
        )
        try:
            pool.work(orders, self._session.stop, self)
        except InputError:
            with suppress(Exception):  # the first error is the one to show
                self._conclude(*self._stored)
            raise
        self._conclude(*self._stored)

    def place(self, n: int) -> Place:
        return self._publishers[n].place

    def find(self, n: int, key: str) -> bool:
        """Look for the parent run with this key, at an n that this command does not run, in order to publish there."""
        if run_id := self._session.uploader.find_parent(key):
            self._publishers[n] = Publisher(self._session.outbox, Place(self._mlflow_experiment, run_id))
        return run_id is not None

    def publish(self, n: int, conclusion: Conclusion) -> None:
        self._publishers[n].conclude(conclusion)

    def heard(self, report: object) -> None:
        if isinstance(report, Doing) and report.n not in self._concluded:
            self._publishers[report.n].is_behind = True
        if isinstance(report, Reached) and report.n not in self._concluded:
            status = report.status
            bar = f"{self._job.label} n={report.n:<2}".lstrip()
            self._session.show(bar, status.share, f"k={status.best_k or '-'}  {status}")
            self._publishers[report.n].is_behind = True
            if status.is_finished and self._design.concludes_each_n_alone:
                self._conclude(report.n)

    def waited(self) -> None:
        for n, stored in self._stored.items():
            publisher = self._publishers[n]
            publisher.refresh(lambda: self._design.page(stored, publisher.place))  # noqa: B023 (it is called at once)

    def lost(self, death: Death) -> bool:
        """Blame the run that the worker was in, and say whether it was blamed.

        Anybody may kill a worker, as the system does when memory runs out. So a run is forgiven one SIGKILL.
        """
        doing = death.last_report
        if isinstance(doing, Doing):
            is_forgiven = death.status == -signal.SIGKILL and doing not in self._killed
            self._killed.add(doing)
            if not is_forgiven:
                self._holder_of(doing.key, doing.n).write_crash(doing.key, f"its process {death}")
                return True
        self._session.say(f"A worker {death}; another takes over its work.")
        return False

    def _holder_of(self, key: RunKey, n: int) -> StoredExperiment:
        experiment = next(each for each in self._design.experiments if each.n == n)
        return self._stored[experiment.lead_n if isinstance(key, TrialKey | RaceKey) else n]

    def _conclude(self, *ns: int) -> None:
        if left := {n: self._stored[n] for n in ns if n not in self._concluded}:
            self._concluded.update(left)
            self._design.conclude(left, self)
