"""The figures of a study."""

from itertools import accumulate, combinations
from math import inf
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...config.budget import budget_words
from ...config.experiment import Study, safe_name
from ...config.problem import problem_words
from ...config.solvers import values_of
from ...store.records import DEFAULT, TUNED, Role, RunRecord
from ...store.trials import Trial
from ...study.statistics import Paired
from ...study.tuning.fresh_seeds import color_of
from ...study.tuning.summary import Effect, StudySummary
from ...tracking.colors import BLUE, GREY, ORANGE
from ..plots import literal, new_figure
from ..text import show_value

_LINES = {Role.DEFAULT: "--", Role.TUNED: "-", Role.ABLATION: ":"}
_MOST_LABELLED_CELLS = 100


def study_figures(summary: StudySummary) -> dict[str, Figure]:
    """Each figure that every study has, by the stem of its file's name."""
    return {
        "importance": effects_figure(summary),
        "tuned_vs_default": anytime_figure(summary),
        "history": history_figure(summary),
    }


def surface_figures(summary: StudySummary) -> dict[str, Figure]:
    """Those of a grid: one for each pair of settings."""
    if not summary.definition.is_grid or not summary.trials:
        return {}
    settings = list(summary.definition.space)
    if len(settings) == 1:
        return {safe_name(f"surface-{settings[0]}"): surface_figure(summary, settings[0], None)}
    pairs = combinations(settings, 2)
    return {safe_name(f"surface-{across}-{up}"): surface_figure(summary, across, up) for across, up in pairs}


def history_figure(summary: StudySummary) -> Figure:
    """Each trial's score, and the best so far."""
    study, trials = summary.definition, summary.trials
    label = "score, in % of the upper bound" if study.pool else "score: k + ½(1 − t/T)"
    figure, axes = _new(study, f"Trials at n = {', '.join(map(str, study.tuned_ns))}", "trial", label)
    complete = [trial for trial in trials if not trial.was_pruned]
    _mark(axes, [trial for trial in trials if trial.was_pruned], marker="x", color=GREY, label="pruned")
    _mark(axes, complete, marker="o", color=BLUE, label="complete")
    _mark(axes, [trial for trial in complete if trial.is_baseline], marker="D", color=ORANGE, label="baseline")
    if summary.winning_trial and summary.finished:
        ring = {"marker": "o", "markersize": 13, "markerfacecolor": "none", "color": "black"}
        _mark(axes, [summary.winning_trial], label="winner", **ring)
    best = list(accumulate((-inf if trial.was_pruned else trial.score for trial in trials), max))
    axes.step([trial.number for trial in trials], best, where="post", color=BLUE, linewidth=1, label="best so far")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small")
    return figure


