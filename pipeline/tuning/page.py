"""A study's page in MLflow: what its parent run says first, and the views that it links to."""

import json
from math import nan
from statistics import fmean, median

from kcolor.formats.faults import for_index

from ..analysis.output import show_value
from ..analysis.views import curves_view, markdown, settings_view, text_table, view_link, view_tag
from ..config.definition import Definition
from ..config.values import flatten
from ..store.outbox import ChildUpdate
from .files import figures_of
from .plan import DEFAULT, TUNED
from .summary import StudySummary
from .trials import is_baseline, trial_score

SCORE_RULE = (
    "A run scores k + ½(1 − t/T): its best verified k, found after t of a budget T. A gain or a loss is declared "
    "only if Wilcoxon's p is below 0.05 and the 95% interval excludes 0."
)


def views(definition: Definition, parent_run: str) -> dict[str, str]:
    """The experiment's tags that hold this study's views."""
    children = f"tags.`mlflow.parentRunId` = '{parent_run}' and attributes.status = 'FINISHED'"
    arms = f"{children} and tags.`kcolor.compared` = 'true'"
    trials = f"{children} and tags.`kcolor.role` = 'trial' and params.seed = '{definition.trial_seed(0)}'"
    params = [f"solver.{name}" for name in definition.space]
    return {
        view_tag(f"{parent_run} arms"): curves_view(arms, "kcolor.role"),
        view_tag(f"{parent_run} trials"): settings_view(trials, params, "trial_mean_score"),
    }


def headline(summary: StudySummary) -> list[str]:
    """The answers, in sentences. A study that tuned nothing leads with what it did measure."""
    best = (
        f"Best k = {summary.best.k}{for_index(summary.definition.problem)}."
        if summary.best
        else "No run has finished yet."
    )
    remarks = [f"{remark[0].upper()}{remark[1:]}." for remark in summary.remarks]
    if not summary.finished:
        return [f"{best} The study is {summary.verdict}, so there is no verdict yet.", *remarks]
    if not summary.was_tuned:
        return [f"{best} Only the baseline ran, so nothing was tuned.", *remarks]
    tuned = summary.comparisons.get(TUNED)
    speed = f" A tuned step takes {tuned.time_ratio:.2f} times the default's seconds." if tuned else ""
    return [f"{best} Tuned against default on fresh seeds, {summary.verdict}.{speed}", *remarks]


def cost(summary: StudySummary) -> str:
    trial, spent = summary.winning_trial, f"{summary.runs} runs took {summary.seconds:.3g} s of search."
    if trial is None or not summary.was_tuned:
        return spent
    which = f"Trial {trial.number}{' (the baseline)' * is_baseline(trial)} of {len(summary.trials) + summary.failed}"
    return f"{which} {'won' if summary.finished else 'leads'}, with a score of {trial_score(trial):.2f}. {spent}"


def settings_table(summary: StudySummary) -> list[list[str]]:
    """Tuned against default values, with a heading; and what each is worth, if that was measured."""
    defaults, tuned = flatten(summary.definition.baseline), summary.portable_values
    rows = [["setting", "default", "tuned"]]
    rows += [
        [name, show_value(defaults[name]), show_value(tuned[name])]
        for name in [e.setting for e in summary.effects] or tuned
    ]
    if summary.effects:
        rows[0].append("loss if reset")
        for row, each in zip(rows[1:], summary.effects, strict=True):
            if each.tuned == each.default or not each.loss:
                row.append("unchanged" if each.tuned == each.default else "not measured")
            else:
                row.append(each.loss.estimate() + ("" if each.loss.excludes_zero else ", the seeds cannot tell"))
    return rows


def description(summary: StudySummary, experiment: str, parent_run: str) -> str:
    first, *rest = map(markdown, headline(summary))
    if not summary.was_tuned:
        first, rest = " ".join([first, *rest]), []
    links = [
        f"[{text}]({view_link(experiment, f'{parent_run} {name}', charts=True)})"
        for name, text in (("arms", "The arms' mean curves"), ("trials", "The trials against their settings"))
    ]
    table = [text_table(settings_table(summary))] if summary.winner and summary.was_tuned else []
    opening = " ".join([f"**{first}**", cost(summary), " · ".join(links)])  # MLflow folds away all but a few lines
    return "\n\n".join([opening, *table, " ".join([*rest, SCORE_RULE])])


def page_tags(summary: StudySummary, experiment: str, parent_run: str) -> dict[str, str]:
    tags = {f"tuned.{name}": json.dumps(value) for name, value in summary.tuned_values.items()}
    return tags | {
        "kcolor.verdict": summary.verdict,
        "mlflow.note.content": description(summary, experiment, parent_run),
    }


def page_metrics(summary: StudySummary) -> dict[str, float]:
    """What was measured of an earlier winner, and not of this one, becomes NaN."""
    metrics: dict[str, float] = {"trials": len(summary.trials) + summary.failed, "search_seconds": summary.seconds}
    if summary.best:
        metrics["k_best"] = summary.best.k
    if summary.winning_trial:
        metrics |= {"winning_trial": summary.winning_trial.number, "winning_score": trial_score(summary.winning_trial)}
    if TUNED in summary.outdated:
        metrics |= dict.fromkeys(
            ("k_tuned", "score_tuned", "gain", "gain_low", "gain_high", "p_value", "time_ratio"), nan
        )
    if any(arm.startswith("check ") for arm in summary.outdated):
        metrics |= {"k_check": nan, "seconds_check": nan}
    for arm in (DEFAULT, TUNED) if summary.finished else ():
        if runs := summary.arms.get(DEFAULT if summary.winner == summary.definition.baseline else arm):
            metrics |= {f"k_{arm}": fmean(run.k for run in runs), f"score_{arm}": fmean(run.score for run in runs)}
    for arm, each in summary.comparisons.items():
        prefix, found = "" if arm == TUNED else f"without.{arm.removesuffix('=0')}.", figures_of(each)
        names = {
            "gain": "gain",
            "low": "gain_low",
            "high": "gain_high",
            "p_value": "p_value",
            "time_ratio": "time_ratio",
        }
        metrics |= {prefix + name: found[figure] for figure, name in names.items()}
    for runs in summary.checks.values():
        metrics |= {"k_check": median(run.k for run in runs), "seconds_check": median(run.seconds for run in runs)}
    return metrics


def child_updates(summary: StudySummary) -> list[ChildUpdate]:
    """Marks the runs of the winning trial, and those that belong to an earlier winner."""
    assert summary.winning_trial
    updates = [
        ChildUpdate(where={"kcolor.winner": "true"}, tags={"kcolor.winner": "superseded"}),
        ChildUpdate(where={"kcolor.trial": str(summary.winning_trial.number)}, tags={"kcolor.winner": "true"}),
    ]
    for arm, seeds in summary.outdated.items():
        tags = {
            "kcolor.role": "superseded",
            "kcolor.superseded": arm,
            "kcolor.compared": "false",
            "mlflow.runColor": "#cccccc",
        }
        updates.append(ChildUpdate(where={"kcolor.role": arm}, tags=tags, seeds=seeds))
    return updates
