"""The figures of a comparison."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis.output import COLORS, literal
from ..runs.outcome import Outcome
from .results import COLUMN, Results, hitting_time

_LINES = "-", "--", "-.", ":"
_LOWEST_TARGET = 0.8  # of the target at each n


def comparison_figures(results: Results) -> Iterator[tuple[str, Figure]]:
    """Each figure under the stem of its file's name."""
    if results.runs:
        yield "k", spread_figure(results)
        yield "anytime", anytime_figure(results)
        yield "ecdf", ecdf_figure(results)


def spread_figure(results: Results) -> Figure:
    """For each n, the share of each arm's seeds that ended at each k, and the mean."""
    columns = min(3, len(results.outcomes))
    figure, panels = _grid(ceil(len(results.outcomes) / columns), columns, 3.4 if columns > 1 else 5)
    for axes, (n, arms) in zip(panels, results.outcomes.items(), strict=False):
        for place, (runs, style) in enumerate(zip(arms.values(), _styles(results), strict=False)):
            if runs:
                ks, counts = np.unique([run.k for run in runs], return_counts=True)
                axes.scatter([place] * len(ks), ks, 300 * counts / len(runs), style["color"], alpha=0.7, linewidths=0)
                axes.plot(place, np.average(ks, weights=counts), "_", color="black", markersize=26)
                axes.plot([], [], "o", color=style["color"], label=style["label"])
        axes.set(title=f"n = {n}", ylabel="k (area: share of seeds)", xticks=[], xlim=(-0.6, len(arms) - 0.4))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.margins(y=0.15)
    for axes in panels[len(results.outcomes) :]:
        axes.remove()
    return _with_legend(figure)


def anytime_figure(results: Results) -> Figure:
    """For each n, the mean k against steps and against seconds. An arm's line ends with its longest run."""
    figure, panels = _grid(len(results.outcomes), 2, 4.2)
    cells = [(n, unit) for n in results.outcomes for unit in COLUMN]
    for axes, (n, unit) in zip(panels, cells, strict=True):
        arms = results.outcomes[n]
        times = _times([run for runs in arms.values() for run in runs], unit)
        for runs, style in zip(arms.values(), _styles(results), strict=False):
            if runs:
                own = _up_to_end(times, runs, unit)
                axes.step(own, mean_k(runs, own, unit), where="post", **style)
        axes.set(title=f"n = {n}", xlabel=unit, ylabel="mean k", xscale="log")
    return _with_legend(figure)


def ecdf_figure(results: Results) -> Figure:
    """The share of all (n, seed, target) that each arm has reached, where each n has the same weight."""
    figure, panels = _grid(1, 2, 4.2)
    every_run = [run for arms in results.outcomes.values() for runs in arms.values() for run in runs]
    for axes, unit in zip(panels, COLUMN, strict=True):
        for arm, style in zip(results.comparisons[0].arms, _styles(results), strict=False):
            by_n = {n: arms[arm] for n, arms in results.outcomes.items() if arms.get(arm)}
            if by_n:
                times = _up_to_end(_times(every_run, unit), [run for runs in by_n.values() for run in runs], unit)
                shares = [
                    share_reached(runs, targets_up_to(results.target(n)), times, unit) for n, runs in by_n.items()
                ]
                axes.step(times, np.mean(shares, axis=0), where="post", **style)
        axes.set(xlabel=unit, ylabel="share of targets reached", xscale="log", ylim=(0, 1.02))
    return _with_legend(figure)


def targets_up_to(target: int) -> range:
    return range(ceil(_LOWEST_TARGET * target), target + 1)


def mean_k(runs: Sequence[Outcome], times: np.ndarray, unit: str) -> np.ndarray:
    curves = [np.array(run.curve) for run in runs]
    reached = [curve[np.maximum(np.searchsorted(curve[:, COLUMN[unit]], times, "right") - 1, 0), 1] for curve in curves]
    return np.asarray(np.mean(reached, axis=0))


def share_reached(runs: Sequence[Outcome], targets: Sequence[int], times: np.ndarray, unit: str) -> np.ndarray:
    hits = np.sort([hitting_time(run, target, unit) for run in runs for target in targets])
    return np.searchsorted(hits, times, "right") / len(hits)


def _times(runs: Sequence[Outcome], unit: str) -> np.ndarray:
    longest = max((getattr(run, unit) for run in runs), default=0) or 1
    return np.geomspace(max(longest / 1e4, 1 if unit == "steps" else 0), longest, 200)


def _up_to_end(times: np.ndarray, runs: Sequence[Outcome], unit: str) -> np.ndarray:
    end = max(getattr(run, unit) for run in runs)
    return np.append(times[times < end], max(end, times[0]))


def _styles(results: Results) -> list[dict[str, Any]]:
    arms = results.comparisons[0].arms
    labels = [literal(arm if len(arm) <= 44 else "…" + arm[-43:]) for arm in arms]
    styles = zip(labels, cycle(COLORS), cycle(_LINES), strict=False)
    return [{"label": label, "color": color, "linestyle": line} for label, color, line in styles]


def _grid(rows: int, columns: int, width: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width * columns, 2.8 * rows + 0.6), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _with_legend(figure: Figure) -> Figure:
    found = {label: line for axes in figure.axes for line, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    columns = max(1, int(12 * figure.get_figwidth() / (8 + max(map(len, found)))))
    figure.legend(list(found.values()), list(found), loc="outside upper center", ncols=columns, frameon=False)
    return figure
