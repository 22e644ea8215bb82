"""The figures of a study's answers: the responses at one n, and the good ranges against n."""

from math import isfinite
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ...study.answers.across import Across
from ...study.answers.curves import Curve, place_of
from ...study.answers.one_n import Answers
from ...study.answers.probes import Verdict
from ...tracking.colors import BLUE, COLORS, GREY, ORANGE
from ..plots import literal, new_panels
from .answers import by_importance, shown

_MARKS: dict[Verdict, dict[str, Any]] = {
    Verdict.AS_GOOD: {"color": BLUE, "marker": "o"},
    Verdict.BETTER: {"color": COLORS[2], "marker": "^"},
    Verdict.WORSE: {"color": ORANGE, "marker": "v"},
    Verdict.UNDECIDED: {"color": GREY, "marker": "o", "markerfacecolor": "white"},
}
_WINNER: dict[str, Any] = {"color": "black", "marker": "*", "markersize": 10, "zorder": 4}
_GOOD: dict[str, Any] = {"color": BLUE, "alpha": 0.2, "linewidth": 0}
_OUTSIDE: dict[str, Any] = {"color": GREY, "alpha": 0.15, "linewidth": 0}
_MARGIN: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 0.8}
_COLUMNS = 3
_BESIDE = -0.2  # the position on a range's scale at which a value is drawn that has none, such as null


def responses_figure(answers: Answers) -> Figure:
    """For each setting, what each value that was tried loses against the winner, with its interval."""
    question, curves = answers.question, by_importance(answers)
    figure, panels = _panels(len(curves), f"Each setting varied around the winner at n = {question.n}")
    for curve, axes in zip(curves, panels, strict=True):
        axes.set_title(f"{literal(curve.setting)}: {curve.importance}", fontsize="small")
        _draw_responses(axes, curve, question.margin)
    figure.supylabel(f"loss ({question.objective.unit})", fontsize="small")
    _legend(figure, [Line2D([], [], label="margin", **_MARGIN), Patch(label="outside the space", **_OUTSIDE)])
    return figure


def across_figure(across: Across) -> Figure:
    """For each setting, its good range at each n, among the values that were tried."""
    figure, panels = _panels(len(across.settings), f"The good ranges against n: {across.verdict}")
    for setting, axes in zip(across.settings, panels, strict=True):
        depends = ": depends on n" if setting in across.depends_on_n else ""
        axes.set_title(literal(setting) + depends, fontsize="small")
        curves = across.curves_of(setting)
        scale = _Scale(list(curves.values()))
        for n, curve in curves.items():
            if curve.dimension.choices is None:
                axes.vlines(n, scale.at(curve.good[0]), scale.at(curve.good[-1]), **_GOOD).set_linewidth(12)
            for value, loss in curve.responses:
                axes.plot(n, scale.at(value), **_WINNER if value == curve.tuned else _mark(loss.verdict))
        scale.label(axes, "y")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=5))
        axes.set_xlabel("n", fontsize="small")
        axes.margins(0.1)
    _legend(figure, [])
    return figure


