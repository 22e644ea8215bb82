"""A study's page in MLflow: its description, tags and metrics, and the views that it links to."""

import json
from collections.abc import Sequence
from math import nan
from statistics import fmean, median

from kcolor.io.names import counted
from kcolor.render.image import figure_bytes
from kcolor.render.thumbnail import thumbnail_png

from ...config.experiment import Study
from ...store.files import Files
from ...store.outbox import ChildUpdate
from ...store.records import DEFAULT, TUNED, Role
from ...study.objectives import PairedTimes
from ...study.statistics import Paired
from ...study.tuning.fresh_seeds import RESPONSE, TRANSFER
from ...study.tuning.schedule import trial_update
from ...study.tuning.summary import StudySummary
from ...tracking import names
from ...tracking.publishing import Conclusion, Page, ParentRun
from ...tracking.views import AFTER_A_RELOAD, View, fresh_seeds_view, trials_view
from ..table import csv_text
from ..text import escape_markdown
from . import words
from .answers import COLUMNS
from .files import across_texts, study_files, surfaces

_METRICS_OF_WINNER = {
    Role.TUNED: ("k_tuned", "score_tuned", "gain", "gain_low", "gain_high", "p_value", "time_ratio"),
    Role.CHECK: ("k_check", "seconds_check"),
}


def study_page(summary: StudySummary, parent: ParentRun) -> Page:
    study = summary.definition
    tags = {names.tuned(name): json.dumps(value) for name, value in summary.tuned_values.items()}
    tags |= {names.good(name): good for name, good in words.good_ranges(summary).items()}
    scores = [(trial.number, {"trial_score": trial.score}) for trial in summary.trials]
    return Page(
        progress=str(summary.status),
        headline=f"After {counted(summary.runs, 'run')}: {_result(summary)}" if summary.finished else "",
        figure="across/across.png" if summary.across else "responses.png" if summary.answers else None,
        description=_description(summary, parent),
        tags=tags | {names.VERDICT: summary.verdict},
        metrics=[*scores, (summary.trial_count, _metrics(summary))],
        views=_views(study, parent),
        files=_linked_files(summary),
    )


def _views(study: Study, parent: ParentRun) -> list[View]:
    """Runs without a budget of steps log at different steps, so MLflow cannot average them."""
    name = f"n={study.n} {study.name}"
    views = [fresh_seeds_view(parent.run_id, name)] if study.budget.steps else []
    if not study.is_only_tested:
        views.append(trials_view(parent.run_id, name, study.trial_seed(0), list(study.space)))
    return views


def _linked_files(summary: StudySummary) -> dict[str, str]:
    files = {}
    if summary.finished and summary.arms.get(DEFAULT) and not summary.definition.budget.steps:
        files["Mean curves"] = "tuned_vs_default.png"
    if heat_maps := _heat_maps(summary):
        files["Heat map"] = heat_maps[0]
    return files


def _heat_maps(summary: StudySummary) -> list[str]:
    return [f"{stem}.png" for stem in surfaces(summary)] if summary.finished else []


def _result(summary: StudySummary) -> str:
    sentences = [*words.answers_across_n([summary]), *words.answers_at_n(summary), words.result(summary)]
    if command := words.command_to_settle([summary]):
        sentences.append(f"To settle what is undecided: {command}")
    return escape_markdown(" ".join(sentences))


def _description(summary: StudySummary, parent: ParentRun) -> str:
    study = summary.definition
    paragraphs = [_result(summary), escape_markdown(" ".join(words.details(summary)))]
    paragraphs.append(" · ".join(parent.link_to_file(escape_markdown(name), name) for name in _heat_maps(summary)))
    if summary.winner and summary.was_tuned:
        paragraphs.append(words.settings_table(summary).markdown())
    method = f"{words.cost(summary)} Method: {words.method(summary)}. {words.score_rule(study)}"
    return "\n\n".join(filter(None, [*paragraphs, escape_markdown(method), AFTER_A_RELOAD]))


def _metrics(summary: StudySummary) -> dict[str, float]:
    metrics: dict[str, float] = {"trials": summary.trial_count, "search_seconds": summary.seconds, "runs": summary.runs}
    if summary.best:
        metrics["k_best"] = summary.best.k
    if summary.winning_trial:
        metrics |= {"winning_trial": summary.winning_trial.number, "winning_score": summary.winning_trial.race_score}
    for key in summary.superseded:  # what was measured of an earlier winner, and not of this one
        metrics |= dict.fromkeys(_METRICS_OF_WINNER.get(key.variant.role, ()), nan)
    if summary.finished:
        metrics |= _fresh_seed_metrics(summary)
    return metrics


