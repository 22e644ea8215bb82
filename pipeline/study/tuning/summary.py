"""A study as plain values, read from Optuna's database alone. The terminal, MLflow and the report all show these."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from kcolor.model.checks import Note
from kcolor.model.coloring import Coloring

from ...config.dimension import Point
from ...config.experiment import Study, StudyPlan
from ...config.options import MAX_SEEDS
from ...config.solvers import Settings
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.records import DEFAULT, TUNED, FreshKey, Outcome, Role, RunRecord, Trial, TrialKey, Variant
from ..answers.across import Across
from ..answers.one_n import Answers
from ..objectives import Objective, objective_of
from ..statistics import Paired
from ..status import Status
from .progress import StudyProgress, answers_across, read_progress, settings_at
from .winner import Judge


@dataclass(frozen=True, kw_only=True)
class ScoredTrial:
    """A trial that has ended well, at one n.

    point: its values of the tuned settings that have an effect.
    scores, score, records: of the seeds that it ran before the final race.
    race_scores, race_score: of all its seeds.
    was_pruned: it was stopped before its last seed, and did not win.
    """

    number: int
    origin: str
    is_baseline: bool
    settings: Settings
    point: Point
    scores: Sequence[float]
    score: float
    records: Sequence[RunRecord]
    race_scores: Sequence[float]
    race_score: float
    was_pruned: bool

    @property
    def state(self) -> str:
        return "pruned" if self.was_pruned else "complete"


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    """One study at one n. Until it is `finished` it has no verdict, and its winner is only the leader so far.

    answers: None unless it is finished and has measured them.
    across: the finished answers across its n and others, if there are any.
    """

    definition: Study
    plan: StudyPlan
    status: Status
    trials: list[ScoredTrial]
    failed_trials: list[Trial]
    best: Coloring | None  # verified
    winning_trial: ScoredTrial | None
    earlier_winners: Mapping[int, int]  # by the number of trials that had ended
    fresh: Mapping[FreshKey, Outcome]  # those of earlier sizes of the study too
    tuning_records: list[RunRecord]  # of the trials and the final race, at this n
    answers: Answers | None = None
    across: Across | None = None

    @property
    def finished(self) -> bool:
        return self.status.is_finished

    @property
    def objective(self) -> Objective:
        return objective_of(self.definition.objective, self.definition.budget)

    @property
    def trial_count(self) -> int:
        return len(self.trials) + len(self.failed_trials)

    @property
    def records(self) -> list[RunRecord]:
        """Those of every run at this n."""
        return [*self.tuning_records, *(each for each in self.fresh.values() if isinstance(each, RunRecord))]

    @property
    def runs(self) -> int:
        return len(self.records)

    @property
    def seconds(self) -> float:
        """The time that its runs searched."""
        return sum(record.seconds for record in self.records)

    @property
    def verdict_seeds(self) -> list[int]:
        """The fresh seeds on which the winner meets the baseline."""
        return [self.definition.fresh_seed(self.trial_count, index) for index in range(self.plan.validation_seeds)]

    @cached_property
    def arms(self) -> dict[Variant, list[RunRecord]]:
        """The runs on those seeds, but for the answers' probes; and the winner's long checks."""
        arms: dict[Variant, list[RunRecord]] = {}
        seeds = set(self.verdict_seeds)
        for key, outcome in self.fresh.items():
            is_shown = key.variant.role is Role.CHECK or (key.seed in seeds and key.variant.role is not Role.PROBE)
            if key.trials == self.trial_count and is_shown and isinstance(outcome, RunRecord):
                arms.setdefault(key.variant, []).append(outcome)
        return arms

    @property
    def earlier(self) -> list[FreshKey]:
        """The runs on the fresh seeds of an earlier size."""
        return [key for key in self.fresh if key.trials != self.trial_count]

    @property
    def superseded(self) -> list[FreshKey]:
        """Those of them that depend on a winner which has since lost."""
        winner = self.winning_trial.number if self.winning_trial else None
        of_winners = [key for key in self.earlier if key.variant.depends_on_winner]
        return [key for key in of_winners if self.earlier_winners.get(key.trials) != winner]

    @property
    def winner(self) -> Settings | None:
        return self.winning_trial.settings if self.winning_trial else None

    @property
    def tuned_values(self) -> Point:
        """The winner's value of each tuned setting that has an effect, with rates as x/G."""
        return self.winning_trial.point if self.winning_trial else {}

    @property
    def tuned_on(self) -> list[range]:
        """The seeds that chose its winner."""
        first, used = self.definition.seed, max((len(trial.race_scores) for trial in self.trials), default=1)
        return [range(first, first + used)]

    @property
    def answered_on(self) -> range:
        """The seeds that its answers may have used."""
        first = self.definition.fresh_seed(self.trial_count, 0)
        return range(first, first + MAX_SEEDS)

    @property
    def was_tuned(self) -> bool:
        return not all(trial.is_baseline for trial in self.trials)

    @cached_property
    def comparisons(self) -> dict[Variant, Paired]:
        """The winner and each ablation against the baseline."""
        if not self.finished:
            return {}
        variants = [variant for variant in self.arms if variant.is_compared and variant != DEFAULT]
        found = {variant: self.objective.gain(self.arms[variant], self.arms.get(DEFAULT, [])) for variant in variants}
        return {variant: paired for variant, paired in found.items() if paired}

    @property
    def gain(self) -> Paired | None:
        return self.comparisons.get(TUNED)

    def fresh_runs_of(self, variant: Variant) -> list[RunRecord]:
        """A variant's runs among `arms`. If the baseline won, its runs are the winner's too."""
        if variant == TUNED and self.winner == self.definition.baseline:
            return self.arms.get(DEFAULT, [])
        return self.arms.get(variant, [])

    @property
    def checks(self) -> dict[Variant, list[RunRecord]]:
        """The winner's long runs, which stop at the paper's k."""
        return {variant: runs for variant, runs in self.arms.items() if variant.role is Role.CHECK and self.finished}

    @property
    def verdict(self) -> str:
        """Tuned against default, in a line."""
        if not self.finished:
            return f"unfinished: {self.status}"
        if self.winner == self.definition.baseline:
            return "no gain: the baseline won"
        return str(self.gain or "not compared on fresh seeds")


