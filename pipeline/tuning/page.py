"""A study's page in MLflow: its description, tags and metrics, and the views that it links to."""

import json
from math import nan
from statistics import fmean, median

from ..config.experiment import Study
from ..experiments.paired import Paired
from ..experiments.publishing import Page, Place, description_table
from ..output.text import escape_markdown
from ..store.run_records import DEFAULT, TUNED, Role
from ..tracking import names
from ..tracking.views import AFTER_A_RELOAD, View, fresh_seeds_view, trials_view
from .summary import StudySummary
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
        status=summary.status,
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
