"""`sweep`: one study for each n."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Protocol

from kcolor.api.upper import upper_bound
from kcolor.model.coloring import Coloring

from ...config.budget import budget_name
from ...config.experiment import Study, StudyPlan
from ...config.problem import heading
from ...config.solvers import TARGET
from ...config.sweep_job import SweepJob
from ...run.session import Session
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.files import Files, across_folder, folder_of
from ...store.snapshot import Snapshot
from ...tracking import names
from ...tracking.publishing import Conclusion, Page, ParentRun
from ..answers.across import most_runs_across
from ..cost import run_seconds, span, wall_seconds
from ..driver import Driver, Heading, drive, open_database
from ..resuming import Request
from .fresh_seeds import check_count
from .progress import StudyProgress
from .proposals import Proposer
from .schedule import StudySchedule
from .summary import StudySummary, note_foreign_trials, summarize, summarize_all


class StudyPresenter(Protocol):
    """Turns a study into what is shown of it. `report.study.page` is one."""

    def study_page(self, summary: StudySummary, parent: ParentRun) -> Page: ...

    def study_conclusion(self, summary: StudySummary, parent: ParentRun, is_drawn: bool = False) -> Conclusion:
        """With `is_drawn`, the parent run has its pictures and marks already."""

    def across_files(self, summaries: Sequence[StudySummary]) -> Files: ...


def sweep(job: SweepJob, session: Session, presenter: StudyPresenter) -> list[StudySummary]:
    """Run the studies until they are finished or the user stops them, and return what they hold then."""
    with open_database(job, session) as database:
        design = StudyDesign(job, database, presenter)
        drive(design, job, database, session)
        return [design.summaries[study.n] for study in design.experiments]


def request_of(job: SweepJob) -> Request[Study]:
    return Request(job.studies, job.study_at, job.target_can_move)


class StudyDesign:
    """A sweep as the driver needs it. A study that the store has begun under other settings is refused."""

    def __init__(self, job: SweepJob, database: ExperimentDatabase, presenter: StudyPresenter) -> None:
        self._job, self._database, self._presenter = job, database, presenter
        self.experiments = request_of(job).resumed(database)
        self.summaries: dict[int, StudySummary] = {}
        self._name, self._studies = self.experiments[0].name, {study.n: study for study in self.experiments}
        self._held = database.snapshots(self._name)
        self._plans = {n: self._plan_at(n) for n in self._studies}
        self._drawn: dict[int, Coloring | None] = {}  # the best colouring that each finished n was published with
        for study in self.experiments:
            if study.n in self._held:
                note_foreign_trials(StoredExperiment(database, study.stored_name))

    def plan(self, n: int) -> StudyPlan:
        return self._plans[n]

    def scales(self, n: int) -> list[int]:
        return [upper_bound(each, self._studies[n].problem).value for each in self._studies[n].pool]

    def schedule(self) -> StudySchedule:
        return StudySchedule(self._studies, self._plans)

    def heading(self, n: int) -> Heading:
        """Its name shows the option of the group `solver` where that says more than the solver's own name."""
        study, origin = self._studies[n], self._job.origin
        solver = study.baseline["name"]
        if TARGET not in study.baseline and origin.solver not in ("", solver):
            solver = origin.solver
            origin = replace(origin, varied=(solver, *origin.varied))
        suffix = origin.suffix("n", "index", "host", "solver", "study.name", "tracking.dir")
        tags = {names.ROLE: "study", names.STUDY: study.name, names.SOLVER: solver}
        return Heading(f"{heading(n, study.problem)} study {study.name}{suffix}", tags)

    def page(self, stored: StoredExperiment, parent: ParentRun) -> Page:
        return self._presenter.study_page(summarize(stored), parent)

    def conclude_at(self, n: int, driver: Driver) -> None:
        summary = summarize(driver.stored[n])
        self._publish(summary, driver)
        self._drawn[n] = summary.best

    def conclude(self, driver: Driver) -> None:
        if self._spans_n():
            self._end_other_span()
        summaries = summarize_all(self._database, self._name)
        self.summaries = {summary.definition.n: summary for summary in summaries}
        across = self._presenter.across_files(summaries)
        if across or all(each.finished for each in summaries):  # while it is being extended, the last answers stay
            with self._database.locked(f"files of {self._name}"):
                across_folder(self._database.store, self._name).replace(across)
        for n in self._studies:
            self._publish(self.summaries[n], driver, across if self.summaries[n].across else {})

    def describe_cost(self) -> str:
        first, workers = self.experiments[0], self._job.workers
        where = "for all n together" if first.pool else "for each n"
        lines = [f"Study {first.name}: {self.plan(first.n).trials} trials {where}, {budget_name(first.budget)} a run."]
        if kept := request_of(self._job).kept_values(first):
            lines.append(f"It goes on as it began, with {', '.join(kept)}.")
        progress = [self._progress(study, self.plan(study.n)) for study in self.experiments]
        left = [each for each in progress if not each.is_finished]
        if not left:
            return " ".join([*lines, "All its trials are finished."])
        runs = [each.most_runs_left + self._runs_across(each.plan) for each in left]
        each_run = run_seconds([each.study.search(each.study.baseline, each.study.seed) for each in left])
        seconds = sum(count * run for count, run in zip(runs, each_run, strict=True))
        checks = sum(check_count(each.study, each.plan) for each in left)
        check_seconds = checks * self.plan(first.n).check_seconds
        cost = f"At most {sum(runs) + checks:,} runs: about {span(seconds)} of search at the baseline's speed"
        if checks:
            cost += f", and at most {span(check_seconds)} of checks that stop at their target"
        wall = wall_seconds(seconds + check_seconds, sum(runs) + checks, len(left), workers)
        lines.append(f"{cost}. With tracking, on {workers} worker(s), up to {span(wall)}.")
        if workers > 2 * first.parallel * len(left):
            lines.append(
                f"Only study.parallel={first.parallel} trials run at once at each n, so many workers will wait."
            )
        return "\n".join(lines)

    def _spans_n(self) -> bool:
        """Whether it has several n whose winners can be tried at each other's."""
        kinds = {(each.baseline["name"], each.problem, each.objective, *each.space) for each in self.experiments}
        return len(self.experiments) > 1 and len(kinds) == 1 and not self.experiments[0].pool

    def _plan_at(self, n: int) -> StudyPlan:
        """A sweep over one n leaves the study's answers across n as they were asked for."""
        asked, lead = self._job.plans[n], self._studies[self._studies[n].lead_n]
        plan = replace(asked, trials=Proposer(lead).trial_count(asked.trials))
        if n in self._held:  # like trials, fresh seeds that have been run are never given up
            was = self._progress(self._studies[n], self._held[n].study_plan)
            if (
                was.plan.validation_seeds > plan.validation_seeds
                and was.is_finished
                and was.lead.ended_trials >= plan.trials
            ):
                plan = replace(plan, validation_seeds=was.plan.validation_seeds)
        if self._spans_n():
            return replace(plan, across=sorted(self._studies) if plan.wants_answers else [])
        return replace(plan, across=self._held[n].study_plan.across if n in self._held else [])

    def _end_other_span(self) -> None:
        """The answers across n are those of the last sweep over several."""
        for n, snapshot in self._held.items():
            if n not in self._studies and snapshot.study_plan.across:
                stored = StoredExperiment(self._database, snapshot.study.stored_name)
                with stored.locked():
                    stored.write({"plan": asdict(replace(stored.read().study_plan, across=[]))})

    def _runs_across(self, plan: StudyPlan) -> int:
        """At one n."""
        ns = len(plan.across)
        return most_runs_across(plan.validation_seeds, ns) // ns if ns and self._spans_n() else 0

    def _publish(self, summary: StudySummary, driver: Driver, across: Files | None = None) -> None:
        n = summary.definition.n
        is_drawn = n in self._drawn and self._drawn[n] == summary.best  # another n's winner may find a better one
        conclusion = self._presenter.study_conclusion(summary, driver.parent(n), is_drawn)
        if conclusion.files:
            folder = folder_of(self._database.store, self._name, n, is_comparison=False)
            with self._database.locked(f"files of {self._name}"):
                (folder.replace if summary.finished else folder.write)(conclusion.files)
        of_all_n = {f"across/{name}": content for name, content in (across or {}).items()}
        driver.publish(n, replace(conclusion, artifacts={**conclusion.artifacts, **of_all_n}))

    def _progress(self, study: Study, plan: StudyPlan) -> StudyProgress:
        own, lead = (self._held.get(n, Snapshot()) for n in (study.n, study.lead_n))
        return StudyProgress(study, plan, own, lead)
