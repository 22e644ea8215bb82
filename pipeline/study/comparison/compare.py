"""`compare`: every arm on every seed at every n. With `tune=`, each arm first has a study of its own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Protocol

from kcolor.io.names import counted
from kcolor.model.checks import InputError

from ...config.budget import budget_name
from ...config.compare_job import CompareJob
from ...config.experiment import Comparison, ComparisonPlan, check_resumes
from ...config.problem import heading
from ...run.session import Session
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.files import folder_of, replace_files, write_files
from ...store.records import ArmKey
from ...store.snapshot import Snapshot
from ...tracking import names
from ...tracking.colors import COLORS
from ...tracking.publishing import Conclusion, Files, Page, Place
from ..cost import run_seconds, span
from ..driver import Driver, ParentRun, drive, open_database
from ..resuming import named_for_helpers, resumed
from ..runner import PlannedRun, Runner
from ..tuning.sweep import StudyPresenter, sweep
from ..worker import Step
from .arms import with_winners
from .parts import arm_changes, check_joins, parts_of
from .results import Results, Section


@dataclass(frozen=True)
class Compared:
    """The part of a comparison that a command asked for, and all that the store holds under its name.

    Each is one `Results`, unless an older release let the name's arms differ from n to n.
    """

    asked: list[Results]
    stored: list[Results]

    @property
    def store_holds_more(self) -> bool:
        return sum(len(each.runs) for each in self.stored) > sum(len(each.runs) for each in self.asked)

    def check_no_arm_failed(self) -> None:
        for section in (section for results in self.asked for section in results.sections):
            for label in section.failed_arms:
                error = next(failure.error for failure in section.failures if failure.arm == label)
                raise InputError(f"every run of {label} at n={section.n} has failed, the first since {error}")


class ComparisonPresenter(Protocol):
    """Turns a comparison into what is shown of it. `report.comparison.page` is one."""

    def comparison_page(self, section: Section, results: Results | None, place: Place) -> Page: ...

    def comparison_files(self, results: Results) -> Files: ...

    def comparison_conclusion(self, section: Section, results: Results, files: Files, place: Place) -> Conclusion: ...


def compare(job: CompareJob, session: Session, presenter: ComparisonPresenter, of_studies: StudyPresenter) -> Compared:
    """Run the comparison until it is finished or the user stops it, write its files, and return what it holds then."""
    with open_database(job, session) as database:
        asked = named_for_helpers(job.comparisons, job, database)
        held = database.snapshots(asked[0].name)
        _check_arms(asked, job, held)
        _tune(job, [each.n for each in asked if each.n not in held], session, of_studies)
        design = ComparisonDesign(
            [_resolved(each, job, held, database) for each in asked], job, held, database, presenter
        )
        drive(design, job, database, session)
        assert design.compared
        return design.compared


class ComparisonDesign:
    """A comparison as the driver needs it."""

    concludes_each_n_alone = False  # Holm's correction and the figures cover all n

    def __init__(
        self,
        comparisons: list[Comparison],
        job: CompareJob,
        held: Mapping[int, Snapshot],
        database: ExperimentDatabase,
        presenter: ComparisonPresenter,
    ) -> None:
        self._presenter = presenter
        self.experiments = comparisons
        self.compared: Compared | None = None
        self._comparisons = {each.n: each for each in comparisons}
        self._job, self._held, self._database = job, held, database
        self._name = comparisons[0].name

    def plan(self, n: int) -> ComparisonPlan:
        return self._job.plans[n]

    def schedule(self) -> "ComparisonSchedule":
        return ComparisonSchedule(self._job.plans)

    def store(self, n: int, database: ExperimentDatabase) -> StoredExperiment:
        return StoredExperiment.begin(database, self._comparisons[n])

    def parent_run(self, n: int) -> ParentRun:
        name = f"{heading(n, self._comparisons[n].problem)} {self._name}"
        return ParentRun(name, {names.ROLE: "comparison", names.STUDY: self._name})

    def page(self, stored: StoredExperiment, place: Place) -> Page:
        return self._presenter.comparison_page(Section.of(stored.read()), None, place)

    def conclude(self, stored: Mapping[int, StoredExperiment], driver: Driver) -> None:
        """The files and the pages of every n are written anew, under a lock, since each n's tests depend on all."""
        database = self._database
        with database.locked(f"files of {self._name}"):
            sections = {n: Section.of(snapshot) for n, snapshot in database.snapshots(self._name).items()}
            asked = [sections[n].as_asked(self.plan(n)) for n in self._comparisons]
            self.compared = Compared(_in_order_asked(asked), parts_of(sections.values()))
            files = {results.subfolder: self._presenter.comparison_files(results) for results in self.compared.stored}
            replace_files(folder_of(database.store, self._name, 0, is_comparison=True), _in_subfolders(files))
            self._publish(self.compared.stored, files, driver)
        if self._job.out:
            if self.compared.asked != self.compared.stored:
                files = {
                    results.subfolder: self._presenter.comparison_files(results) for results in self.compared.asked
                }
            write_files(self._job.out, _in_subfolders(files))

    def describe_cost(self) -> str:
        first = self.experiments[0]
        arms, seeds = counted(len(first.arms), "arm"), counted(self.plan(first.n).seeds, "seed")
        opening = f"Comparison {first.name}: {arms} on {seeds}, {budget_name(first.budget)} a run."
        left = [planned_run(each, key) for each in self.experiments for key in self._section(each).keys_left]
        if not left:
            return f"{opening} All its runs are finished."
        samples = {(run.job.n, run.label): run.job for run in left}
        each_run = dict(zip(samples, run_seconds(list(samples.values())), strict=True))
        seconds, workers = sum(each_run[run.job.n, run.label] for run in left), self._job.workers
        return f"{opening}\n{counted(len(left), 'run')}: up to {span(seconds / workers)} on {workers} worker(s)."

    def _section(self, comparison: Comparison) -> Section:
        plan = self.plan(comparison.n)
        if comparison.n in self._held:
            return Section.of(self._held[comparison.n]).as_asked(plan)
        return Section(comparison, plan, {})

    def _publish(self, parts: list[Results], files: Mapping[str, Files], driver: Driver) -> None:
        keys = {listing.n: listing.key for listing in self._database.listings(self._name)}
        for results in parts:
            for section in results.sections:
                n = section.n
                if n in self._comparisons or driver.find(n, keys[n]):
                    conclusion = self._presenter.comparison_conclusion(
                        section, results, files[results.subfolder], driver.place(n)
                    )
                    driver.publish(n, conclusion)


