"""A study as a plain value, read from Optuna's database alone. The terminal, MLflow and the report all show this."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any

from kcolor.model.checks import Note
from kcolor.model.coloring import Coloring

from ...config.budget import papers_k
from ...config.experiment import Study, StudyPlan, stored_name
from ...config.solvers import Settings, values_of
from ...store.experiments import StoredExperiment
from ...store.records import DEFAULT, TUNED, FreshKey, RaceKey, Role, RunFailure, RunRecord, Variant
from ...store.snapshot import Snapshot
from ...store.trials import Trial
from ..statistics import Paired, pair
from ..status import Status
from .fresh_seeds import reset_variant
from .pools import portable_values, records_at, trial_settings
from .progress import StudyProgress
from .tuners import tuner_of

AT_THE_EDGE = "at the edge of the range, so a wider one may do better"


@dataclass(frozen=True)
class Effect:
    """The score that the winner loses when one setting alone goes back to its default; None if it is not measured."""

    setting: str
    default: Any
    tuned: Any
    loss: Paired | None

    @property
    def is_changed(self) -> bool:
        return bool(self.tuned != self.default)


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    """One study at one n. Until it is `finished` it has no verdict, and its winner is only the leader so far."""

    definition: Study
    plan: StudyPlan
    status: Status
    trials: list[Trial]  # the complete and the pruned
    failed_trials: list[Trial]
    best: Coloring | None  # verified
    winning_trial: Trial | None
    earlier_winners: Mapping[int, int]  # by the number of trials that had finished
    fresh: Mapping[FreshKey, RunRecord | RunFailure]  # those of earlier sizes of the study too
    records: list[RunRecord]  # of every run at this n

    @property
    def finished(self) -> bool:
        return self.status.is_finished

    @property
    def trial_count(self) -> int:
        return len(self.trials) + len(self.failed_trials)

    @property
    def runs(self) -> int:
        return len(self.records)

    @property
    def seconds(self) -> float:
        """Of search."""
        return sum(record.seconds for record in self.records)

    @cached_property
    def arms(self) -> dict[Variant, list[RunRecord]]:
        """The runs on the fresh seeds of the study's present size."""
        arms: dict[Variant, list[RunRecord]] = {}
        for key, outcome in self.fresh.items():
            if key.trials == self.trial_count and isinstance(outcome, RunRecord):
                arms.setdefault(key.variant, []).append(outcome)
        return arms

    @property
    def earlier(self) -> list[FreshKey]:
        """The runs on the fresh seeds of an earlier size."""
        return [key for key in self.fresh if key.trials != self.trial_count]

    @property
    def superseded(self) -> list[FreshKey]:
        """Those of them that ran a winner which has since lost."""
        winner = self.winning_trial.number if self.winning_trial else None
        of_winners = [key for key in self.earlier if key.variant.depends_on_winner]
        return [key for key in of_winners if self.earlier_winners.get(key.trials) != winner]

    @cached_property
    def winner(self) -> Settings | None:
        return trial_settings(self.winning_trial, self.definition) if self.winning_trial else None

    @cached_property
    def tuned_values(self) -> dict[str, Any]:
        """The winner's value of each tuned setting."""
        if self.winner is None:
            return {}
        values = values_of(self.winner)
        return {name: values[name] for name in self.definition.space}

    @property
    def portable_values(self) -> dict[str, Any]:
        """The same, but a pooled study's rates are `x/G`."""
        trial = self.winning_trial
        if trial and self.definition.pool and not trial.is_baseline:
            return portable_values(trial.settings, self.definition)
        return self.tuned_values

    @property
    def was_tuned(self) -> bool:
        return not all(trial.is_baseline for trial in self.trials)

    @property
    def edges(self) -> dict[str, str]:
        """The settings that won at an end of their range, each with `low` or `high`."""
        if not self.finished or not self.was_tuned:
            return {}
        ends = {name: self.definition.space[name].edge_at(value) for name, value in self.tuned_values.items()}
        return {name: end for name, end in ends.items() if end}

    @cached_property
    def comparisons(self) -> dict[Variant, Paired]:
        """The winner and each ablation against the baseline."""
        if not self.finished:
            return {}
        variants = [variant for variant in self.arms if variant.is_compared and variant != DEFAULT]
        found = {variant: pair(self.arms[variant], self.arms.get(DEFAULT, [])) for variant in variants}
        return {variant: paired for variant, paired in found.items() if paired}

    @property
    def gain(self) -> Paired | None:
        return self.comparisons.get(TUNED)

    def fresh_runs_of(self, variant: Variant) -> list[RunRecord]:
        """If the baseline won, its runs are the winner's too."""
        if variant == TUNED and self.winner == self.definition.baseline:
            return self.arms.get(DEFAULT, [])
        return self.arms.get(variant, [])

    @cached_property
    def effects(self) -> list[Effect]:
        """For each tuned setting, largest loss first. There are none unless the study has measured them."""
        is_measured = self.plan.effects or any(variant.role is Role.RESET for variant in self.arms)
        if not (self.finished and self.winner and is_measured and len(self.arms.get(DEFAULT, [])) > 1):
            return []
        defaults, effects = values_of(self.definition.baseline), []
        for name, value in self.tuned_values.items():
            reset = self.fresh_runs_of(reset_variant(self.definition, self.winner, name))
            effects.append(Effect(name, defaults[name], value, pair(self.fresh_runs_of(TUNED), reset)))
        return sorted(effects, key=lambda each: (not each.is_changed, -each.loss.gain if each.loss else 0))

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

    @property
    def remarks(self) -> list[str]:
        """What else was measured, and what a reader needs in order to understand the verdict."""
        lines = [f"the baseline with {each.label}, {self.comparisons[each]}" for each in self._ablations()]
        lines += [self._check_remark(variant, runs) for variant, runs in self.checks.items()]
        if self.gain and self.gain.reason:
            lines.append(self.gain.reason)
        lines += self._failure_remarks()
        if self.edges:
            ends = ", ".join(f"{name} ({end})" for name, end in self.edges.items())
            lines.append(f"{AT_THE_EDGE}: {ends}")
        if self.definition.is_only_tested:
            lines.append("only tested at this n, and tuned at others")
        return lines

    def _ablations(self) -> list[Variant]:
        return [variant for variant in self.comparisons if variant.role is Role.ABLATION]

    def _check_remark(self, variant: Variant, runs: list[RunRecord]) -> str:
        reached = sum(run.k >= papers_k(self.definition.n, self.definition.problem) for run in runs)
        return (
            f"{variant.label}: {reached} of {len(runs)} seeds reach the paper's k; "
            f"median k={median(run.k for run in runs):g} after {median(run.seconds for run in runs):.2f} s"
        )

    def _failure_remarks(self) -> Iterator[str]:
        if self.failed_trials:
            numbers = ", ".join(str(trial.number) for trial in self.failed_trials[:10])
            yield (
                f"trials that a fault in the solver's code failed: {len(self.failed_trials)} (number {numbers}); "
                f"the last since {self.failed_trials[-1].error}"
            )
        for key, outcome in self.fresh.items():
            if key.trials == self.trial_count and isinstance(outcome, RunFailure):
                yield f"{key.variant.label} seed {key.seed} failed and is left out, since {outcome.error}"


