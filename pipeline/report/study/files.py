"""The files of a study, which go to its folder in the store and to its parent run."""

import json
from statistics import fmean, stdev
from typing import Any

from kcolor.io import to_json

from ...config.budget import budget_name, budget_words
from ...config.problem import problem_columns
from ...config.solvers import values_of, with_values
from ...config.tuned import solve_config
from ...store.records import RunRecord
from ...store.trials import Trial
from ...study.statistics import Paired
from ...study.tuning.pools import records_at, trial_settings
from ...study.tuning.summary import AT_THE_EDGE, Effect, StudySummary
from ..table import csv_text
from ..text import sentence

EFFECT_COLUMNS = "setting", "default", "tuned", "loss", "low", "high"

Row = dict[str, Any]


def study_files(summary: StudySummary) -> dict[str, str]:
    """The text of each, by its name. An unfinished study has the first three."""
    files = {}
    if summary.best:
        files["best_coloring.json"] = to_json(summary.best)
    if summary.winner:
        files["tuned.yaml"] = _tuned_yaml(summary)
        files["trials.csv"] = csv_text(trial_rows(summary))
    if summary.finished:
        files["comparison.json"] = _comparison_json(summary)
    if summary.effects:
        files["effects.csv"] = csv_text([_effect_row(each) for each in summary.effects], EFFECT_COLUMNS)
    if summary.finished and summary.definition.is_grid:
        files["surface.csv"] = csv_text([_surface_row(summary, trial) for trial in summary.trials])
    return files


def trial_rows(summary: StudySummary) -> list[Row]:
    return [_trial_row(summary, trial) for trial in summary.trials]


def _trial_row(summary: StudySummary, trial: Trial) -> Row:
    study = summary.definition
    records = records_at(trial, study)
    ks = [record.k for record in records]
    row = {
        "trial": trial.number,
        "n": study.n,
        "state": trial.state.name.lower(),
        "origin": trial.origin,
        "score": trial.score,
        "k_mean": fmean(ks) if ks else None,
        "k_best": max(ks, default=None),
        "seeds_run": len(trial.scores),
        **_tuned_values(summary, trial),
        "winner": int(summary.finished and trial == summary.winning_trial),
    }
    row.setdefault("seconds", sum(record.seconds for record in records))  # an own solver's setting keeps its column
    for name, value in _about(summary).items():
        row.setdefault(name, value)
    return row


def _effect_row(effect: Effect) -> Row:
    row = {"setting": effect.setting, "default": effect.default, "tuned": effect.tuned}
    if effect.loss:
        low, high = effect.loss.interval
        row |= {"loss": effect.loss.gain, "low": low, "high": high}
    return row


def _surface_row(summary: StudySummary, trial: Trial) -> Row:
    scores = trial.scores
    return _tuned_values(summary, trial) | {
        "score": trial.score,
        "score_sd": stdev(scores) if len(scores) > 1 else None,
        "k_mean": _trial_row(summary, trial)["k_mean"],
        "seeds": len(scores),
    }


def _tuned_values(summary: StudySummary, trial: Trial) -> Row:
    values = values_of(trial_settings(trial, summary.definition))
    return {name: values[name] for name in summary.definition.space}


def _about(summary: StudySummary) -> Row:
    study = summary.definition
    return problem_columns(study.problem) | {"budget": budget_name(study.budget), "first_seed": study.seed}


def _tuned_yaml(summary: StudySummary) -> str:
    study = summary.definition
    assert summary.winner
    comment = f"The winner of {len(summary.trials)} trials at {budget_words(study.budget)}; {summary.verdict}."
    if summary.edges:
        comment += " " + sentence(f"{AT_THE_EDGE}: {', '.join(summary.edges)}")
    return solve_config(comment, study.n, with_values(summary.winner, summary.portable_values), study.problem)


def _comparison_json(summary: StudySummary) -> str:
    document = {
        "verdict": summary.verdict,
        "against_default": {variant.label: _figures(paired) for variant, paired in summary.comparisons.items()},
        "runs": {variant.label: [_run_row(run) for run in runs] for variant, runs in summary.arms.items()},
        **_about(summary),
    }
    return json.dumps(document, indent=1) + "\n"


def _figures(paired: Paired) -> Row:
    low, high = paired.interval
    return {
        "pairs": len(paired.differences),
        "gain": paired.gain,
        "low": low,
        "high": high,
        "p_value": paired.p_value,
        "k_gain": paired.k_gain,
        "time_ratio": paired.time_ratio,
        "verdict": paired.verdict,
    }


def _run_row(run: RunRecord) -> Row:
    return {name: value for name, value in run.columns().items() if value is not None}
