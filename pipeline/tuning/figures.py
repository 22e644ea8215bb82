"""The figures of a study."""

from collections.abc import Iterator
from itertools import accumulate, combinations
from math import inf
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.output import BLUE, GREY, ORANGE, literal, new_figure, show_value
from ..config.definition import safe_name
from ..config.values import flatten
from ..runs.outcome import Outcome
from .plan import DEFAULT, TUNED
from .summary import Effect, StudySummary
from .trials import is_baseline, trial_score, was_pruned


def study_figures(summary: StudySummary) -> Iterator[tuple[str, Figure]]:
    """Each figure under the stem of its file's name."""
    yield "importance", effects_figure(summary)
    yield "tuned_vs_default", anytime_figure(summary)
    yield "history", history_figure(summary)
    if summary.definition.sampler == "grid" and summary.trials:
        names = list(summary.definition.space)
        for across, up in combinations(names, 2) if len(names) > 1 else [(names[0], None)]:
            yield safe_name("-".join(filter(None, ("surface", across, up)))), surface_figure(summary, across, up)


def history_figure(summary: StudySummary) -> Figure:
    """Each trial's score, and the best so far."""
    pool, winner = summary.definition.pool, summary.winning_trial
    label = "score, in % of the upper bound" if pool else "score: k + ½(1 − t/T)"
    figure, axes = new_figure(f"Trials at n = {', '.join(map(str, pool or [summary.definition.n]))}", "trial", label)
    complete = [trial for trial in summary.trials if not was_pruned(trial)]
    ring = {"marker": "o", "markersize": 13, "markerfacecolor": "none", "color": "black"}
    groups: list[tuple[Any, dict[str, Any]]] = [
        (list(filter(was_pruned, summary.trials)), {"marker": "x", "color": GREY, "label": "pruned"}),
        (complete, {"marker": "o", "color": BLUE, "label": "complete"}),
        (list(filter(is_baseline, complete)), {"marker": "D", "color": ORANGE, "label": "baseline"}),
        ([winner] if winner and summary.finished else [], ring | {"label": "winner"}),
    ]
    for trials, style in groups:
        if trials:
            axes.plot([trial.number for trial in trials], list(map(trial_score, trials)), linestyle="", **style)
    best = list(accumulate((-inf if was_pruned(trial) else trial_score(trial) for trial in summary.trials), max))
    axes.step(
        [trial.number for trial in summary.trials], best, where="post", color=BLUE, linewidth=1, label="best so far"
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small")
    return figure


def effects_figure(summary: StudySummary) -> Figure:
    """The measured loss for each setting, with its interval. Where that holds 0, the bar is grey and says so."""
    title, seeds = f"What matters at n = {summary.definition.n}", len(summary.arms.get(DEFAULT, []))
    label = f"score lost when this setting alone goes back to its default\n(95% interval, {seeds} fresh seeds)"
    figure, axes = new_figure(title, label, "")
    effects = [each for each in summary.effects if each.tuned != each.default]
    if not effects:
        why = "The baseline won, so no setting changed." if summary.effects else "The effects have not been measured."
        axes.text(0.5, 0.5, why, ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return figure
    for place, effect in enumerate(effects):
        if loss := effect.loss:
            color = "#c4c4c4" if not loss.excludes_zero else BLUE if loss.gain > 0 else ORANGE
            axes.barh(place, loss.gain, color=color, xerr=loss.interval[1] - loss.gain, capsize=3)
    axes.set_yticks(range(len(effects)), list(map(_effect_label, effects)), fontsize="small")
    axes.set_ylim(len(effects) - 0.4, -0.6)
    axes.axvline(0, color="black", linewidth=0.8)
    return figure


def anytime_figure(summary: StudySummary) -> Figure:
    """Tuned against default on fresh seeds: the median k over the budget, and the range of the seeds."""
    title = f"Fresh seeds at n = {summary.definition.n}" + f"\n{summary.verdict}" * summary.was_tuned
    figure, axes = new_figure(title, "share of the budget", "verified k: median and range")
    shares = np.geomspace(1e-3, 1, 200)
    ablations = [(arm, None, ":") for arm in summary.arms if arm.endswith("=0")]
    for arm, color, line in (DEFAULT, ORANGE, "--"), (TUNED, BLUE, "-"), *ablations:
        if runs := summary.arms.get(arm):
            ks, label = np.array([_k_at(run, shares) for run in runs]), literal(f"{arm}, {len(runs)} seeds")
            if color:
                axes.fill_between(shares, ks.min(0), ks.max(0), step="post", color=color, alpha=0.18, linewidth=0)
            axes.step(shares, np.median(ks, 0), line, where="post", color=color, label=label)
    axes.set(xscale="log", xlim=(shares[0], 1))
    axes.set_xticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
    axes.minorticks_off()
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if axes.lines:
        axes.legend(frameon=False, fontsize="small", loc="lower right")
    return figure


def surface_figure(summary: StudySummary, across: str, up: str | None) -> Figure:
    """The mean score at each pair of values of two settings, over the values of any others."""
    space = summary.definition.space
    columns, rows = space[across].choices or [], (space[up].choices or []) if up else [None]
    cells: dict[tuple[int, int], list[float]] = {}
    for trial in summary.trials:
        place = {name: _index(space[name].choices or [], summary, trial, name) for name in space}
        cells.setdefault((place[up] if up else 0, place[across]), []).append(trial_score(trial))
    means = np.full((len(rows), len(columns)), np.nan)
    for cell, scores in cells.items():
        means[cell] = fmean(scores)
    others = ", and over the other settings" * (len(space) > 2)
    title = f"Mean score at n = {summary.definition.n}, over {summary.definition.seeds} seeds{others}"
    figure, axes = new_figure(title, literal(across), literal(up or ""))
    image = axes.imshow(means, origin="lower", aspect="auto", cmap="viridis")
    axes.set_xticks(range(len(columns)), [literal(show_value(each)) for each in columns])
    axes.set_yticks(range(len(rows)), [literal(show_value(each)) if up else "" for each in rows])
    for row, column in cells if means.size <= 100 else ():
        ink = "black" if means[row, column] > 0.4 * np.nanmin(means) + 0.6 * np.nanmax(means) else "white"
        axes.text(column, row, f"{means[row, column]:.2f}", ha="center", va="center", color=ink, fontsize="small")
    figure.colorbar(image, label="score")
    return figure


def _index(choices: list[Any], summary: StudySummary, trial: Any, name: str) -> int:
    definition = summary.definition
    value = flatten(trial.user_attrs["settings"])[name]
    return choices.index(definition.space[name].carry(value, definition.lead_n, definition.n))


def _effect_label(effect: Effect) -> str:
    doubt = "not measured" if not effect.loss else "" if effect.loss.excludes_zero else "the seeds cannot tell"
    change = f"{effect.setting}: {show_value(effect.default)} → {show_value(effect.tuned)}"
    return literal(change + (f"\n({doubt})" if doubt else ""))


def _k_at(run: Outcome, shares: np.ndarray) -> np.ndarray:
    found_at, ks = np.array(run.curve).T[:2]
    return np.asarray(ks[np.maximum(np.searchsorted(found_at, shares, side="right") - 1, 0)])
