"""A study as a plain value, read from Optuna's database alone. The terminal, MLflow and the report all show this."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any

from optuna.trial import FrozenTrial

from kcolor.model.checks import InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify

from ..analysis.paired import Paired, pair
from ..config.definition import Definition, study_name
from ..config.solvers import Settings
from ..config.values import digest, flatten
from ..runs.outcome import Outcome
from ..store.studies import Notes, StoredStudy, StudyDatabase, best_coloring
from .plan import CHECK, DEFAULT, RESET, TUNED, Plan, fresh_runs, papers_k, reset_arm
from .trials import (
    best_trial,
    failed_trials,
    foreign_trials,
    is_baseline,
    outcomes_at,
    portable_values,
    replay_race,
    scored_trials,
    settings_at,
)


@dataclass(frozen=True)
class Effect:
    """The score that the winner loses when one setting alone goes back to its default; None if it is not measured."""

    setting: str
    default: Any
    tuned: Any
    loss: Paired | None


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    """One study at one n. Until it is `finished` it has no verdict, and its winner is only the leader so far."""

    definition: Definition
    plan: Plan
    finished: bool
    trials: list[FrozenTrial]  # the complete and the pruned
    failed: int
    best: Coloring | None  # verified
    winning_trial: FrozenTrial | None
    arms: dict[str, list[Outcome]]  # the runs on fresh seeds, by their role
    outdated: dict[str, list[int]]  # the seeds of each role whose runs belong to an earlier winner
    runs: int
    seconds: float  # of search

    @cached_property
    def winner(self) -> Settings | None:
        return settings_at(self.winning_trial, self.definition) if self.winning_trial else None

    @property
    def tuned_values(self) -> dict[str, Any]:
        """The winner's value of each tuned setting."""
        return {name: flatten(self.winner)[name] for name in self.definition.space} if self.winner else {}

    @property
    def portable_values(self) -> dict[str, Any]:
        """The same, but a pooled study's rates are `x/G`."""
        trial = self.winning_trial
        pooled = trial and self.definition.pool and not is_baseline(trial)
        return portable_values(trial, self.definition) if pooled else self.tuned_values

    @property
    def was_tuned(self) -> bool:
        return not all(map(is_baseline, self.trials))

    @cached_property
    def comparisons(self) -> dict[str, Paired]:
        """The winner and each ablation against the baseline."""
        arms = [arm for arm in self.arms if arm != DEFAULT and not arm.startswith((f"{RESET} ", f"{CHECK} "))]
        found = {arm: pair(self.arms[arm], self.arms.get(DEFAULT, [])) for arm in arms if self.finished}
        return {arm: each for arm, each in found.items() if each}

    @cached_property
    def effects(self) -> list[Effect]:
        """For each tuned setting, largest loss first. There are none unless the study has measured them."""
        measured = self.plan.effects or any(arm.startswith(f"{RESET} ") for arm in self.arms)
        if not (self.finished and self.winner and measured and len(self.arms.get(DEFAULT, [])) > 1):
            return []
        defaults, tuned = flatten(self.definition.baseline), self.arms.get(TUNED, self.arms[DEFAULT])
        effects = [
            Effect(
                name,
                defaults[name],
                value,
                pair(tuned, self.arms.get(reset_arm(self.definition, self.winner, name), [])),
            )
            for name, value in self.tuned_values.items()
        ]
        return sorted(effects, key=lambda each: (each.tuned == each.default, -each.loss.gain if each.loss else 0))

    @property
    def checks(self) -> dict[str, list[Outcome]]:
        """The winner's long runs, which stop at the paper's k."""
        return {arm: runs for arm, runs in self.arms.items() if arm.startswith(f"{CHECK} ") and self.finished}

    @property
    def verdict(self) -> str:
        """Tuned against default, in a line."""
        if not self.finished:
            return f"unfinished: {len(self.trials) + self.failed} of {self.plan.trials} trials"
        if self.winner == self.definition.baseline:
            return "no gain: the baseline won"
        return str(self.comparisons.get(TUNED, "not compared on fresh seeds"))

    @property
    def remarks(self) -> list[str]:
        """What else was measured, and what a reader needs in order to understand the verdict."""
        tuned, pool = self.comparisons.get(TUNED), self.definition.pool
        lines = [f"the baseline with {arm}, {each}" for arm, each in self.comparisons.items() if arm != TUNED]
        for arm, runs in self.checks.items():
            reached = sum(run.k >= papers_k(self.definition) for run in runs)
            lines.append(
                f"{arm}: {reached} of {len(runs)} seeds reach the paper's k; "
                f"median k={median(run.k for run in runs):g} after {median(run.seconds for run in runs):.2f} s"
            )
        lines += [tuned.reason] if tuned and tuned.reason else []
        lines += [f"trials that a fault in the solver's code failed: {self.failed}"] if self.failed else []
        return lines + (
            ["only tested at this n, and tuned at others"] if pool and self.definition.n not in pool else []
        )


