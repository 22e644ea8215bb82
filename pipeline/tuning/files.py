"""The files of a study, which go to its folder in the store and to its parent run."""

import json
from dataclasses import asdict
from statistics import fmean, stdev
from typing import Any

from kcolor.formats import to_json

from ..analysis.output import csv_text
from ..analysis.paired import Paired
from ..config.definition import describe
from ..config.tuned import solve_config
from ..config.values import changed, flatten
from .summary import StudySummary
from .trials import outcomes_at, scores_of, settings_at, trial_score

EFFECT_COLUMNS = "setting", "default", "tuned", "loss", "low", "high"


def study_files(summary: StudySummary) -> dict[str, str]:
    """The text of each, by its name. An unfinished study has the first three."""
    definition, files = summary.definition, {}
    if summary.best:
        files["best_coloring.json"] = to_json(summary.best)
    if summary.winner:
        comment = f"The winner of {len(summary.trials)} trials at {describe(definition.budget)}; {summary.verdict}."
        files["tuned.yaml"] = solve_config(
            comment, definition.n, changed(summary.winner, summary.portable_values), definition.problem
        )
        files["trials.csv"] = csv_text(trial_rows(summary))
    if summary.finished:
        files["comparison.json"] = _comparison_json(summary)
    if summary.effects:
        files["effects.csv"] = csv_text(effect_rows(summary))
    if summary.finished and definition.sampler == "grid":
        files["surface.csv"] = csv_text(_surface_rows(summary))
    return files


def trial_rows(summary: StudySummary) -> list[dict[str, Any]]:
    rows = []
    for trial in summary.trials:
        ks = [outcome["k"] for outcome in outcomes_at(trial, summary.definition)]
        here = summary.definition.n in (summary.definition.pool or [summary.definition.n])
        row = {
            "trial": trial.number,
            "n": summary.definition.n,
            "state": trial.state.name.lower(),
            "origin": trial.user_attrs.get("origin", "sampler"),
            "score": trial_score(trial),
            "k_mean": fmean(ks) if here else None,
            "k_best": max(ks) if here else None,
            "seeds_run": len(scores_of(trial)),
        }
        won = summary.finished and summary.winning_trial is not None and trial.number == summary.winning_trial.number
        rows.append(row | _tuned(summary, trial) | {"winner": int(won)})
    return rows


def effect_rows(summary: StudySummary) -> list[dict[str, Any]]:
    rows = []
    for each in summary.effects:
        figures = (each.loss.gain, *each.loss.interval) if each.loss else (None,) * 3
        rows.append(dict(zip(EFFECT_COLUMNS, (each.setting, each.default, each.tuned, *figures), strict=True)))
    return rows


def figures_of(paired: Paired) -> dict[str, float]:
    low, high = paired.interval
    shown = {"gain": paired.gain, "low": low, "high": high, "p_value": paired.p_value, "k_gain": paired.k_gain}
    return {"pairs": len(paired.differences), **shown, "time_ratio": paired.time_ratio}


def _surface_rows(summary: StudySummary) -> list[dict[str, Any]]:
    rows = []
    for trial, row in zip(summary.trials, trial_rows(summary), strict=True):
        scores = scores_of(trial)
        spread = {"score_sd": stdev(scores) if len(scores) > 1 else None, "k_mean": row["k_mean"], "seeds": len(scores)}
        rows.append(_tuned(summary, trial) | {"score": row["score"], **spread})
    return rows


def _tuned(summary: StudySummary, trial: Any) -> dict[str, Any]:
    settings = flatten(settings_at(trial, summary.definition))
    return {name: settings[name] for name in summary.definition.space}


def _comparison_json(summary: StudySummary) -> str:
    against = {arm: figures_of(each) | {"verdict": each.verdict} for arm, each in summary.comparisons.items()}
    runs = {
        arm: [{key: value for key, value in asdict(run).items() if key != "curve"} for run in outcomes]
        for arm, outcomes in summary.arms.items()
    }
    return json.dumps({"verdict": summary.verdict, "against_default": against, "runs": runs}, indent=1) + "\n"