def _check_arms(asked: list[Comparison], job: CompareJob, held: Mapping[int, Snapshot]) -> None:
    """Refuse what would change the meaning of an arm, before anything is tuned."""
    for snapshot in held.values():
        if not isinstance(snapshot.experiment, Comparison):
            check_resumes(snapshot.experiment, asked[0])
    sections = [Section.of(snapshot) for snapshot in held.values()]
    for comparison in asked:
        if comparison.n not in held:
            check_joins(comparison, job.arms, sections)
        elif comparison.winners_of or held[comparison.n].comparison.winners_of:
            _check_same_studies(held[comparison.n].comparison, job)


def _check_same_studies(was: Comparison, job: CompareJob) -> None:
    if changes := [change for arm in job.arms if arm.label in was.arms for change in arm_changes(was, arm)]:
        raise InputError(
            f"the comparison {was.name!r} for n={was.n} began under other settings: {'; '.join(changes)}. "
            "Restore them, or choose another study.name"
        )


def _tune(job: CompareJob, ns: list[int], session: Session, presenter: StudyPresenter) -> None:
    """Run each arm's study at these n."""
    if not job.tunings or not ns:
        return
    session.say(f"First each of the {len(job.tunings)} arms is tuned, in a study of its own.")
    for tuning in job.tunings:
        studies = [study for study in tuning.studies if study.n in ns]
        sweep(replace(tuning, studies=studies, command=job.command), session, presenter)
        if session.stop.is_set():
            raise KeyboardInterrupt


def _resolved(
    asked: Comparison, job: CompareJob, held: Mapping[int, Snapshot], database: ExperimentDatabase
) -> Comparison:
    if asked.winners_of:
        was = held[asked.n].comparison if asked.n in held else None
        asked = with_winners(asked, job.plans[asked.n], was, database)
    return resumed(asked, job, held)


def _in_order_asked(sections: list[Section]) -> list[Results]:
    parts = parts_of(sections)
    return [Results(sections)] if len(parts) == 1 else parts


def _in_subfolders(files: Mapping[str, Files]) -> Files:
    return {subfolder + name: content for subfolder, inner in files.items() for name, content in inner.items()}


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
