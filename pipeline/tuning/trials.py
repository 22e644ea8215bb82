"""A study's trials as Optuna's database holds them, and the final race that picks their winner.

A trial's user attributes:
    origin     baseline, n=… for a neighbour's winner, or missing for the sampler's
    settings   all of the solver's, at the n whose study holds the trials
    outcomes   one for each finished run: seed by seed, and within a seed each n of a pool
    scores     one for each seed, once the trial has finished
    error      the fault in the user's code that failed it
The study's notes, beside those of store/studies.py:
    definition, plan    what the study is, and how far it was last asked to go
    scales              what the scores at each n of a pool are divided by
    race/TRIAL/INDEX/N  the outcome of a run of the final race
    winner/T            the winning trial when T trials had finished
    run/T/ARM/SEED      the outcome of a run on a fresh seed at that time
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from optuna.trial import FrozenTrial, TrialState

from ..config.definition import Definition
from ..config.solvers import Settings, from_store, genes, per_gene
from ..config.values import changed, flatten
from ..store.studies import Notes
from . import race

_SCORED = TrialState.COMPLETE, TrialState.PRUNED


@dataclass(frozen=True)
class Race:
    """The final race so far. `waiting` lists its next runs as (trial, seed index, n), and is empty once it is over."""

    winner: int | None
    waiting: list[tuple[int, int, int]]


def scored_trials(trials: Sequence[FrozenTrial]) -> list[FrozenTrial]:
    """The complete and the pruned trials that kcolor ran. Another program may have added others."""
    return [trial for trial in trials if trial.state in _SCORED and trial.user_attrs.get("outcomes")]


def failed_trials(trials: Sequence[FrozenTrial]) -> list[FrozenTrial]:
    return [trial for trial in trials if trial.state == TrialState.FAIL and "error" in trial.user_attrs]


def foreign_trials(trials: Sequence[FrozenTrial]) -> list[FrozenTrial]:
    return [trial for trial in trials if trial.state in _SCORED and not trial.user_attrs.get("outcomes")]


def is_baseline(trial: Any) -> bool:
    return bool(trial.user_attrs.get("origin") == "baseline")


def was_pruned(trial: FrozenTrial) -> bool:
    return trial.state == TrialState.PRUNED


def scores_of(trial: FrozenTrial) -> list[float]:
    return list(trial.user_attrs.get("scores") or (outcome["score"] for outcome in trial.user_attrs["outcomes"]))


def trial_score(trial: FrozenTrial) -> float:
    """The mean score over the seeds that a finished trial ran."""
    return fmean(scores_of(trial))


def outcomes_at(trial: FrozenTrial, definition: Definition) -> list[dict[str, Any]]:
    """The trial's runs at the definition's n, or at all n of its pool if it is only tested there."""
    outcomes: list[dict[str, Any]] = trial.user_attrs["outcomes"]
    pool = definition.pool
    return outcomes[pool.index(definition.n) :: len(pool)] if definition.n in pool else outcomes


def seed_score(scores: Sequence[float], scales: Sequence[float] | None) -> float:
    """The score of one seed. In a pool, it is the mean over its n of the score as a percentage of the upper bound."""
    return fmean(100 * score / scale for score, scale in zip(scores, scales, strict=True)) if scales else scores[0]


def portable_values(trial: Any, definition: Definition) -> dict[str, Any]:
    """A pooled trial's tuned settings in a form that holds at every n: rates are `x/G`."""
    settings, count = flatten(trial.user_attrs["settings"]), genes(definition.lead_n, definition.problem)
    return {
        name: f"{settings[name] * count:.6g}/G" if dimension.per_gene else settings[name]
        for name, dimension in definition.space.items()
    }


def settings_at(trial: Any, definition: Definition) -> Settings:
    """A trial's settings at the definition's n."""
    if not definition.pool:
        return from_store(trial.user_attrs["settings"])
    values = {} if is_baseline(trial) else portable_values(trial, definition)
    return changed(
        definition.baseline, {name: per_gene(value, definition.n, definition.problem) for name, value in values.items()}
    )


def entrants_of(trials: Sequence[FrozenTrial]) -> list[race.Entrant]:
    return [race.Entrant(trial.number, trial.params, scores_of(trial)) for trial in scored_trials(trials)]


def best_trial(trials: Sequence[FrozenTrial]) -> int | None:
    """The complete trial with the highest score; of equals the first, so that the baseline wins ties."""
    complete = [trial for trial in scored_trials(trials) if not was_pruned(trial)]
    return max(complete, key=lambda trial: (trial.value, -trial.number)).number if complete else None


def replay_race(definition: Definition, trials: Sequence[FrozenTrial], notes: Notes) -> Race:
    """Go through the final race, round by round, as far as the notes have its runs."""
    if definition.pruner != "race":
        return Race(best_trial(trials), [])
    entrants, ns = {each.number: each for each in entrants_of(trials)}, definition.pool or [definition.n]
    left = len(entrants) * definition.seeds - sum(len(each.scores) for each in entrants.values())
    waiting: list[tuple[int, int, int]] = []
    while batch := race.next_round(list(entrants.values()), left):
        if waiting := [(*run, n) for run in batch for n in ns if race_note(*run, n) not in notes]:
            break
        for number, index in batch:
            found = [notes[race_note(number, index, n)] for n in ns]
            if any("error" in each for each in found):
                entrants.pop(number, None)
            elif own := entrants.get(number):
                score = seed_score([each["score"] for each in found], notes.get("scales"))
                entrants[number] = race.Entrant(number, own.params, [*own.scores, score])
        left -= len(batch)
    return Race(race.winner(list(entrants.values())) if entrants else best_trial(trials), waiting)


def race_note(trial: int, index: int, n: int) -> str:
    return f"race/{trial}/{index}/{n}"