def _fresh_seed_metrics(summary: StudySummary) -> dict[str, float]:
    metrics = {}
    for variant in DEFAULT, TUNED:
        if runs := summary.fresh_runs_of(variant):
            metrics[f"k_{variant.label}"] = fmean(run.k for run in runs)
            metrics[f"score_{variant.label}"] = fmean(run.score for run in runs)
    for variant, paired in summary.comparisons.items():
        prefix = f"without.{variant.setting}." if variant.role is Role.ABLATION else ""
        metrics |= {prefix + name: value for name, value in _paired_metrics(paired).items()}
    for runs in summary.checks.values():
        metrics["k_check"] = median(run.k for run in runs)
        metrics["seconds_check"] = median(run.seconds for run in runs)
    return metrics


def _paired_metrics(paired: Paired) -> dict[str, float]:
    low, high = paired.interval
    metrics = {
        "gain": paired.gain,
        "gain_low": low,
        "gain_high": high,
        "p_value": paired.p_value,
        "time_ratio": paired.time_ratio,
    }
    if isinstance(paired, PairedTimes):
        metrics |= {"success_rate": paired.success_rates[0], "running_time": paired.running_times[0]}
    return metrics


_FADED = "#cccccc"


def study_conclusion(summary: StudySummary, parent: ParentRun, is_drawn: bool = False) -> Conclusion:
    """Return its page; and unless it `is_drawn` already, its files, its pictures and the marks for its runs."""
    page = study_page(summary, parent)
    if is_drawn and summary.finished:
        return Conclusion(page=page, ending="FINISHED")
    files = dict[str, str | bytes](study_files(summary))
    if not summary.finished:
        if summary.earlier_winners:  # while it is being extended, its winner stays the last one that was tested
            files.pop("tuned.yaml", None)
        return Conclusion(page=page, artifacts=files, files=files)

    from kcolor.render.viewer import viewer_html

    from .figures import answer_figures, search_figures

    files |= {f"{stem}.png": figure_bytes(figure) for stem, figure in answer_figures(summary).items()}
    artifacts = files | {f"{stem}.png": figure_bytes(figure) for stem, figure in search_figures(summary).items()}
    if any(key.variant.role in (Role.RESET, Role.PROBE) for key in summary.earlier):  # MLflow deletes no stale table
        artifacts = {
            name: csv_text([], columns) for name, columns in COLUMNS.items() if name != "transfer.csv"
        } | artifacts
    if summary.best:
        artifacts["best_coloring.png"] = thumbnail_png(summary.best)
        artifacts["best_coloring.html"] = viewer_html(summary.best)
    return Conclusion(page=page, artifacts=artifacts, files=files, children=_marks(summary), ending="FINISHED")


def across_files(summaries: Sequence[StudySummary]) -> Files:
    """Return the files of a study's answers across n; none if it has no such answers."""
    across = next((each.across for each in summaries if each.across), None)
    if across is None:
        return {}
    from .answer_figures import across_figure

    return {**across_texts(summaries), "across.png": figure_bytes(across_figure(across))}


def _marks(summary: StudySummary) -> list[ChildUpdate]:
    """For the runs of the winning trial, and for those that the verdict no longer rests on."""
    assert summary.winning_trial
    updates = [
        trial_update(trial.number, trial.state, trial.score, has_won=trial == summary.winning_trial)
        for trial in summary.trials
    ]
    updates.append(ChildUpdate(where={names.WINNER: "true"}, tags={names.WINNER: "superseded"}))
    updates.append(ChildUpdate(where={names.TRIAL: str(summary.winning_trial.number)}, tags={names.WINNER: "true"}))
    if seeds := sorted({key.seed for key in summary.earlier}):
        updates.append(ChildUpdate(where={names.COMPARED: "true"}, tags={names.COMPARED: "false"}, seeds=seeds))
    for variant in filter(lambda each: each.is_compared, summary.arms):  # the answers may have run some seeds first
        where = {names.ROLE: variant.label}
        updates.append(ChildUpdate(where=where, tags={names.COMPARED: "true"}, seeds=summary.verdict_seeds))
    superseded: dict[str, set[int]] = {}
    for key in summary.superseded:
        for role in (RESPONSE, TRANSFER) if key.variant.role is Role.PROBE else (key.variant.label,):
            superseded.setdefault(role, set()).add(key.seed)
    for role, its_seeds in superseded.items():
        tags = {names.ROLE: "superseded", names.SUPERSEDED: role, names.COMPARED: "false", names.COLOR: _FADED}
        updates.append(ChildUpdate(where={names.ROLE: role}, tags=tags, seeds=sorted(its_seeds)))
    return updates