def summarize(stored: StoredStudy) -> StudySummary:
    notes = stored.notes()
    definition = Definition.from_stored(notes["definition"])
    lead = stored
    if definition.lead_n != definition.n:
        lead = StoredStudy(stored.database, study_name(definition.name, definition.lead_n))
    lead_notes, every_trial = notes if lead is stored else lead.notes(), lead.trials()
    trials, failed = scored_trials(every_trial), len(failed_trials(every_trial))
    count, best = len(trials) + failed, best_coloring(notes)
    number = lead_notes.get(f"winner/{count}")
    decided = number is not None
    number = number if decided else replay_race(definition, every_trial, lead_notes).winner

    arms, outdated = dict[str, list[Outcome]](), dict[str, list[int]]()
    fresh = {key: notes[key] for key in sorted(notes) if key.startswith("run/") and "error" not in notes[key]}
    winners = {size: lead_notes.get(f"winner/{size}") for size in {int(key.split("/")[1]) for key in fresh}}
    winners = {size: best_trial(trials[:size]) if each is None else each for size, each in winners.items()}
    for key, outcome in fresh.items():
        size, arm = int(key.split("/")[1]), key.split("/")[2]
        if size == count:
            arms.setdefault(arm, []).append(Outcome(**outcome))
        elif winners[size] != number and arm != DEFAULT and not arm.endswith("=0"):
            outdated.setdefault(arm, []).append(outcome["seed"])

    if "plan" in notes:
        plan = Plan(**notes["plan"])
        finished = decided and count >= plan.trials
        if finished and number is not None:
            planned = fresh_runs(definition, plan, count, settings_at(every_trial[number], definition))
            finished = all(run.note in notes for run in planned)
    else:
        plan, finished = _first_releases_plan(notes, count, arms)
    tuned_here = definition.n in (definition.pool or [definition.n])
    outcomes = [each for trial in trials if tuned_here for each in outcomes_at(trial, definition)] + list(
        fresh.values()
    )
    raced = [key for key in lead_notes if key.startswith("race/") and key.endswith(f"/{definition.n}")]
    outcomes += [lead_notes[key] for key in raced if "error" not in lead_notes[key]]
    return StudySummary(
        definition=definition,
        plan=plan,
        finished=finished,
        trials=trials,
        failed=failed,
        best=best if best and best.problem in definition.problem.parts() and verify(best) else None,
        winning_trial=None if number is None else every_trial[number],
        arms=arms,
        outdated=outdated,
        runs=len(outcomes),
        seconds=sum(each["seconds"] for each in outcomes),
    )


def load_studies(database: StudyDatabase, all_notes: dict[str, Notes]) -> list[StudySummary]:
    """The studies with these notes, by name and n. One that this release cannot read is skipped, with a note."""
    summaries = []
    for name, notes in all_notes.items():
        if "definition" in notes and not notes.get("removing"):
            try:
                with database.errors():
                    stored = StoredStudy(database, name)
                    note_foreign_trials(stored)
                    summaries.append(summarize(stored))
            except (InputError, KeyError, TypeError) as error:
                warnings.warn(f"the study {name!r} is skipped, since it cannot be read: {error}", Note, stacklevel=2)
    return sorted(summaries, key=lambda summary: (summary.definition.name, summary.definition.n))


def note_foreign_trials(stored: StoredStudy) -> None:
    if foreign := foreign_trials(stored.trials()):
        numbers = ", ".join(str(trial.number) for trial in foreign[:10])
        warnings.warn(
            f"{stored.name} has trials that kcolor did not run, which are skipped: {numbers}", Note, stacklevel=2
        )


def _first_releases_plan(notes: Notes, count: int, arms: dict[str, list[Outcome]]) -> tuple[Plan, bool]:
    """The first release stored no plan, so it is read off the runs; and it published only a finished study."""
    check = next((arm for arm in arms if arm.startswith(f"{CHECK} ")), None)
    plan = Plan(
        trials=count,
        validation_seeds=len(arms.get(DEFAULT, [])),
        ablations=[arm.removesuffix("=0") for arm in arms if arm.endswith("=0")],
        check_seeds=len(arms[check]) if check else 0,
        check_seconds=float(check.split()[1][:-1]) if check else 60,
    )
    published = digest([count, sorted(key for key in notes if key.startswith("run/"))], 16)
    return plan, any(key.startswith("published/") and value == published for key, value in notes.items())
