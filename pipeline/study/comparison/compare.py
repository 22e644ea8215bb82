"""`compare`: every arm on every seed at every n. With `tune=`, each arm first has a study of its own."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from math import comb, floor, log2
from typing import Protocol

from kcolor.io.names import counted
from kcolor.model.checks import InputError, Note
from kcolor.search.values import Budget

from ...config.budget import budget_name
from ...config.compare_job import CompareJob, Terms, overlaps
from ...config.experiment import Comparison, ComparisonPlan
from ...config.problem import heading
from ...run.session import Session
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.files import Files, Folder, folder_of
from ...store.records import ArmKey
from ...tracking import names
from ...tracking.colors import COLORS
from ...tracking.publishing import Conclusion, Page, ParentRun
from ..cost import run_seconds, span, wall_seconds
from ..driver import Driver, Heading, drive, open_database
from ..resuming import Request
from ..runner import PlannedRun, Runner
from ..statistics import LEVEL
from ..tuning.sweep import StudyPresenter, request_of, sweep
from ..worker import Step
from .arms import study_arm, with_winners
from .results import Results, Section, read_results


class ComparisonPresenter(Protocol):
    """Turns a comparison into what is shown of it. `report.comparison.page` is one."""

    def comparison_page(self, section: Section, results: Results | None, parent: ParentRun) -> Page: ...

    def comparison_files(self, results: Results) -> Files: ...

    def comparison_conclusion(
        self, section: Section, results: Results, files: Files, parent: ParentRun
    ) -> Conclusion: ...


@dataclass(frozen=True)
class Compared:
    """The part of a comparison that a command asked for, and all that the store holds under its name."""

    asked: Results
    stored: Results

    @property
    def store_holds_more(self) -> bool:
        return len(self.stored.runs) > len(self.asked.runs)

    def check_no_arm_failed(self) -> None:
        for section in self.asked.sections:
            for label in section.failed_arms:
                error = next(failure.error for failure in section.failures if failure.arm == label)
                raise InputError(f"every run of {label} at n={section.n} has failed, the first since {error}")


def compare(job: CompareJob, session: Session, presenter: ComparisonPresenter, of_studies: StudyPresenter) -> Compared:
    """Run the comparison until it is finished or the user stops it, write its files, and return what it holds then."""
    with open_database(job, session) as database:
        job = _under_its_terms(job, database)
        comparisons = _request_of(job).resumed(database)
        held = database.snapshots(comparisons[0].name)
        if (fewest := _fewest_seeds(comparisons, job)) > max(plan.seeds for plan in job.plans.values()):
            session.say(f"With so few seeds no test can pass, and no arm be called better; that takes seeds={fewest}.")
        _tune(job, [each.n for each in comparisons if each.n not in held], session, of_studies)
        design = ComparisonDesign([with_winners(each, database) for each in comparisons], job, database, presenter)
        drive(design, job, database, session)
        assert design.compared
        return design.compared


class ComparisonDesign:
    """A comparison as the driver needs it."""

    def __init__(
        self,
        comparisons: list[Comparison],
        job: CompareJob,
        database: ExperimentDatabase,
        presenter: ComparisonPresenter,
    ) -> None:
        self.experiments = comparisons
        self.compared: Compared | None = None
        self._comparisons = {each.n: each for each in comparisons}
        self._job, self._database, self._presenter = job, database, presenter
        self._name = comparisons[0].name

    def plan(self, n: int) -> ComparisonPlan:
        return self._job.plans[n]

    def scales(self, n: int) -> list[int]:
        return []

    def schedule(self) -> "ComparisonSchedule":
        return ComparisonSchedule(self._job.plans)

    def heading(self, n: int) -> Heading:
        name = f"{heading(n, self._comparisons[n].problem)} {self._name}"
        return Heading(name, {names.ROLE: "comparison", names.STUDY: self._name})

    def page(self, stored: StoredExperiment, parent: ParentRun) -> Page:
        return self._presenter.comparison_page(Section.of(stored.read()), None, parent)

    def conclude_at(self, n: int, driver: Driver) -> None:
        """Nothing is final at one n, since Holm's correction and the figures cover all."""

    def conclude(self, driver: Driver) -> None:
        """The files and the pages of every n are written anew, under a lock, since each n's tests depend on all."""
        database = self._database
        with database.locked(f"files of {self._name}"):
            stored = read_results(database, self._name)
            sections = {section.n: section for section in stored.sections}
            asked = Results(
                [sections[n].as_asked(self.plan(n)) for n in self._comparisons],
                [tuning for tuning in stored.tunings if tuning.n in self._comparisons],
            )
            self.compared, files = Compared(asked, stored), self._presenter.comparison_files(stored)
            folder_of(database.store, self._name, 0, is_comparison=True).replace(files)
            self._publish(stored, files, driver)
            if self._job.out:
                Folder(self._job.out).replace(files if asked == stored else self._presenter.comparison_files(asked))

    def describe_cost(self) -> str:
        first, workers = self.experiments[0], self._job.workers
        arms, seeds = counted(len(first.arms), "arm"), counted(self.plan(first.n).seeds, "seed")
        opening = f"Comparison {first.name}: {arms} on {seeds} from {first.seed}, {budget_name(first.budget)} a run."
        held = self._database.snapshots(self._name)
        sections = [
            Section(each, self.plan(each.n), Section.of(held[each.n]).outcomes if each.n in held else {})
            for each in self.experiments
        ]
        left = [planned_run(section.comparison, key) for section in sections for key in section.keys_left]
        if not left:
            return f"{opening} All its runs are finished."
        samples = {(run.job.n, run.label): run.job for run in left}
        each_run = dict(zip(samples, run_seconds(list(samples.values())), strict=True))
        seconds = wall_seconds(sum(each_run[run.job.n, run.label] for run in left), len(left), len(sections), workers)
        return f"{opening}\n{counted(len(left), 'run')}: up to {span(seconds)} on {workers} worker(s), with tracking."

    def _publish(self, results: Results, files: Files, driver: Driver) -> None:
        keys = {listing.n: listing.key for listing in self._database.listings(self._name)}
        for section in results.sections:
            n = section.n
            if n in self._comparisons or driver.find(n, keys[n]):
                driver.publish(n, self._presenter.comparison_conclusion(section, results, files, driver.parent(n)))


