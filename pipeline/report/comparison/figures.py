"""The figures of a comparison. Each kind is a list of panels, which are drawn together or one by one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil, isfinite

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...store.records import RunRecord
from ...study.comparison.measures import Unit, expected_running_time, hitting_time, running_time_interval
from ...study.comparison.results import Results, Section
from ...tracking.colors import COLORS
from ..plots import LETTERS_AN_INCH, Style, add_legend, folded, new_panels, plot_mean_k
from .words import labels_in_figures

KINDS = "k", "anytime", "ecdf", "scaling"

_LOWEST_TARGET = 0.8  # of the target at each n

Panel = Callable[[Axes], None]


def kinds_shown(results: Results) -> list[str]:
    """Return the kinds of figure that have something to show."""
    return [kind for kind in KINDS if results.runs and (kind != "scaling" or len(results.sections) > 1)]


def comparison_figure(results: Results, kind: str) -> Figure:
    """Return all panels of one kind in one figure."""
    return _figure(results, kind, list(_panels(results, kind).values()))


def panel_figures(results: Results, kind: str) -> dict[str, Figure]:
    """Return a figure for each panel of one kind, by a name such as `anytime-n09-steps`."""
    return {f"{kind}-{name}": _figure(results, kind, [panel]) for name, panel in _panels(results, kind).items()}


def targets_up_to(target: int) -> range:
    return range(ceil(_LOWEST_TARGET * target), target + 1)


def share_reached(runs: Sequence[RunRecord], targets: Sequence[int], times: np.ndarray, unit: Unit) -> np.ndarray:
    """Return the share of all (run, target) that have been reached at each time."""
    hits = np.sort([hitting_time(run, target, unit) for run in runs for target in targets])
    return np.searchsorted(hits, times, "right") / len(hits)


def _panels(results: Results, kind: str) -> dict[str, Panel]:
    begun = {f"n{section.n:02}": section for section in results.sections if section.records}
    if kind == "k":
        return {name: partial(_draw_spread, results, section) for name, section in begun.items()}
    if kind == "anytime":
        return {
            f"{name}-{unit.value}": partial(_draw_anytime, results, section, unit)
            for name, section in begun.items()
            for unit in Unit
        }
    draw = {"ecdf": _draw_ecdf, "scaling": _draw_scaling}[kind]
    return {unit.value: partial(draw, results, unit) for unit in Unit}


def _figure(results: Results, kind: str, panels: Sequence[Panel]) -> Figure:
    labels = labels_in_figures(results)
    if kind == "k":  # its labels stand aslant below the panels
        longest = max(len(line) for label in labels.values() for line in folded(label).splitlines())
        inches = max(4.2, 0.45 * len(labels)), 2.8 + 0.6 * longest / LETTERS_AN_INCH
        figure, all_axes = new_panels(len(panels), min(3, len(panels)), inches)
    else:
        figure, all_axes = new_panels(len(panels), min(len(Unit), len(panels)))
        add_legend(figure, {labels[label]: style for label, style in _styles(results).items()})
    for draw, axes in zip(panels, all_axes, strict=True):
        draw(axes)
    return figure


def _draw_spread(results: Results, section: Section, axes: Axes) -> None:
    """Draw the share of each arm's seeds that ended at each k, and the mean."""
    for place, (label, style) in enumerate(_styles(results).items()):
        if runs := section.arms[label]:
            ks, counts = np.unique([run.k for run in runs], return_counts=True)
            axes.scatter([place] * len(ks), ks, 300 * counts / len(runs), style.color, alpha=0.7, linewidths=0)
            axes.plot(place, np.average(ks, weights=counts), "_", color="black", markersize=22)
    labels = list(map(folded, labels_in_figures(results).values()))
    axes.set(title=f"n = {section.n}", ylabel="k (area: share of seeds)", xlim=(-0.6, len(labels) - 0.4))
    axes.set_xticks(range(len(labels)), labels, rotation=35, ha="right", rotation_mode="anchor", fontsize="small")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.margins(y=0.15)


def _draw_anytime(results: Results, section: Section, unit: Unit, axes: Axes) -> None:
    """Draw each arm's mean k over time, up to the end of its longest run."""
    for label, style in _styles(results).items():
        if runs := section.arms[label]:
            plot_mean_k(axes, runs, _times_until_end(runs, section.records, unit), unit.of, style)
    axes.set(title=f"n = {section.n}", xlabel=unit.value)