def effects_figure(summary: StudySummary) -> Figure:
    """The measured loss for each setting, with its interval. Where that holds 0, the bar is grey and says so."""
    study, seeds = summary.definition, len(summary.arms.get(DEFAULT, []))
    label = f"score lost when this setting alone goes back to its default\n(95% interval, {seeds} fresh seeds)"
    figure, axes = _new(study, f"What matters at n = {study.n}", label, "")
    effects = [each for each in summary.effects if each.is_changed]
    if not effects:
        why = "The baseline won, so no setting changed." if summary.effects else "The effects have not been measured."
        axes.text(0.5, 0.5, why, ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return figure
    for place, effect in enumerate(effects):
        if loss := effect.loss:
            _, high = loss.interval
            axes.barh(place, loss.gain, color=_bar_color(loss), xerr=high - loss.gain, capsize=3)
    axes.set_yticks(range(len(effects)), list(map(_effect_label, effects)), fontsize="small")
    axes.set_ylim(len(effects) - 0.4, -0.6)
    axes.axvline(0, color="black", linewidth=0.8)
    return figure


def anytime_figure(summary: StudySummary) -> Figure:
    """Tuned against default on fresh seeds: the median k over the budget, and the range of the seeds."""
    study = summary.definition
    title = f"Fresh seeds at n = {study.n}"
    if summary.was_tuned:
        title += f": {summary.verdict}"
    figure, axes = _new(study, title, "share of the budget", "verified k: median and range")
    shares = np.geomspace(1e-3, 1, 200)
    ablations = [variant for variant in summary.arms if variant.role is Role.ABLATION]
    for variant in DEFAULT, TUNED, *ablations:
        if runs := summary.arms.get(variant):
            ks, color = np.array([_k_at(run, shares) for run in runs]), color_of(study, variant)
            if variant.role is not Role.ABLATION:
                axes.fill_between(shares, ks.min(0), ks.max(0), step="post", color=color, alpha=0.18, linewidth=0)
            label = literal(f"{variant.label}, {len(runs)} seeds")
            axes.step(shares, np.median(ks, 0), _LINES[variant.role], where="post", color=color, label=label)
    axes.set(xscale="log", xlim=(shares[0], 1))
    axes.set_xticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
    axes.minorticks_off()
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if axes.lines:
        axes.legend(frameon=False, fontsize="small", loc="lower right")
    return figure


def surface_figure(summary: StudySummary, across: str, up: str | None) -> Figure:
    """The mean score at each pair of values of two settings, over the values of any others. The best has a frame."""
    study = summary.definition
    columns = [literal(show_value(each)) for each in _choices(study, across)]
    rows = [literal(show_value(each)) for each in _choices(study, up)] if up else [""]
    cells: dict[tuple[int, int], list[float]] = {}
    for trial in summary.trials:
        row = _place_among_choices(study, up, trial) if up else 0
        cells.setdefault((row, _place_among_choices(study, across, trial)), []).append(trial.score)
    means = np.full((len(rows), len(columns)), np.nan)
    for cell, scores in cells.items():
        means[cell] = fmean(scores)
    title = f"Mean score at n = {', '.join(map(str, study.tuned_ns))}, over {study.seeds} seeds"
    if len(study.space) > 2:
        title += " and the other settings"
    figure, axes = _new(study, f"{title}; the best is framed", literal(across), literal(up or ""))
    image = axes.imshow(means, origin="lower", aspect="auto", cmap="viridis")
    axes.set_xticks(range(len(columns)), columns)
    axes.set_yticks(range(len(rows)), rows)
    _label_cells(axes, means)
    figure.colorbar(image, label="score, in % of the upper bound" if study.pool else "score")
    return figure


def _new(study: Study, title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    about = literal(f"{problem_words(study.problem)}, {budget_words(study.budget)} a run")
    return new_figure(f"{title}\n{about}", x_label, y_label)


def _mark(axes: Axes, trials: list[Trial], **style: Any) -> None:
    if trials:
        axes.plot([trial.number for trial in trials], [trial.score for trial in trials], linestyle="", **style)


def _label_cells(axes: Axes, means: np.ndarray) -> None:
    lowest, highest = np.nanmin(means), np.nanmax(means)
    for (row, column), mean in np.ndenumerate(means):
        if mean == highest:
            axes.add_patch(Rectangle((column - 0.47, row - 0.47), 0.94, 0.94, fill=False, color="black", linewidth=2))
        if means.size <= _MOST_LABELLED_CELLS and not np.isnan(mean):
            ink = "black" if mean > 0.4 * lowest + 0.6 * highest else "white"
            axes.text(column, row, f"{mean:.2f}", ha="center", va="center", color=ink, fontsize="small")


def _choices(study: Study, setting: str) -> list[Any]:
    return study.space[setting].choices or []


def _place_among_choices(study: Study, setting: str, trial: Trial) -> int:
    at_this_n = study.space[setting].carry(values_of(trial.settings)[setting], study.lead_n, study.n)
    return _choices(study, setting).index(at_this_n)


def _bar_color(loss: Paired) -> str:
    if not loss.excludes_zero:
        return "#c4c4c4"
    return BLUE if loss.gain > 0 else ORANGE


def _effect_label(effect: Effect) -> str:
    label = f"{effect.setting}: {show_value(effect.default)} → {show_value(effect.tuned)}"
    if effect.loss is None:
        label += "\n(not measured)"
    elif not effect.loss.excludes_zero:
        label += "\n(the seeds cannot tell)"
    return literal(label)


def _k_at(run: RunRecord, shares: np.ndarray) -> np.ndarray:
    found_at = [each.share for each in run.improvements]
    ks = np.array([each.k for each in run.improvements])
    return np.asarray(ks[np.maximum(np.searchsorted(found_at, shares, side="right") - 1, 0)])
