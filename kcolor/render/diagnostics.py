"""The figure of one run of the Rank GA with diagnostics: how it rose, where it stalled, and what made it rise."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from kcolor.model.checks import InputError
from kcolor.render.image import figure_bytes

Points = Sequence[tuple[int, Mapping[str, float]]]

_PREFIX = "diagnostics."
_BLUE, _ORANGE, _GREEN, _GREY = "#0072b2", "#d55e00", "#009e73", "#555555"
# By the value of diagnostics.k_operator.
_OPERATORS = ("new population", _GREY, "s"), ("crossover", _ORANGE, "x"), ("mutation", _BLUE, "o")
_FIFTHS = "best", "2nd", "3rd", "4th", "worst"


def diagnostics_png(points: Points) -> bytes:
    """The figure of (step, metrics) pairs, in which any metric may be missing from any pair."""
    with rc_context({"font.size": 9, "axes.titlesize": 10}):
        return figure_bytes(diagnostics_figure(points))


def diagnostics_figure(points: Points) -> Figure:
    points = sorted(points, key=lambda point: point[0])
    if not _curve(points, "diversity")[0]:
        raise InputError("these metrics hold no diagnostics; the Rank GA reports them when run with diagnostics on")
    figure = Figure(figsize=(11, 9), layout="constrained")
    (colors, faults), (ties, diversity), (ranks, counts) = figure.subplots(3, 2)

    colors.set(title="Colours", ylabel="colours")
    _plot(colors, points, "term.used", "α, used by the fittest", _GREY)
    colors.step(*_curve(points, "k"), where="post", color=_GREEN, label="k, of the best valid one")

    faults.set(title="Faults of the fittest individual", ylabel="count")
    _plot(faults, points, "term.unmet_pairs", "β, unmet pairs", _BLUE)
    for term in "split_classes", "clashes", "cycles":  # an index has at most one of them
        if _curve(points, f"term.{term}")[0]:
            _plot(faults, points, f"term.{term}", f"γ, {term.replace('_', ' ')}", _ORANGE, "--")

    ties.set(title="Its other two terms", ylabel="value")
    _plot(ties, points, "term.std", "std", _BLUE)
    _plot(ties, points, "term.avg", "avg", _ORANGE, "--")

    diversity.set(title="Diversity", ylabel="share of genes that differ")
    _plot(diversity, points, "diversity", "between any two", _GREY)
    _plot(diversity, points, "distance.fifth_1", "best fifth from the fittest", _BLUE, ":")
    _plot(diversity, points, "distance.fifth_5", "worst fifth from the fittest", _ORANGE, "--")
    diversity.set_ylim(bottom=0)

    _draw_origins(ranks, points)
    _draw_counts(counts, points)
    for axes in colors, faults, ties, diversity, ranks:
        _log_steps(axes, points)
    for axes in colors, faults, ranks, counts:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.2), columnspacing=1)
    return figure


def _draw_origins(axes: Axes, points: Points) -> None:
    """Draw a point for each rise of k. Every report repeats the origin of the latest k."""
    axes.set(title="What raised k", ylabel="rank (0 is the best)")
    known = [(step, metrics) for step, metrics in points if f"{_PREFIX}k" in metrics]
    rises = [next(same_k) for _, same_k in groupby(known, key=lambda point: point[1][f"{_PREFIX}k"])]
    for operator, (name, color, marker) in enumerate(_OPERATORS):
        its_rises = [(step, metrics) for step, metrics in rises if metrics.get(f"{_PREFIX}k_operator") == operator]
        steps, ranks = _curve(its_rises, "k_rank")
        if steps:
            axes.plot(steps, ranks, marker, color=color, label=name, fillstyle="none", clip_on=False)
    axes.set_ylim(-0.5, max([1, *_curve(rises, "k_rank")[1]]) + 0.5)


def _draw_counts(axes: Axes, points: Points) -> None:
    axes.set(title="What beat the best fitness", xlabel="fifth of the ranks", ylabel="times in the whole run")
    for shift, (name, color, _) in zip((-0.2, 0.2), _OPERATORS[1:], strict=True):
        curves = [_curve(points, f"{name}.fifth_{fifth + 1}")[1] for fifth in range(len(_FIFTHS))]
        totals = {fifth + shift: values[-1] for fifth, values in enumerate(curves) if values}
        axes.bar_label(axes.bar(list(totals), list(totals.values()), 0.4, color=color, label=name), fmt="{:,.0f}")
    axes.set_xticks(range(len(_FIFTHS)), _FIFTHS)
    axes.margins(y=0.1)


def _log_steps(axes: Axes, points: Points) -> None:
    """Put the steps on a log scale, since most of the rise comes early. Step 0 lies off it."""
    steps = [step for step, _ in points if step > 0] or [1]
    axes.set_xlim(steps[0] / 1.5, steps[-1] * 1.2)
    axes.set(xscale="log", xlabel="step")


def _plot(axes: Axes, points: Points, name: str, label: str, color: str, line: str = "-") -> None:
    axes.plot(*_curve(points, name), line, color=color, label=label, linewidth=1.2)


def _curve(points: Points, name: str) -> tuple[list[int], list[float]]:
    held = [(step, metrics[_PREFIX + name]) for step, metrics in points if _PREFIX + name in metrics]
    return [step for step, _ in held], [value for _, value in held]
