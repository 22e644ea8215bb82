"""The figures of a study."""

from math import isfinite
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from kcolor.io.names import counted

from ...config.budget import budget_words
from ...config.experiment import Study
from ...config.problem import problem_words
from ...store.records import DEFAULT, TUNED, Role
from ...study.answers.one_n import Answers
from ...study.answers.probes import Verdict
from ...study.tuning.fresh_seeds import color_of
from ...study.tuning.summary import ScoredTrial, StudySummary
from ...tracking.colors import BLUE, GREY, ORANGE
from ..plots import Style, literal, new_panels, plot_mean_k
from .answer_figures import responses_figure
from .answers import by_importance, shown
from .files import surfaces
from .words import score_label

_MOST_LABELLED_CELLS = 100
_BARS = {Verdict.WORSE: BLUE, Verdict.BETTER: ORANGE}


def answer_figures(summary: StudySummary) -> dict[str, Figure]:
    """Return the figures that its folder holds, by the stems of their files' names."""
    figures = {"responses": responses_figure(summary.answers)} if summary.answers else {}
    return figures | {stem: surface_figure(summary, across, up) for stem, (across, up) in surfaces(summary).items()}


def search_figures(summary: StudySummary) -> dict[str, Figure]:
    """Return the further figures that have something to show, in the same way."""
    figures = {}
    if summary.answers:
        figures["importance"] = effects_figure(summary.definition, summary.answers)
    if summary.finished and summary.arms.get(DEFAULT):
        figures["tuned_vs_default"] = anytime_figure(summary)
    if summary.trials:
        figures["history"] = history_figure(summary)
    return figures


