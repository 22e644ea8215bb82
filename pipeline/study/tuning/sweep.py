"""`sweep`: one study for each n."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

from kcolor.api.upper import upper_bound

from ...config.budget import budget_name
from ...config.experiment import Study, StudyPlan
from ...config.problem import heading
from ...config.solvers import TARGET
from ...config.sweep_job import SweepJob
from ...run.session import Session
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.files import folder_of, write_files
from ...store.snapshot import Snapshot
from ...tracking import names
from ...tracking.publishing import Conclusion, Page, Place
from ..cost import run_seconds, span
from ..driver import Driver, ParentRun, drive, open_database
from ..resuming import named_for_helpers, resumed
from .fresh_seeds import check_count
from .progress import StudyProgress
from .schedule import StudySchedule
from .summary import StudySummary, note_foreign_trials, summarize
from .tuners import tuner_of


class StudyPresenter(Protocol):
    """Turns a study into what is shown of it. `report.study.page` is one."""

    def study_page(self, summary: StudySummary, place: Place) -> Page: ...

    def study_conclusion(self, summary: StudySummary, place: Place) -> Conclusion: ...


def sweep(job: SweepJob, session: Session, presenter: StudyPresenter) -> list[StudySummary]:
    """Run the studies until they are finished or the user stops them, and return what they hold then."""
    with open_database(job, session) as database:
        design = StudyDesign(job, database, presenter)
        drive(design, job, database, session)
        return [summarize(StoredExperiment(database, study.stored_name)) for study in design.experiments]


class StudyDesign:
    """A sweep as the driver needs it. A study that the store has begun under other settings is refused."""

    concludes_each_n_alone = True

    def __init__(self, job: SweepJob, database: ExperimentDatabase, presenter: StudyPresenter) -> None:
        self._presenter = presenter
        former = _begun_under_former_defaults(job, database)
        asked = named_for_helpers(former or job.studies, job, database)
        self._job, self._has_current_defaults = job, not former
        self._held = database.snapshots(asked[0].name)
        self.experiments = [resumed(study, job, self._held) for study in asked]
        self._studies = {study.n: study for study in self.experiments}

    def plan(self, n: int) -> StudyPlan:
        asked, lead = self._job.plans[n], self._studies[self._studies[n].lead_n]
        return replace(asked, trials=tuner_of(lead).trial_count(asked.trials))

    def schedule(self) -> StudySchedule:
        return StudySchedule(self._studies, {n: self.plan(n) for n in self._studies})

    def store(self, n: int, database: ExperimentDatabase) -> StoredExperiment:
        study = self._studies[n]
        scales = [upper_bound(each, study.problem).value for each in study.pool]
        stored = StoredExperiment.begin(database, study, scales, self._has_current_defaults)
        note_foreign_trials(stored)
        return stored

    def parent_run(self, n: int) -> ParentRun:
        """Its name shows the option of the group `solver` where that says more than the solver's own name."""
        study, origin = self._studies[n], self._job.origin
        solver = study.baseline["name"]
        if TARGET not in study.baseline and origin.solver not in ("", solver):
            solver = origin.solver
            origin = replace(origin, varied=(solver, *origin.varied))
        suffix = origin.suffix("n", "index", "host", "solver", "study.name", "tracking.dir")
        tags = {names.ROLE: "study", names.STUDY: study.name, names.SOLVER: solver}
        return ParentRun(f"{heading(n, study.problem)} study {study.name}{suffix}", tags)

    def page(self, stored: StoredExperiment, place: Place) -> Page:
        return self._presenter.study_page(summarize(stored), place)

    def conclude(self, stored: Mapping[int, StoredExperiment], driver: Driver) -> None:
        for n, each in stored.items():
            conclusion = self._presenter.study_conclusion(summarize(each), driver.place(n))
            write_files(folder_of(each.database.store, self._studies[n].name, n, is_comparison=False), conclusion.files)
            driver.publish(n, conclusion)

    def describe_cost(self) -> str:
        first = self.experiments[0]
        where = "for all n together" if first.pool else "for each n"
        opening = f"Study {first.name}: {self.plan(first.n).trials} trials {where}, {budget_name(first.budget)} a run."
        left = [progress for study in self.experiments if not (progress := self._progress(study)).has_all_trials]
        if not left:
            return f"{opening} All its trials are finished."
        each_run = run_seconds([each.study.search(each.study.baseline, each.study.seed) for each in left])
        seconds = sum(each.most_runs_left * run for each, run in zip(left, each_run, strict=True))
        checks = sum(check_count(each.study, each.plan) for each in left)
        check_seconds = checks * self.plan(first.n).check_seconds
        runs = sum(each.most_runs_left for each in left) + checks
        cost = f"{opening}\nAt most {runs:,} runs: about {span(seconds)} of one core at the baseline's speed"
        if checks:
            cost += f", and at most {span(check_seconds)} of checks that stop at their target"
        workers = self._job.workers
        return f"{cost}. On {workers} worker(s), up to {span((seconds + check_seconds) / workers)}."

    def _progress(self, study: Study) -> StudyProgress:
        own, lead = (self._held.get(n, Snapshot({})) for n in (study.n, study.lead_n))
        return StudyProgress(study, self.plan(study.n), own, lead)


def _begun_under_former_defaults(job: SweepJob, database: ExperimentDatabase) -> list[Study] | None:
    """The job's studies under the first release's sampler and pruner, if the store has begun them so.

    An n that the store holds under today's defaults keeps those.
    """
    held = database.snapshots(job.former[0].name) if job.former else {}

    def is_begun_so(study: Study) -> bool:
        snapshot = held.get(study.n)
        if snapshot is None or snapshot.has_current_defaults or not isinstance(snapshot.experiment, Study):
            return False
        return (snapshot.study.sampler, snapshot.study.pruner) == (study.sampler, study.pruner)

    if not any(map(is_begun_so, job.former)):
        return None
    pairs = zip(job.former, job.studies, strict=True)
    return [former if is_begun_so(former) or former.n not in held else current for former, current in pairs]