class _Scale:
    """Where a setting's values are drawn: a range's on its own scale, and choices side by side."""

    def __init__(self, curves: list[Curve]) -> None:
        self.dimension = curves[-1].dimension
        self._numbers = {repr(each.value): _number(curve, each.value) for curve in curves for each in curve.responses}
        values = {repr(each.value): each.value for curve in curves for each in curve.responses}
        self._unplaced = [value for name, value in values.items() if self._numbers[name] is None]
        if self.dimension.choices is not None:
            order = sorted(values, key=lambda name: (self._numbers[name] or 0, name))
            self._unplaced = [values[name] for name in order]

    def at(self, value: Any) -> float:
        dimension = self.dimension
        if dimension.choices is not None:
            return list(map(repr, self._unplaced)).index(repr(value))
        if (number := self._numbers[repr(value)]) is not None:
            return number
        low = min([dimension.low, *(each for each in self._numbers.values() if each is not None)])
        share = _BESIDE * (1 + self._unplaced.index(value))
        if dimension.log:
            return float(low * (dimension.high / dimension.low) ** share)
        return float(low + (dimension.high - dimension.low) * share)

    def label(self, axes: Axes, which: str) -> None:
        axis, dimension = axes.xaxis if which == "x" else axes.yaxis, self.dimension
        ticks = {self.at(value): literal(shown(value)) for value in self._unplaced}
        if dimension.choices is None:
            numbers = [dimension.low, dimension.high, *(each for each in self._numbers.values() if each is not None)]
            low, high = min(numbers), max(numbers)
            locator: Any = MaxNLocator(4, steps=[1, 2, 5, 10], integer=dimension.is_whole)
            if dimension.log:
                axes.set(**{f"{which}scale": "log"})
                subs = (1, 2, 5) if high < 20 * low else (1, 3) if high < 200 * low else (1,)
                locator = LogLocator(subs=subs, numticks=6) if high > 6 * low else locator
            suffix = "/G" if dimension.genes else ""
            ticks |= {tick: f"{tick:g}{suffix}" for tick in locator.tick_values(low, high) if low <= tick <= high}
        axis.set_ticks(list(ticks))
        axis.set_major_formatter(FuncFormatter(lambda tick, _: ticks.get(tick, "")))
        axis.set_minor_locator(NullLocator())


def _number(curve: Curve, value: Any) -> float | None:
    return None if place_of(curve.dimension, value) is None else float(curve.dimension.number(value))


def _draw_responses(axes: Axes, curve: Curve, margin: float) -> None:
    """The axis holds every loss. An interval that is wider runs off it, and an infinite loss is drawn at its end."""
    scale, dimension = _Scale([curve]), curve.dimension
    finite = [each.loss.value for each in curve.responses if isfinite(each.loss.value)]
    room = max(3 * margin, (max(finite) - min(finite)) / 4) or 1
    bottom, top = min(finite) - room, max(finite) + room
    line = []
    for value, loss in curve.responses:
        x, y = scale.at(value), min(max(loss.value, bottom), top)
        mark = _WINNER if value == curve.tuned else _mark(loss.verdict)
        axes.vlines(x, max(loss.low, bottom), min(loss.high, top), color=mark["color"], linewidth=1, alpha=0.6)
        axes.plot(x, y, clip_on=False, **mark)
        line += [(x, y)] if _number(curve, value) is not None else []
    scale.label(axes, "x")
    axes.margins(x=0.06 if dimension.choices is None else 0.3)
    if dimension.choices is None:
        axes.plot([x for x, _ in line], [y for _, y in line], color=GREY, linewidth=0.8)
        left, right = axes.get_xlim()
        axes.axvspan(scale.at(curve.good[0]), scale.at(curve.good[-1]), **_GOOD)
        axes.axvspan(min(left, dimension.low), dimension.low, **_OUTSIDE)
        axes.axvspan(dimension.high, max(right, dimension.high), **_OUTSIDE)
        axes.set_xlim(min(left, dimension.low), max(right, dimension.high))
    axes.axhline(0, color="black", linewidth=0.5)
    axes.axhline(margin, **_MARGIN)
    axes.set_ylim(bottom, top)


def _mark(verdict: Verdict) -> dict[str, Any]:
    return _MARKS[verdict] | {"markersize": 5, "zorder": 3}


def _panels(count: int, title: str) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else max(1, min(_COLUMNS, count))
    figure, panels = new_panels(count, columns, (max(2.9, 6.4 / columns), 2.1))
    figure.set_figheight(figure.get_figheight() + 1.1)  # for the title and the legend
    figure.suptitle(title, fontsize="medium")
    for axes in panels:
        axes.tick_params(labelsize="small")
    return figure, panels


def _legend(figure: Figure, more: list[Any]) -> None:
    marks = [Line2D([], [], linestyle="", label=str(verdict), **_mark(verdict)) for verdict in _MARKS]
    handles = [Line2D([], [], linestyle="", label="winner", **_WINNER), *marks, Patch(label="good range", **_GOOD)]
    figure.legend(handles=handles + more, loc="outside lower center", ncols=4, frameon=False, fontsize="small")
