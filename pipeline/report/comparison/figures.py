"""The figures of a comparison. Each arm has a colour, a line and a marker of its own, so that they print in grey."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, isfinite
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...store.records import RunRecord
from ...study.comparison.measures import Unit, expected_running_time, hitting_time, running_time_interval
from ...study.comparison.results import Results, Section
from ...tracking.colors import COLORS
from ..style import literal
from .words import method

_LINES = "-", "--", "-.", ":"
_MARKERS = "o", "s", "^", "D", "v", "P", "X", "<", ">", "*", "h"
_LOWEST_TARGET = 0.8  # of the target at each n
_PANEL_INCHES = 4.2, 2.8
_LETTERS_AN_INCH = 12
_LINE_INCHES = 0.22
_LONGEST_LINE_OF_LABEL = 40


@dataclass(frozen=True)
class _Style:
    color: str
    linestyle: Any
    marker: str

    def line(self) -> dict[str, Any]:
        """For a curve, with a marker now and then."""
        return vars(self) | {"markevery": 0.2, "markersize": 4}


def comparison_figures(results: Results) -> dict[str, Figure]:
    """Each figure that has something to show, by the stem of its file's name."""
    if not results.runs:
        return {}
    kinds = [kind for kind in FIGURES if kind != "scaling" or len(results.sections) > 1]
    return {kind: FIGURES[kind](results) for kind in kinds}


def spread_figure(results: Results) -> Figure:
    """For each n, the share of each arm's seeds that ended at each k, and the mean."""
    columns = min(3, len(results.sections))
    width = max(5 if columns == 1 else 3.4, 0.45 * len(results.labels))
    rows, labels = ceil(len(results.sections) / columns), _labels(results)
    figure, panels = _grid(rows, columns, width)
    figure.set_figheight(figure.get_figheight() + rows * 0.6 * _longest_line(labels) / _LETTERS_AN_INCH)
    for axes, section in zip(panels, results.sections, strict=False):
        for place, (label, style) in enumerate(_styles(results).items()):
            if runs := section.arms[label]:
                ks, counts = np.unique([run.k for run in runs], return_counts=True)
                areas = 300 * counts / len(runs)
                axes.scatter([place] * len(ks), ks, areas, style.color, alpha=0.7, linewidths=0)
                axes.plot(place, np.average(ks, weights=counts), "_", color="black", markersize=22)
        axes.set(title=f"n = {section.n}", ylabel="k (area: share of seeds)")
        axes.set_xticks(range(len(labels)), labels, rotation=35, ha="right", rotation_mode="anchor", fontsize="small")
        axes.set_xlim(-0.6, len(results.labels) - 0.4)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.margins(y=0.15)
    for axes in panels[len(results.sections) :]:
        axes.remove()
    return _with_method(figure, results)


def anytime_figure(results: Results) -> Figure:
    """For each n, the mean k against steps and against seconds. An arm's line ends with its longest run."""
    figure, panels = _grid(len(results.sections), len(Unit))
    cells = [(section, unit) for section in results.sections for unit in Unit]
    for axes, (section, unit) in zip(panels, cells, strict=True):
        for label, style in _styles(results).items():
            if runs := section.arms[label]:
                times = _times_until_end(runs, section.records, unit)
                axes.step(times, mean_k(runs, times, unit), where="post", **style.line())
        axes.set(title=f"n = {section.n}", xlabel=unit.value, ylabel="mean k", xscale="log")
    return _with_method(_with_legend(figure, results), results)


def ecdf_figure(results: Results) -> Figure:
    """The share of all (n, seed, target) that each arm has reached, where each n has the same weight."""
    figure, panels = _grid(1, len(Unit))
    every_run = [run for section in results.sections for run in section.records]
    for axes, unit in zip(panels, Unit, strict=True):
        for label, style in _styles(results).items():
            if sections := [section for section in results.sections if section.arms[label]]:
                times = _times_until_end([run for each in sections for run in each.arms[label]], every_run, unit)
                shares = [share_reached(each.arms[label], targets_up_to(each.target), times, unit) for each in sections]
                axes.step(times, np.mean(shares, axis=0), where="post", **style.line())
        axes.set(xlabel=unit.value, ylabel="share of targets reached", xscale="log", ylim=(0, 1.02))
    return _with_method(_with_legend(figure, results), results)


def scaling_figure(results: Results) -> Figure:
    """Each arm's expected running time to each n's target, with its interval. No point: no run reached the target."""
    figure, panels = _grid(1, len(Unit))
    sections = sorted(results.sections, key=lambda section: section.n)
    nearest = min(np.diff([section.n for section in sections]), default=1)
    shifts = np.linspace(-0.12, 0.12, len(results.labels) + 2)[1:-1] * nearest  # so that intervals do not cover others
    for axes, unit in zip(panels, Unit, strict=True):
        axes.set(xlabel="n (target k)", ylabel=f"expected {unit.value}, 95% interval", yscale="log")
        intervals = []
        for shift, (label, style) in zip(shifts, _styles(results).items(), strict=True):
            intervals += _plot_running_times(axes, sections, label, unit, style, shift)
        _draw_intervals(axes, intervals)
        axes.set_xticks([each.n for each in sections], [f"{each.n}\n({each.target})" for each in sections])
        axes.set_xlim(sections[0].n - nearest / 3, sections[-1].n + nearest / 3)
    return _with_method(_with_legend(figure, results), results)