def summarize(stored: StoredExperiment) -> StudySummary:
    """One n alone, without the answers across n."""
    return _summary_of(read_progress(stored))


def summarize_all(database: ExperimentDatabase, name: str) -> list[StudySummary]:
    """Each n of the study with this name, with the answers across n if those are finished."""
    listings = [each for each in database.listings(name) if not each.is_comparison]
    progress = {each.n: read_progress(StoredExperiment(database, each.stored_name)) for each in listings}
    ns = next((each.plan.across for each in progress.values() if each.plan.across), [])
    across = answers_across(ns, progress)
    if across and (across.wanted or not all(progress[n].is_finished for n in ns)):
        across = None
    return [replace(_summary_of(each), across=across if n in ns else None) for n, each in progress.items()]


def note_foreign_trials(stored: StoredExperiment) -> None:
    if foreign := stored.foreign_trials():
        numbers = ", ".join(map(str, foreign[:10]))
        message = f"{stored.stored_name} has trials that kcolor did not run, which are skipped: {numbers}"
        warnings.warn(message, Note, stacklevel=2)


def _summary_of(progress: StudyProgress) -> StudySummary:
    study, own, lead = progress.study, progress.own, progress.lead
    judge = Judge(study)
    leader = lead.winners.get(lead.ended_trials)
    if leader is None:
        leader = judge.decide(lead).leader
    trials = [_scored(trial, progress, judge) for trial in lead.trials if trial.scores]
    in_order = sorted((key for key in own.outcomes if isinstance(key, FreshKey)), key=_by_variant_and_seed)
    fresh = {key: own.outcomes[key] for key in in_order}
    tuning = [outcome for key, outcome in lead.outcomes.items() if isinstance(key, TrialKey) and key.n == study.n]
    return StudySummary(
        definition=study,
        plan=progress.plan,
        status=progress.status,
        trials=trials,
        failed_trials=[trial for trial in lead.trials if trial.error is not None],
        best=own.verified_best,
        winning_trial=next((trial for trial in trials if trial.number == leader), None),
        earlier_winners=lead.winners,
        fresh=fresh,
        tuning_records=[each for each in tuning if isinstance(each, RunRecord)],
        answers=progress.answers if progress.is_finished else None,
    )


def _scored(trial: Trial, progress: StudyProgress, judge: Judge) -> ScoredTrial:
    study, lead = progress.study, progress.lead
    settings, race_scores = settings_at(trial, study), judge.scores_of(trial.number, lead)
    return ScoredTrial(
        number=trial.number,
        origin=trial.origin,
        is_baseline=trial.is_baseline,
        settings=settings,
        point=study.search_space.point_of(settings),
        scores=trial.scores,
        score=judge.objective.average(trial.scores),
        records=lead.records_of(trial.number, study.n)[: len(trial.scores)],
        race_scores=race_scores,
        race_score=judge.objective.average(race_scores),
        was_pruned=len(trial.scores) < study.seeds and trial != progress.winner,
    )


def _by_variant_and_seed(key: FreshKey) -> tuple[str, int]:
    return key.variant.label, key.seed