def _draw_ecdf(results: Results, unit: Unit, axes: Axes) -> None:
    """Draw the share of all (n, seed, target) that each arm has reached, where each n has the same weight."""
    every_run = [run for section in results.sections for run in section.records]
    for label, style in _styles(results).items():
        if sections := [section for section in results.sections if section.arms[label]]:
            times = _times_until_end([run for each in sections for run in each.arms[label]], every_run, unit)
            shares = [share_reached(each.arms[label], targets_up_to(each.target), times, unit) for each in sections]
            axes.step(times, np.mean(shares, axis=0), where="post", **style.line())
    axes.set(xlabel=unit.value, ylabel="share of targets reached", xscale="log", ylim=(0, 1.02))


@dataclass(frozen=True)
class _Interval:
    x: float
    low: float
    high: float
    color: str


def _draw_scaling(results: Results, unit: Unit, axes: Axes) -> None:
    """Draw each arm's expected running time to each n's target, with its interval, where a run reached that."""
    sections = sorted(results.sections, key=lambda section: section.n)
    nearest = min(np.diff([section.n for section in sections]), default=1)
    shifts = np.linspace(-0.12, 0.12, len(results.labels) + 2)[1:-1] * nearest  # so that intervals do not cover others
    is_chosen = not any(section.comparison.budget.target for section in sections)
    x_label = "n (target: the best k of any run)" if is_chosen else "n (target k)"
    axes.set(xlabel=x_label, ylabel=f"expected {unit.value}, 95% interval", yscale="log")
    intervals = []
    for shift, (label, style) in zip(shifts, _styles(results).items(), strict=True):
        intervals += _plot_running_times(axes, sections, label, unit, style, shift)
    _draw_intervals(axes, intervals)
    _mark_never(axes, sections, _styles(results), shifts)
    axes.set_xticks([each.n for each in sections], [f"{each.n}\n({each.target})" for each in sections])
    axes.set_xlim(sections[0].n - nearest / 3, sections[-1].n + nearest / 3)


def _plot_running_times(
    axes: Axes, sections: Sequence[Section], label: str, unit: Unit, style: Style, shift: float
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
    """Draw them as lines, of which one without an upper end runs off the top."""
    if not intervals:
        axes.set(yscale="linear", yticks=[])
        return
    drawn = [y for line in axes.lines for y in np.asarray(line.get_ydata()) if isfinite(y)]
    top = 2 * max(drawn + [each.high for each in intervals if isfinite(each.high)])
    for each in intervals:
        axes.vlines(each.x, each.low, min(each.high, top), color=each.color, linewidth=1)
    axes.set_ylim(top=top)


def _mark_never(axes: Axes, sections: Sequence[Section], styles: dict[str, Style], shifts: np.ndarray) -> None:
    """Put a hollow marker above the panel for each arm and n at which no run reached the target."""
    place = axes.get_xaxis_transform()
    missed = [
        (section.n + shift, style)
        for shift, (label, style) in zip(shifts, styles.items(), strict=True)
        for section in sections
        if section.arms[label] and all(run.k < section.target for run in section.arms[label])
    ]
    for x, style in missed:
        axes.plot(
            x, 1.06, style.marker, color=style.color, fillstyle="none", markersize=5, transform=place, clip_on=False
        )
    if missed:
        axes.text(-0.02, 1.06, "never", transform=axes.transAxes, ha="right", va="center")


def _times_until_end(runs: Sequence[RunRecord], among: Sequence[RunRecord], unit: Unit) -> np.ndarray:
    """Return times on a scale that suits all runs `among`, up to the end of the longest of `runs`."""
    longest = max(map(unit.of, among)) or 1
    least = max(longest / 1e4, 1) if unit is Unit.STEPS else longest / 1e4
    times = np.geomspace(least, longest, 200)
    end = max(map(unit.of, runs))
    return np.append(times[times < end], max(end, least))


def _styles(results: Results) -> dict[str, Style]:
    return {label: Style.at(place, COLORS[place % len(COLORS)]) for place, label in enumerate(results.labels)}