FIGURES: dict[str, Callable[[Results], Figure]] = {
    "k": spread_figure,
    "anytime": anytime_figure,
    "ecdf": ecdf_figure,
    "scaling": scaling_figure,
}


def targets_up_to(target: int) -> range:
    return range(ceil(_LOWEST_TARGET * target), target + 1)


def mean_k(runs: Sequence[RunRecord], times: np.ndarray, unit: Unit) -> np.ndarray:
    def k_at_times(run: RunRecord) -> np.ndarray:
        found = np.searchsorted([unit.of(each) for each in run.improvements], times, "right")
        return np.array([each.k for each in run.improvements])[np.maximum(found - 1, 0)]

    return np.asarray(np.mean([k_at_times(run) for run in runs], axis=0))


def share_reached(runs: Sequence[RunRecord], targets: Sequence[int], times: np.ndarray, unit: Unit) -> np.ndarray:
    hits = np.sort([hitting_time(run, target, unit) for run in runs for target in targets])
    return np.searchsorted(hits, times, "right") / len(hits)


@dataclass(frozen=True)
class _Interval:
    x: float
    low: float
    high: float
    color: str


def _plot_running_times(
    axes: Axes, sections: Sequence[Section], label: str, unit: Unit, style: _Style, shift: float
) -> list[_Interval]:
    times, intervals = [], []
    for section in sections:
        runs = section.arms[label]
        time = expected_running_time(runs, section.target, unit)
        is_shown = isfinite(time) and time > 0
        times.append(time if is_shown else np.nan)
        if is_shown:
            low, high = running_time_interval(runs, section.target, unit)
            intervals.append(_Interval(section.n + shift, low or time, high, style.color))
    axes.plot([section.n + shift for section in sections], times, markersize=4, **vars(style))
    return intervals


def _draw_intervals(axes: Axes, intervals: Sequence[_Interval]) -> None:
    """One without an upper end runs off the top."""
    if not intervals:
        axes.set_yscale("linear")
        axes.text(0.5, 0.5, "No run reached its target.", ha="center", transform=axes.transAxes)
        return
    drawn = [y for line in axes.lines for y in np.asarray(line.get_ydata()) if isfinite(y)]
    top = 2 * max(drawn + [each.high for each in intervals if isfinite(each.high)])
    for each in intervals:
        axes.vlines(each.x, each.low, min(each.high, top), color=each.color, linewidth=1)
    axes.set_ylim(top=top)


def _times_until_end(runs: Sequence[RunRecord], among: Sequence[RunRecord], unit: Unit) -> np.ndarray:
    """Times on a scale that suits all runs `among`, up to the end of the longest of `runs`."""
    longest = max(map(unit.of, among)) or 1
    least = max(longest / 1e4, 1) if unit is Unit.STEPS else longest / 1e4
    times = np.geomspace(least, longest, 200)
    end = max(map(unit.of, runs))
    return np.append(times[times < end], max(end, least))


def _styles(results: Results) -> dict[str, _Style]:
    return {
        label: _Style(COLORS[place % len(COLORS)], _LINES[place % len(_LINES)], _MARKERS[place % len(_MARKERS)])
        for place, label in enumerate(results.labels)
    }


def _grid(rows: int, columns: int, width: float = _PANEL_INCHES[0]) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width * columns, _PANEL_INCHES[1] * rows), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _labels(results: Results) -> list[str]:
    return [literal(fill(label, _LONGEST_LINE_OF_LABEL)) for label in results.labels]


def _longest_line(labels: Sequence[str]) -> int:
    return max(len(line) for label in labels for line in label.splitlines())


def _with_legend(figure: Figure, results: Results) -> Figure:
    """It stands above the panels, and the figure grows by the room that it takes."""
    labels = _labels(results)
    columns = min(len(labels), max(1, _letters_across(figure) // (_longest_line(labels) + 10)))
    handles = [Line2D([], [], **vars(style)) for style in _styles(results).values()]
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, frameon=False)
    lines = ceil(sum(len(label.splitlines()) for label in labels) / columns)
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * (lines + 1))
    return figure


def _with_method(figure: Figure, results: Results) -> Figure:
    """Its problem, budgets and seeds stand below the panels."""
    caption = fill(method(results), _letters_across(figure))
    figure.supxlabel(literal(caption), fontsize="small")
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * len(caption.splitlines()))
    return figure


def _letters_across(figure: Figure) -> int:
    return int(_LETTERS_AN_INCH * figure.get_figwidth())
