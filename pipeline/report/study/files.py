"""The files of a study, which go to its folder in the store and to its parent run."""

import json
from collections.abc import Sequence
from itertools import combinations
from math import isfinite
from statistics import fmean, stdev
from typing import Any

from kcolor.io import to_json
from kcolor.search.rates import gene_count

from ...config.budget import budget_name, budget_words
from ...config.experiment import safe_name
from ...config.problem import problem_columns
from ...config.solvers import with_tuned_on
from ...config.tuned import solve_config
from ...store.records import RunRecord
from ...study.objectives import PairedTimes
from ...study.statistics import Paired
from ...study.tuning.advice import rule_for_any_n, winners_settings
from ...study.tuning.summary import ScoredTrial, StudySummary
from ..table import csv_text
from ..text import listed
from .answers import COLUMNS, across_json, answer_rows, transfer_rows
from .words import good_ranges

Row = dict[str, Any]


def study_files(summary: StudySummary) -> dict[str, str]:
    """Return the text of each file of one n, by its name. An unfinished study has the first three."""
    files = {}
    if summary.best:
        files["best_coloring.json"] = to_json(summary.best)
    if summary.winner:
        files["tuned.yaml"] = _tuned_yaml(summary)
        files["trials.csv"] = csv_text(trial_rows(summary))
    if summary.finished:
        files["comparison.json"] = _comparison_json(summary)
    if summary.answers:
        files |= {name: csv_text(rows, COLUMNS[name]) for name, rows in answer_rows(summary.answers).items()}
    if summary.finished and summary.definition.is_grid:
        files["surface.csv"] = csv_text([_surface_row(summary, trial) for trial in summary.trials])
    return files


def across_texts(summaries: Sequence[StudySummary]) -> dict[str, str]:
    """Return the text of each file of the answers across n; none if there are no such answers."""
    spanned = [each for each in summaries if each.across]
    if not spanned or not (across := spanned[0].across):
        return {}
    advice, ns = rule_for_any_n(spanned), listed(each.definition.n for each in spanned)
    comment = f"For any n, from the studies at n = {ns}: {across.verdict}. across.png has the good ranges."
    settings = with_tuned_on(advice.settings, advice.tuned_on)
    return {
        "transfer.csv": csv_text(transfer_rows(across), COLUMNS["transfer.csv"]),
        "across.json": json.dumps(across_json(across), indent=1) + "\n",
        "tuned.yaml": solve_config(comment, None, settings, spanned[0].definition.problem),
    }


def trial_rows(summary: StudySummary) -> list[Row]:
    return [_trial_row(summary, trial) for trial in summary.trials]


def _trial_row(summary: StudySummary, trial: ScoredTrial) -> Row:
    study, ks = summary.definition, [record.k for record in trial.records]
    row = {
        "trial": trial.number,
        "n": study.n,
        "state": trial.state,
        "origin": trial.origin,
        "score": trial.score,
        "k_mean": fmean(ks) if ks else None,
        "k_best": max(ks, default=None),
        "seeds_run": len(trial.scores),
        **_tuned_values(summary, trial),
        "winner": int(summary.finished and trial == summary.winning_trial),
    }
    last = {
        "seconds": sum(record.seconds for record in trial.records),
        **_about(summary),
        "race_score": trial.race_score,
        "race_seeds": len(trial.race_scores),
        "genes": gene_count(study.n, study.problem),
    }
    return row | {name: value for name, value in last.items() if name not in row}  # an own solver's setting stays


def _surface_row(summary: StudySummary, trial: ScoredTrial) -> Row:
    scores = trial.scores
    return _tuned_values(summary, trial) | {
        "score": trial.score,
        "score_sd": stdev(scores) if len(scores) > 1 else None,
        "k_mean": _trial_row(summary, trial)["k_mean"],
        "seeds": len(scores),
    }


def _tuned_values(summary: StudySummary, trial: ScoredTrial) -> Row:
    """A setting that has no effect on the trial has no value."""
    return {name: trial.point.get(name) for name in summary.definition.space}


def _about(summary: StudySummary) -> Row:
    study = summary.definition
    return problem_columns(study.problem) | {"budget": budget_name(study.budget), "first_seed": study.seed}


def _tuned_yaml(summary: StudySummary) -> str:
    study = summary.definition
    lines = [f"The winner of {len(summary.trials)} trials at {budget_words(study.budget)}; {summary.verdict}."]
    if summary.answers:
        lines += [f"The good range of {name}: {words}" for name, words in good_ranges(summary).items()]
    settings = with_tuned_on(winners_settings(summary), summary.tuned_on)
    return solve_config("\n".join(lines), study.n, settings, study.problem)


def _comparison_json(summary: StudySummary) -> str:
    document = {
        "verdict": summary.verdict,
        "against_default": {variant.label: _figures(paired) for variant, paired in summary.comparisons.items()},
        "runs": {variant.label: [_run_row(run) for run in runs] for variant, runs in summary.arms.items()},
        **_about(summary),
        "objective": summary.definition.objective,
    }
    return json.dumps(document, indent=1) + "\n"


def _figures(paired: Paired) -> Row:
    """JSON has no infinity, so a figure without bound is null."""
    (low, high), (time_low, time_high) = paired.interval, paired.time_interval
    figures: Row = {
        "pairs": len(paired.differences),
        "gain": paired.gain,
        "low": low,
        "high": high,
        "p_value": paired.p_value,
        "k_gain": paired.k_gain,
        "time_ratio": paired.time_ratio,
        "verdict": paired.verdict,
        "time_ratio_low": time_low,
        "time_ratio_high": time_high,
    }
    if isinstance(paired, PairedTimes):
        figures["success_rate"], figures["default_success_rate"] = paired.success_rates
        figures["running_time"], figures["default_running_time"] = paired.running_times
    return {
        name: None if isinstance(value, float) and not isfinite(value) else value for name, value in figures.items()
    }


def _run_row(run: RunRecord) -> Row:
    return {name: value for name, value in run.columns().items() if value is not None}


def surfaces(summary: StudySummary) -> dict[str, tuple[str, str | None]]:
    """Return the settings on the axes of each of a grid's heat maps, by the stem of its file's name."""
    if not summary.definition.is_grid or not summary.trials:
        return {}
    settings = list(summary.definition.space)
    if len(settings) == 1:
        return {safe_name(f"surface-{settings[0]}"): (settings[0], None)}
    return {safe_name(f"surface-{across}-{up}"): (across, up) for across, up in combinations(settings, 2)}
