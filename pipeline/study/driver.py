"""The one driver of studies and comparisons: it opens the store, has workers do the runs, and publishes the results."""

import signal
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from typing import Protocol

from kcolor.model.checks import InputError

from ..config.experiment import Experiment, Plan, changes, differing_keys
from ..config.jobs import ExperimentJob
from ..config.solvers import revision_of
from ..run.pool import Death, Pool
from ..run.search import as_params, version_tags
from ..run.session import Session
from ..store.database import Database
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.records import TrialKey
from ..store.schemas import MLFLOW
from ..tracking import names
from ..tracking.publishing import Conclusion, Page, ParentRun, Publisher
from .runner import CurrentRun
from .worker import Orders, Schedule, StatusReport, work


@dataclass(frozen=True)
class Heading:
    """The name and the tags of a parent run."""

    name: str
    tags: Mapping[str, str]


class Design(Protocol):
    """What a study or a comparison says for itself: which runs it needs, and what their results mean."""

    @property
    def experiments(self) -> Sequence[Experiment]:
        """One for each n, in the order in which to work on them."""

    def describe_cost(self) -> str: ...

    def plan(self, n: int) -> Plan: ...

    def scales(self, n: int) -> Sequence[int]:
        """What to store with it if it is the study of a pool."""

    def heading(self, n: int) -> Heading: ...

    def schedule(self) -> Schedule: ...

    def page(self, stored: StoredExperiment, parent: ParentRun) -> Page:
        """What its parent run shows while the command runs."""

    def conclude_at(self, n: int, driver: "Driver") -> None:
        """Publish whatever is final at an n that has just finished, while others still run."""

    def conclude(self, driver: "Driver") -> None:
        """Write its files, and give each n's `Conclusion` to `driver.publish`, once the command has no runs left."""


@contextmanager
def open_database(job: ExperimentJob, session: Session) -> Iterator[ExperimentDatabase]:
    """Optuna's database, checked. Nothing is made before a driver runs."""
    database, tracking = ExperimentDatabase(session.outbox.store, job.storage), job.tracking
    if not tracking.is_server and database.is_same(Database(MLFLOW, database.store, tracking.uri)):
        raise InputError(f"{database.name} is MLflow's database too, and Optuna needs its own; use two databases")
    if not database.is_missing() and database.is_read_only():
        raise InputError(f"{database.name} cannot be written")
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
        self.stored: dict[int, StoredExperiment] = {}
        self._publishers: dict[int, Publisher] = {}
        self._finished: set[int] = set()
        self._killed: set[CurrentRun] = set()

    def begin(self, experiment: Experiment) -> None:
        """Open the stored experiment at one n, or begin it, and note what the command asks of it."""
        plan, revision = self._design.plan(experiment.n), revision_of(experiment.every_settings(), experiment.problem)
        new = replace(experiment, revision=revision)
        stored = self.stored[experiment.n] = StoredExperiment.begin(
            self._database, new, plan, self._design.scales(new.n)
        )
        was = stored.read().experiment
        if keys := differing_keys(was, experiment):
            conflicts = "; ".join(changes(was, experiment, keys))
            raise InputError(f"another command has just begun {experiment.name!r} under other settings: {conflicts}")
        with stored.locked():
            stored.write({"plan": asdict(plan), "helpers": experiment.helpers})

    @contextmanager
    def parent_run(self, experiment: Experiment) -> Iterator[None]:
        """Have its parent run RUNNING for the length of the block, and then KILLED unless it has been finished.

        It is the same run whoever resumes the experiment. If this process dies, whoever finds its entry ends it.
        """
        stored, heading = self.stored[experiment.n], self._design.heading(experiment.n)
        outbox, uploader = self._session.outbox, self._session.uploader
        tags = {**heading.tags, **version_tags()}
        if self._job.command:
            tags[names.COMMAND] = self._job.command
        with stored.locked():
            run_id = uploader.open_parent(stored.key, heading.name, tags, as_params(experiment.logged_values()))
        with outbox.entry(run_id=run_id, tags=heading.tags) as entry:
            publisher = self._publishers[experiment.n] = Publisher(outbox, ParentRun(self._mlflow_experiment, run_id))
            page = self._design.page(stored, publisher.parent)
            uploader.save_views(page.views)
            publisher.show(page)
            yield
            entry.close("KILLED" if self._session.stop.is_set() else None)

    def run(self, pool: Pool) -> None:
        orders = Orders(
            experiments=self._design.experiments,
            parent_runs={n: publisher.parent.run_id for n, publisher in self._publishers.items()},
            schedule=self._design.schedule(),
            tracking=self._job.tracking,
            storage=self._job.storage,
            diagnostics=self._job.diagnostics,
        )
        try:
            pool.work(orders, self._session.stop, self)
        except InputError:
            with suppress(Exception):  # the first error is the one to show
                self._design.conclude(self)
            raise
        self._design.conclude(self)

    def parent(self, n: int) -> ParentRun:
        return self._publishers[n].parent

    def find(self, n: int, key: str) -> bool:
        """Look for the parent run with this key, at an n that this command does not run, in order to publish there."""
        if run_id := self._session.uploader.find_parent(key):
            self._publishers[n] = Publisher(self._session.outbox, ParentRun(self._mlflow_experiment, run_id))
        return run_id is not None

    def publish(self, n: int, conclusion: Conclusion) -> None:
        self._publishers[n].conclude(conclusion)

    def on_report(self, report: object) -> None:
        if not isinstance(report, StatusReport):
            return
        n, status = report.n, report.status
        self._session.show(f"{self._job.label} n={n:<2}".lstrip(), status.share, f"k={status.best_k or '-'}  {status}")
        if n not in self._finished:
            self._publishers[n].is_behind = True
            if status.is_finished:
                self._finished.add(n)
                if self._finished != self.stored.keys():
                    self._design.conclude_at(n, self)

    def on_tick(self) -> None:
        for n, stored in self.stored.items():
            publisher = self._publishers[n]
            publisher.refresh(lambda: self._design.page(stored, publisher.parent))  # noqa: B023 (it is called at once)

    def on_death(self, death: Death) -> bool:
        """Blame the run that the worker was in, and say whether it was blamed.

        Anybody may kill a worker, as the system does when memory runs out. So a run is forgiven one SIGKILL.
        """
        run = death.last_report
        if isinstance(run, CurrentRun):
            is_forgiven = death.status == -signal.SIGKILL and run not in self._killed
            self._killed.add(run)
            if not is_forgiven:
                lead_n = next(each.lead_n for each in self._design.experiments if each.n == run.n)
                holder = self.stored[lead_n if isinstance(run.key, TrialKey) else run.n]
                with holder.locked():
                    holder.write_crash(run.key, f"its process {death}")
                return True
        self._session.say(f"A worker {death}; another takes over its work.")
        return False
