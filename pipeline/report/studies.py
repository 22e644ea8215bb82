"""A study across its n, and the figure of its tuned values."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from kcolor.formats.faults import for_index

from ..analysis.output import show_value
from ..config.definition import describe, safe_name
from ..config.values import flatten
from ..tuning.figures import study_figures
from ..tuning.summary import StudySummary

_COLUMNS = 4


@dataclass(frozen=True)
class Study:
    """The summaries that share a name, by rising n."""

    summaries: list[StudySummary]

    @property
    def name(self) -> str:
        return self.summaries[0].definition.name

    @property
    def folder(self) -> str:
        return "studies/" + safe_name(self.name)

    @property
    def settings(self) -> list[str]:
        """The names of the settings that were tuned at any n."""
        tuned = [summary for summary in self.summaries if summary.was_tuned]
        return list(dict.fromkeys(name for summary in tuned for name in summary.tuned_values))

    @cached_property
    def figures(self) -> dict[int, dict[str, Figure]]:
        """For each n, those that have something to show."""
        found = {}
        for summary in self.summaries:
            shown = {
                "importance": any(each.tuned != each.default for each in summary.effects),
                "tuned_vs_default": summary.finished and summary.arms,
                "history": summary.was_tuned,
            }
            found[summary.definition.n] = {name: each for name, each in study_figures(summary) if shown.get(name, True)}
        return found

    @staticmethod
    def method(summary: StudySummary) -> str:
        definition = summary.definition
        solver, budget = definition.baseline["name"], describe(definition.budget).replace("-", " ")
        solver += for_index(definition.problem)
        return f"{solver}, {budget} a run, {definition.seeds} seed{'s' * (definition.seeds > 1)} a trial"


def tuned_values_figure(study: Study) -> Figure:
    """A panel for each setting: the winner's value and the default against n, within the range that was searched."""
    columns = min(_COLUMNS, len(study.settings))
    rows = ceil(len(study.settings) / columns)
    figure = Figure(figsize=(max(4, 2.8 * columns), 2.3 * rows + 0.4), layout="constrained")
    legend: dict[str, Artist] = {}
    for index, setting in enumerate(study.settings, 1):
        axes = figure.add_subplot(rows, columns, index, xlabel="n")
        _plot_setting(axes, setting, [summary for summary in study.summaries if setting in summary.tuned_values])
        legend |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(
        list(legend.values()), list(legend), loc="outside upper center", ncols=3, frameon=False, fontsize="small"
    )
    return figure


def _plot_setting(axes: Axes, setting: str, summaries: list[StudySummary]) -> None:
    ns = [summary.definition.n for summary in summaries]
    ranges = [summary.definition.space[setting] for summary in summaries]
    tuned = [summary.tuned_values[setting] for summary in summaries]
    default = [flatten(summary.definition.baseline)[setting] for summary in summaries]
    if any(each.choices for each in ranges):
        choices = [choice for each in ranges for choice in each.choices or ()]
        levels = list(dict.fromkeys(choices + default + tuned))
        tuned, default = list(map(levels.index, tuned)), list(map(levels.index, default))
        axes.set_yticks(range(len(levels)), list(map(show_value, levels)), parse_math=False)
        axes.set_ylim(-0.5, len(levels) - 0.5)
    else:
        lows, highs = [each.low for each in ranges], [each.high for each in ranges]
        axes.vlines(ns, lows, highs, color="#dde2ea", linewidth=6, label="searched")
        if all(each.log for each in ranges) and all(value is None or value > 0 for value in tuned + default):
            axes.set_yscale("log")
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if max(highs) < 100 * min(lows) else (1,)))
            axes.yaxis.set_major_formatter("{x:g}")
            axes.minorticks_off()
    axes.plot(ns, default, "D", color="#d55e00", markerfacecolor="none", markersize=8, label="default")
    axes.plot(ns, tuned, "o", color="#0072b2", label="tuned")
    axes.set_title(setting, fontsize="medium", parse_math=False)
    axes.set_xlim(ns[0] - 0.6, ns[-1] + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