@dataclass(frozen=True)
class ComparisonSchedule:
    plans: Mapping[int, ComparisonPlan]

    def next_step(self, n: int, runners: Mapping[int, Runner]) -> Step:
        runner = runners[n]
        with runner.stored.locked():
            snapshot = runner.stored.read()
            section = Section.of(snapshot).as_asked(self.plans[n])
            left = (planned_run(section.comparison, key) for key in section.keys_left)
            return Step(section.status, runner.lease_first(left, snapshot))


def planned_run(comparison: Comparison, key: ArmKey) -> PlannedRun:
    label = list(comparison.arms)[key.place]
    return PlannedRun(
        key=key,
        job=comparison.search(comparison.arms[label], comparison.seed + key.index),
        label=label,
        tags={names.ROLE: "arm", names.ARM: label, names.COLOR: COLORS[key.place % len(COLORS)]},
    )


def _request_of(job: CompareJob) -> Request[Comparison]:
    return Request(job.comparisons, job.comparison_at, job.target_can_move)


def _under_its_terms(job: CompareJob, database: ExperimentDatabase) -> CompareJob:
    """The job with the seeds and the budget of the stored comparison that it carries on, or else with fair ones."""
    if job.under is None:
        return job
    under, first = job.under, job.comparisons[0]
    job = replace(under(None), command=job.command)  # opening the store may have told its tuned.yaml files their seeds
    fair, tuned_on = _fair_terms(job, database)
    stored = [each.experiment for each in database.listings() if each.is_comparison and job.tunings]
    alike = [each for each in stored if isinstance(each, Comparison) and each.winners_of.keys() == first.arms.keys()]
    request, candidates = _request_of(job), []
    for terms in dict.fromkeys([fair, *(_kept_terms(request, was, fair) for was in alike)]):
        candidates.append(_with_stored_tunings(replace(under(terms), command=job.command), database))
        if _request_of(candidates[-1]).find(database):
            return candidates[-1]
    for each in candidates[0].comparisons:
        if overlaps(range(each.seed, each.seed + job.plans[each.n].seeds), tuned_on):
            message = f"an arm was tuned on some of these seeds, which favours it; leave out seed={each.seed}"
            warnings.warn(message, Note, stacklevel=2)
            break
    return candidates[0]


def _fair_terms(job: CompareJob, database: ExperimentDatabase) -> tuple[Terms, list[range]]:
    """Those for a new comparison, and the seeds on which its arms were tuned."""
    first, tuned_on = job.comparisons[0], list(job.tuned_on)
    arms = [tuning.studies[0].baseline for tuning in job.tunings.values()] or list(filter(None, first.arms.values()))
    for name in () if job.tunings else first.winners_of.values():
        for each in job.comparisons:
            with suppress(InputError):  # a stored comparison has its winners, and a new one is refused later
                advice = study_arm(name, each.n, database)
                arms.append(advice.settings)
                tuned_on += advice.tuned_on
    return Terms.fair(arms, tuned_on), tuned_on


def _kept_terms(request: Request[Comparison], was: Comparison, fair: Terms) -> Terms:
    limits = Budget(seconds=was.budget.seconds, steps=was.budget.steps)
    return Terms(
        was.seed if request.is_open("seed", was) else fair.seed,
        limits if request.is_open("budget.steps", was) else fair.limits,
    )


def _with_stored_tunings(job: CompareJob, database: ExperimentDatabase) -> CompareJob:
    """The job with each tuned arm under the name that its study has in the store."""
    if not job.tunings:
        return job
    studies = {label: request_of(tuning).resumed(database)[0].name for label, tuning in job.tunings.items()}
    return replace(
        job,
        comparisons=[replace(each, winners_of=studies) for each in job.comparisons],
        comparison_at=lambda n: replace(job.comparison_at(n), winners_of=studies),
    )


def _fewest_seeds(comparisons: list[Comparison], job: CompareJob) -> int:
    """With which a test can pass: the least p of s seeds is 2/2^s, and Holm's correction multiplies it by the tests."""
    tests = sum(len(each.arms) - 1 if job.plans[each.n].control else comb(len(each.arms), 2) for each in comparisons)
    return floor(log2(2 * tests / LEVEL)) + 1 if tests else 0


def _tune(job: CompareJob, ns: list[int], session: Session, presenter: StudyPresenter) -> None:
    """Run each arm's study at these n."""
    if not job.tunings or not ns:
        return
    session.say(f"First each of the {len(job.tunings)} arms is tuned, in a study of its own.")
    for tuning in job.tunings.values():
        studies = [study for study in tuning.studies if study.n in ns]
        sweep(replace(tuning, studies=studies, command=job.command), session, presenter)
        if session.stop.is_set():
            raise KeyboardInterrupt