def history_figure(summary: StudySummary) -> Figure:
    """Return each trial's score, and where the further seeds of the final race took it."""
    study, trials = summary.definition, summary.trials
    figure, axes = _new(study, f"Trials at n = {', '.join(map(str, study.tuned_ns))}", "trial", score_label(study))
    complete = [trial for trial in trials if not trial.was_pruned]
    _mark(axes, [trial for trial in trials if trial.was_pruned], marker="x", color=GREY, label="pruned")
    _mark(axes, complete, marker="o", color=BLUE, label="complete")
    _mark(axes, [trial for trial in complete if trial.is_baseline], marker="D", color=ORANGE, label="baseline")
    if raced := [trial for trial in trials if len(trial.race_scores) > len(trial.scores)]:
        numbers, after = [trial.number for trial in raced], [trial.race_score for trial in raced]
        axes.vlines(numbers, [trial.score for trial in raced], after, color="black", linewidth=0.6)
        axes.plot(numbers, after, "_", color="black", markersize=8, label="after the final race")
    if (winner := summary.winning_trial) and summary.finished:
        label = f"winner, over {counted(len(winner.race_scores), 'seed')}"
        axes.plot(winner.number, winner.race_score, "*", color="black", markersize=13, label=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small")
    return figure


def effects_figure(study: Study, answers: Answers) -> Figure:
    """Return the point of each setting's curve that lies at its default, with its interval."""
    label = f"loss when this setting alone goes back to its default\n({answers.question.objective.unit})"
    figure, axes = _new(study, f"What the defaults cost at n = {study.n}", label, "")
    labels = []
    for place, curve in enumerate(by_importance(answers)):
        verdict = "unchanged" if curve.default_value == curve.tuned else "not measured"
        if curve.default and curve.default_value != curve.tuned:
            loss, verdict = curve.default.loss, curve.default.loss.verdict
            if all(map(isfinite, (loss.value, loss.low, loss.high))):
                errors = [[loss.value - loss.low], [loss.high - loss.value]]
                axes.barh(place, loss.value, color=_BARS.get(loss.verdict, "#c4c4c4"), xerr=errors, capsize=3)
        labels.append(literal(f"{curve.setting} = {shown(curve.default_value)}\n{verdict}"))
    axes.set_yticks(range(len(labels)), labels, fontsize="small")
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.axvline(0, color="black", linewidth=0.8)
    return figure


def anytime_figure(summary: StudySummary) -> Figure:
    """Return the mean k over the budget of the winner, the baseline and its ablations, on fresh seeds."""
    study = summary.definition
    verdict = f": {summary.verdict}" if summary.was_tuned else ""
    figure, axes = _new(study, f"Fresh seeds at n = {study.n}{verdict}", "share of the budget", "")
    shares = np.geomspace(1e-3, 1, 200)
    ablations = [variant for variant in summary.arms if variant.role is Role.ABLATION]
    for place, variant in enumerate([TUNED, DEFAULT, *ablations]):
        if runs := summary.arms.get(variant):
            plot_mean_k(axes, runs, shares, lambda each: each.share, Style.at(place, color_of(study, variant)))
            axes.lines[-1].set_label(literal(f"{variant.label}, {counted(len(runs), 'seed')}"))
    axes.set_xlim(shares[0], 1)
    axes.set_xticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
    axes.minorticks_off()
    axes.legend(frameon=False, fontsize="small", loc="lower right")
    return figure


def surface_figure(summary: StudySummary, across: str, up: str | None) -> Figure:
    """Return the mean score at each pair of values of two settings, over the values of any others."""
    study = summary.definition
    columns, rows = _levels(summary, across), _levels(summary, up)

    def cell_of(trial: ScoredTrial) -> tuple[int, int]:
        return rows.index(_level(trial, up)), columns.index(_level(trial, across))

    cells: dict[tuple[int, int], list[float]] = {}
    for trial in summary.trials:
        cells.setdefault(cell_of(trial), []).append(trial.score)
    means = np.full((len(rows), len(columns)), np.nan)
    for cell, scores in cells.items():
        means[cell] = fmean(scores)
    title = f"Mean at n = {', '.join(map(str, study.tuned_ns))}, over {counted(study.seeds, 'seed')}"
    if len(study.space) > 2:
        title += " and the other settings"
    figure, axes = _new(study, f"{title}; the winner is framed", literal(across), literal(up or ""))
    image = axes.imshow(means, origin="lower", aspect="auto", cmap="viridis")
    for set_ticks, levels in (axes.set_xticks, columns), (axes.set_yticks, rows):
        set_ticks(range(len(levels)), [literal(shown(each)) for each in levels])
    _label_cells(axes, means)
    if summary.winning_trial:
        row, column = cell_of(summary.winning_trial)
        axes.add_patch(Rectangle((column - 0.47, row - 0.47), 0.94, 0.94, fill=False, color="black", linewidth=2))
    figure.colorbar(image, label=score_label(study))
    return figure


def _new(study: Study, title: str, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    about = literal(f"{problem_words(study.problem)}, {budget_words(study.budget)} a run")
    figure, (axes,) = new_panels(1, 1, (6.4, 4))
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.set_title(f"{title}\n{about}", fontsize="medium")
    return figure, axes


def _mark(axes: Axes, trials: list[ScoredTrial], **style: Any) -> None:
    if trials:
        axes.plot([trial.number for trial in trials], [trial.score for trial in trials], linestyle="", **style)


def _label_cells(axes: Axes, means: np.ndarray) -> None:
    lowest, highest = np.nanmin(means), np.nanmax(means)
    for (row, column), mean in np.ndenumerate(means):
        if means.size <= _MOST_LABELLED_CELLS and not np.isnan(mean):
            ink = "black" if mean > 0.4 * lowest + 0.6 * highest else "white"
            axes.text(column, row, f"{mean:.2f}", ha="center", va="center", color=ink, fontsize="small")


def _level(trial: ScoredTrial, setting: str | None) -> Any:
    return "" if setting is None else trial.point.get(setting, "inactive")


def _levels(summary: StudySummary, setting: str | None) -> list[Any]:
    """Return the values that the trials gave a setting, in the space's order."""
    in_space = summary.definition.space[setting].values if setting else None
    tried = [_level(trial, setting) for trial in summary.trials]
    return [each for each in dict.fromkeys([*(in_space or ()), *tried]) if each in tried]
