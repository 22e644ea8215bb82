"""A study's page in MLflow: its description, tags and metrics, and the views that it links to."""

import json
from math import nan
from statistics import fmean, median

from kcolor.render.thumbnail import thumbnail_png

from ...config.experiment import Study
from ...store.outbox import ChildUpdate
from ...store.records import DEFAULT, TUNED, Role, Variant
from ...study.statistics import Paired
from ...study.tuning.summary import StudySummary
from ...study.tuning.trial_runs import trial_update
from ...tracking import names
from ...tracking.publishing import Conclusion, Page, Place
from ...tracking.views import AFTER_A_RELOAD, View, fresh_seeds_view, trials_view
from ..plots import figure_bytes
from ..table import csv_text, description_table
from ..text import escape_markdown
from .files import EFFECT_COLUMNS, study_files
from .words import cost, headline, method, score_rule, settings_table

_METRICS_OF_WINNER = {
    Role.TUNED: ("k_tuned", "score_tuned", "gain", "gain_low", "gain_high", "p_value", "time_ratio"),
    Role.CHECK: ("k_check", "seconds_check"),
}


def study_page(summary: StudySummary, place: Place) -> Page:
    study = summary.definition
    tags = {names.tuned(name): json.dumps(value) for name, value in summary.tuned_values.items()}
    scores = [(trial.number, {"trial_score": trial.score}) for trial in summary.trials]
    return Page(
        progress=str(summary.status),
        description=_description(summary, place),
        tags=tags | {names.VERDICT: summary.verdict},
        metrics=[*scores, (summary.trial_count, _metrics(summary))],
        views=_views(study, place),
    )


def _views(study: Study, place: Place) -> list[View]:
    views = [] if study.is_only_tested else [_trials_view(study, place)]
    return [_arms_view(study, place), *views] if study.budget.steps else views


def _arms_view(study: Study, place: Place) -> View:
    return fresh_seeds_view(place.parent_run, f"n={study.n} {study.name}")


def _trials_view(study: Study, place: Place) -> View:
    return trials_view(place.parent_run, f"n={study.n} {study.name}", study.trial_seed(0), list(study.space))


def _description(summary: StudySummary, place: Place) -> str:
    """MLflow folds away all but the first few lines."""
    first, *rest = map(escape_markdown, headline(summary))
    if not summary.was_tuned:
        first, rest = " ".join([first, *rest]), []
    paragraphs = [" ".join([f"**{first}**", cost(summary), " · ".join(_links(summary, place))]).strip()]
    if summary.winner and summary.was_tuned:
        paragraphs.append(description_table(settings_table(summary)))
    paragraphs.append(" ".join([*rest, f"Method: {escape_markdown(method(summary))}.", score_rule(summary.definition)]))
    if summary.trials:
        paragraphs.append(AFTER_A_RELOAD)
    return "\n\n".join(paragraphs)


def _links(summary: StudySummary, place: Place) -> list[str]:
    """Only to what there is. Runs without a budget of steps log at different steps, so MLflow cannot average them."""
    links = []
    if summary.finished and summary.arms and summary.definition.budget.steps:
        links.append(place.link_to_view("The arms' mean curves", _arms_view(summary.definition, place)))
    elif summary.finished and summary.arms:
        links.append(place.link_to_file("The arms' median curves", "tuned_vs_default.png"))
    if summary.trials and not summary.definition.is_only_tested:
        links.append(place.link_to_view("The trials against their settings", _trials_view(summary.definition, place)))
    return links


def _metrics(summary: StudySummary) -> dict[str, float]:
    metrics: dict[str, float] = {"trials": summary.trial_count, "search_seconds": summary.seconds, "runs": summary.runs}
    if summary.best:
        metrics["k_best"] = summary.best.k
    if summary.winning_trial:
        metrics |= {"winning_trial": summary.winning_trial.number, "winning_score": summary.winning_trial.score}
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
    return {
        "gain": paired.gain,
        "gain_low": low,
        "gain_high": high,
        "p_value": paired.p_value,
        "time_ratio": paired.time_ratio,
    }


_FADED = "#cccccc"


def study_conclusion(summary: StudySummary, place: Place) -> Conclusion:
    """Its page, its files and its pictures, and the marks for its runs."""
    from kcolor.render.viewer import viewer_html

    from .figures import study_figures, surface_figures

    page, files = study_page(summary, place), dict[str, str | bytes](study_files(summary))
    if not summary.finished:
        if summary.earlier_winners:  # while it is being extended, its winner stays the last one that was tested
            files.pop("tuned.yaml", None)
        return Conclusion(page=page, artifacts=files, files=files)
    if any(key.variant.role is Role.RESET for key in summary.earlier):  # MLflow cannot delete that of an earlier winner
        files.setdefault("effects.csv", csv_text([], EFFECT_COLUMNS))
    files |= {f"{stem}.png": figure_bytes(figure) for stem, figure in surface_figures(summary).items()}
    artifacts = files | {f"{stem}.png": figure_bytes(figure) for stem, figure in study_figures(summary).items()}
    if summary.best:
        artifacts["best_coloring.png"] = thumbnail_png(summary.best)
        artifacts["best_coloring.html"] = viewer_html(summary.best)
    return Conclusion(page=page, artifacts=artifacts, files=files, children=_marks(summary), ending="FINISHED")


def _marks(summary: StudySummary) -> list[ChildUpdate]:
    """For the runs of the winning trial, and for those that the verdict no longer rests on."""
    assert summary.winning_trial
    unmarked = [trial for trial in summary.trials if not trial.has_scores]
    updates = [trial_update(trial.number, trial.state, trial.score) for trial in unmarked]
    updates.append(ChildUpdate(where={names.WINNER: "true"}, tags={names.WINNER: "superseded"}))
    updates.append(ChildUpdate(where={names.TRIAL: str(summary.winning_trial.number)}, tags={names.WINNER: "true"}))
    if seeds := sorted({key.seed for key in summary.earlier}):
        updates.append(ChildUpdate(where={names.COMPARED: "true"}, tags={names.COMPARED: "false"}, seeds=seeds))
    superseded: dict[Variant, list[int]] = {}
    for key in summary.superseded:
        superseded.setdefault(key.variant, []).append(key.seed)
    for variant, seeds in superseded.items():
        tags = {names.ROLE: "superseded", names.SUPERSEDED: variant.label, names.COMPARED: "false", names.COLOR: _FADED}
        updates.append(ChildUpdate(where={names.ROLE: variant.label}, tags=tags, seeds=seeds))
    return updates
