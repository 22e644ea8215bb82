"""What all figures share: their style, their legends and the mean k over time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from scipy.special import stdtrit

from ..store.records import Improvement, RunRecord

LETTERS_AN_INCH = 12

_LINES = "-", "--", "-.", ":"
_MARKERS = "o", "s", "^", "D", "v", "P", "X", "<", ">", "*", "h"
_LINE_INCHES = 0.22
_LONGEST_LINE_OF_LABEL = 32


@dataclass(frozen=True)
class Style:
    """How one arm is drawn. Arms differ in line and marker too, so that they print in grey."""

    color: str
    linestyle: Any
    marker: str

    @classmethod
    def at(cls, place: int, color: str) -> "Style":
        """Return the style of the arm at this place in the legend, from 0."""
        return cls(color, _LINES[place % len(_LINES)], _MARKERS[place % len(_MARKERS)])

    def line(self) -> dict[str, Any]:
        """Return matplotlib's options for a curve with a marker now and then."""
        return vars(self) | {"markevery": 0.2, "markersize": 4}


def literal(text: str) -> str:
    """Escape the user's text for a figure, which takes $ for mathematics and hides a legend's entry after a _."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def folded(label: str) -> str:
    """Return the user's label as `literal` does, on lines that fit a narrow figure."""
    return literal(fill(label, _LONGEST_LINE_OF_LABEL))


def new_panels(count: int, columns: int, inches: tuple[float, float] = (4.2, 2.8)) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, row by row. `inches` is the size of one panel."""
    rows = ceil(count / columns)
    figure = Figure(figsize=(inches[0] * columns, inches[1] * rows), layout="constrained")
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def add_legend(figure: Figure, styles: Mapping[str, Style]) -> None:
    """Put the labels above the panels, and let the figure grow by the room that they take."""
    labels = list(map(folded, styles))
    widest = max(len(line) for label in labels for line in label.splitlines())
    columns = min(len(labels), max(1, int(LETTERS_AN_INCH * figure.get_figwidth()) // (widest + 9)))
    handles = [Line2D([], [], **vars(style)) for style in styles.values()]
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, frameon=False)
    lines = ceil(sum(len(label.splitlines()) for label in labels) / columns)
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * (lines + 1))


def mean_k(
    runs: Sequence[RunRecord], times: np.ndarray, time_of: Callable[[Improvement], float]
) -> tuple[np.ndarray, np.ndarray]:
    """Return the runs' mean k at each time, and half the width of its 95% t interval, which is 0 for one run.

    A run has its first k from the start, and keeps its last after its end.
    """

    def k_at_times(run: RunRecord) -> np.ndarray:
        found = np.searchsorted([time_of(each) for each in run.improvements], times, "right")
        return np.array([each.k for each in run.improvements])[np.maximum(found - 1, 0)]

    ks, count = np.array([k_at_times(run) for run in runs]), len(runs)
    margin = stdtrit(count - 1, 0.975) * ks.std(0, ddof=1) / count**0.5 if count > 1 else np.zeros(len(times))
    return ks.mean(0), margin


def plot_mean_k(
    axes: Axes,
    runs: Sequence[RunRecord],
    times: np.ndarray,
    time_of: Callable[[Improvement], float],
    style: Style,
) -> None:
    """Draw the runs' mean k against time on a log scale, with its 95% interval as a band."""
    mean, margin = mean_k(runs, times, time_of)
    axes.fill_between(times, mean - margin, mean + margin, step="post", color=style.color, alpha=0.18, linewidth=0)
    axes.step(times, mean, where="post", **style.line())
    axes.set(xscale="log", ylabel="mean k, 95% interval")
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
