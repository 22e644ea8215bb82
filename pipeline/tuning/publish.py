"""A finished study's results, for its parent run and for its folder in the store."""

import csv
import io
import json
from dataclasses import asdict
from statistics import mean, median

from kcolor.formats import to_json
from kcolor.formats.atomic import write_atomically
from kcolor.render.thumbnail import thumbnail_png
from kcolor.render.viewer import viewer_html

from ..config.definition import describe
from ..config.tuned import solve_config
from ..config.values import flatten
from ..store.folder import Store
from ..tracking.outbox import Entry
from .summary import StudySummary, trial_score
from .validation import DEFAULT, TUNED


def publish(summary: StudySummary, entry: Entry, store: Store) -> None:
    from . import figures as plots

    definition = summary.definition
    assert summary.best and summary.winner
    comment = f"The winner of {len(summary.trials)} trials at {describe(definition.budget)}; {summary.verdict}."
    files = {
        "best_coloring.json": to_json(summary.best),
        "tuned.yaml": solve_config(comment, definition.n, summary.winner),
        "trials.csv": trials_csv(summary),
        "comparison.json": comparison_json(summary),
    }
    for name, text in files.items():
        write_atomically(store.studies / definition.folder_name / name, text)
        entry.put(name, text)
    entry.put("best_coloring.png", thumbnail_png(summary.best))
    entry.put("best_coloring.html", viewer_html(summary.best))
    entry.put("history.png", plots.png(plots.history_figure(summary)))
    entry.put("importance.png", plots.png(plots.importance_figure(summary)))
    entry.put("tuned_vs_default.png", plots.png(plots.anytime_figure(summary)))
    for trial in summary.trials:
        entry.log(trial.number, {"trial_score": trial_score(trial)})
    entry.log(len(summary.trials), _metrics(summary))
    tags = {f"tuned.{name}": json.dumps(value) for name, value in summary.tuned_values.items()}
    description = f"Best k = {summary.best.k}. Tuned against default on fresh seeds, {summary.verdict}."
    entry.close("FINISHED", tags | {"kcolor.verdict": summary.verdict, "mlflow.note.content": description})


def trials_csv(summary: StudySummary) -> str:
    names = list(summary.definition.space)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["trial", "n", "state", "origin", "score", "k_mean", "k_best", "seeds_run", *names])
    for trial in summary.trials:
        ks = [outcome["k"] for outcome in trial.user_attrs["outcomes"]]
        settings = flatten(trial.user_attrs["settings"])
        about = [
            trial.number,
            summary.definition.n,
            trial.state.name.lower(),
            trial.user_attrs.get("origin", "sampler"),
        ]
        writer.writerow([*about, trial_score(trial), mean(ks), max(ks), len(ks), *(settings[name] for name in names)])
    return text.getvalue()


def comparison_json(summary: StudySummary) -> str:
    against = {arm: asdict(each) | {"verdict": each.verdict} for arm, each in summary.comparisons.items()}
    runs = {
        arm: [{key: value for key, value in asdict(run).items() if key != "curve"} for run in outcomes]
        for arm, outcomes in summary.arms.items()
    }
    return json.dumps({"verdict": summary.verdict, "against_default": against, "runs": runs}, indent=1) + "\n"


def _metrics(summary: StudySummary) -> dict[str, float]:
    assert summary.best
    metrics: dict[str, float] = {"k_best": summary.best.k, "trials": len(summary.trials)}
    for arm in DEFAULT, TUNED:
        if runs := summary.arms.get(arm) or summary.arms.get(DEFAULT):  # the winner may be the baseline
            metrics |= {f"k_{arm}": mean(run.k for run in runs), f"score_{arm}": mean(run.score for run in runs)}
    for arm, each in summary.comparisons.items():
        prefix = "" if arm == TUNED else f"without.{arm.removesuffix('=0')}."
        figures = {"gain": each.gain, "gain_low": each.low, "gain_high": each.high, "p_value": each.p_value}
        metrics |= {prefix + name: value for name, value in figures.items()}
    for runs in summary.checks.values():
        metrics |= {"k_check": median(run.k for run in runs), "seconds_check": median(run.seconds for run in runs)}
    return metrics