def read_progress(stored: StoredExperiment) -> StudyProgress:
    own = lead = stored.read()
    study = own.study
    if study.lead_n != study.n:
        lead = StoredExperiment(stored.database, stored_name(study.name, study.lead_n)).read()
    return StudyProgress(study, own.study_plan, own, lead)


def summarize(stored: StoredExperiment) -> StudySummary:
    progress = read_progress(stored)
    study, own, lead = progress.study, progress.own, progress.lead
    in_order = sorted((key for key in own.outcomes if isinstance(key, FreshKey)), key=_by_variant_and_seed)
    fresh = {key: own.outcomes[key] for key in in_order}
    raced = [outcome for key, outcome in lead.outcomes.items() if isinstance(key, RaceKey) and key.n == study.n]
    in_trials = [record for trial in lead.trials for record in records_at(trial, study)]
    return StudySummary(
        definition=study,
        plan=progress.plan,
        status=progress.status,
        trials=lead.scored_trials,
        failed_trials=lead.failed_trials,
        best=own.verified_best,
        winning_trial=progress.winner or _leader(study, lead),
        earlier_winners=lead.winners,
        fresh=fresh,
        records=[each for each in (*in_trials, *fresh.values(), *raced) if isinstance(each, RunRecord)],
    )


def note_foreign_trials(stored: StoredExperiment) -> None:
    if foreign := [trial for trial in stored.trials() if trial.is_foreign]:
        numbers = ", ".join(str(trial.number) for trial in foreign[:10])
        message = f"{stored.stored_name} has trials that kcolor did not run, which are skipped: {numbers}"
        warnings.warn(message, Note, stacklevel=2)


def _leader(study: Study, lead: Snapshot) -> Trial | None:
    number = lead.winners.get(lead.finished_trials)
    if number is None:
        number = tuner_of(study).decide(lead).leader
    return None if number is None else lead.trials[number]


def _by_variant_and_seed(key: FreshKey) -> tuple[str, int]:
    return key.variant.label, key.seed
