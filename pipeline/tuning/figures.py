"""The figures of a study."""

import io
from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .stored_study import Outcome
from .summary import StudySummary, trial_score, was_pruned
from .validation import DEFAULT, TUNED

_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#888888"


def history_figure(summary: StudySummary) -> Figure:
    """Each trial's score, and the best so far."""
    figure, axes = _figure(f"Trials at n = {summary.definition.n}", "trial", "score: k + ½(1 − t/T)")
    complete = [trial for trial in summary.trials if not was_pruned(trial)]
    pruned = [trial for trial in summary.trials if was_pruned(trial)]
    for trials, style in (
        (pruned, {"marker": "x", "color": _GREY, "label": "pruned"}),
        (complete, {"marker": "o", "color": _BLUE, "label": "complete"}),
        (complete[:1], {"marker": "D", "color": _ORANGE, "label": "baseline"}),
    ):
        axes.plot([trial.number for trial in trials], [trial_score(trial) for trial in trials], linestyle="", **style)  # type: ignore[arg-type]
    best = list(accumulate(map(trial_score, complete), max))
    axes.step([trial.number for trial in complete], best, where="post", color=_BLUE, linewidth=1, label="best so far")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small")
    return figure


def importance_figure(summary: StudySummary) -> Figure:
    figure, axes = _figure(f"What matters at n = {summary.definition.n}", "importance (PED-ANOVA)", "")
    if summary.importances:
        axes.barh(list(summary.importances), list(summary.importances.values()), color=_BLUE)
        axes.invert_yaxis()
    else:
        axes.text(0.5, 0.5, "Too few different trials to tell.", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
    return figure


def anytime_figure(summary: StudySummary) -> Figure:
    """Tuned against default on fresh seeds: the median k over the budget, and the range of the seeds."""
    title = f"Fresh seeds at n = {summary.definition.n}\n{summary.verdict}"
    figure, axes = _figure(title, "share of the budget", "verified k: median and range")
    shares = np.geomspace(1e-3, 1, 200)
    for arm, color, line in (DEFAULT, _ORANGE, "--"), (TUNED, _BLUE, "-"):
        if runs := summary.arms.get(arm):
            ks = np.array([_k_at(run, shares) for run in runs])
            axes.fill_between(shares, ks.min(0), ks.max(0), step="post", color=color, alpha=0.18, linewidth=0)
            axes.step(shares, np.median(ks, 0), line, where="post", color=color, label=f"{arm}, {len(runs)} seeds")
    axes.set(xscale="log", xlim=(shares[0], 1))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if axes.lines:
        axes.legend(frameon=False, fontsize="small", loc="lower right")
    return figure


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()


def _k_at(run: Outcome, shares: np.ndarray) -> np.ndarray:
    found_at, ks = np.array(run.curve).T
    return np.asarray(ks[np.maximum(np.searchsorted(found_at, shares, side="right") - 1, 0)])


def _figure(title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.4, 4), layout="tight")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_title(title, fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes
