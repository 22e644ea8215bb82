"""A study's page in the report, and the figure of its tuned values."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from statistics import fmean

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from ...config.experiment import safe_name
from ...config.repeating import study_configs
from ...config.solvers import values_of
from ...store.records import DEFAULT, TUNED
from ...study.tuning.summary import StudySummary
from ...tracking.colors import BLUE, ORANGE
from ..study.figures import study_figures, surface_figures
from ..study.files import study_files
from ..study.words import tuned_cell
from ..table import Table
from ..text import show_value

_COLUMNS = 4


@dataclass(frozen=True)
class StudyPage:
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
        return {summary.definition.n: _figures(summary) for summary in self.summaries}

    @cached_property
    def data(self) -> dict[int, dict[str, str]]:
        """For each n, the files that a reader can take, by their names."""
        return {summary.definition.n: _data(summary) for summary in self.summaries}

    @property
    def tuned_table(self) -> Table:
        def cell(summary: StudySummary, setting: str) -> str:
            return tuned_cell(summary, setting, summary.tuned_values.get(setting, ""))

        won = [summary for summary in self.summaries if summary.winner]
        rows = [[str(each.definition.n), *(cell(each, setting) for setting in self.settings)] for each in won]
        return Table(["n", *self.settings], rows)

    @staticmethod
    def fresh_seed_cells(summary: StudySummary) -> list[str]:
        """The number of fresh seeds, the mean k of the default and of the winner, and the ratio of their speeds."""
        cells = [str(len(summary.arms.get(DEFAULT, [])))]
        for variant in DEFAULT, TUNED:
            runs = summary.arms.get(variant)
            cells.append(f"{fmean(run.k for run in runs):.2f}" if runs and summary.finished else "")
        return [*cells, f"{summary.gain.time_ratio:.2f}" if summary.gain else ""]


def _figures(summary: StudySummary) -> dict[str, Figure]:
    has_content = {
        "importance": any(each.is_changed for each in summary.effects),
        "tuned_vs_default": summary.finished and summary.arms,
        "history": summary.was_tuned,
    }
    figures = {name: figure for name, figure in study_figures(summary).items() if has_content[name]}
    return figures | surface_figures(summary)


def _data(summary: StudySummary) -> dict[str, str]:
    stem = f"n{summary.definition.n:02}"
    files = {f"{stem}-{name}": text for name, text in study_files(summary).items() if name != "best_coloring.json"}
    return files | study_configs(summary.definition, summary.plan, f"{stem}-study")


def tuned_values_figure(study: StudyPage) -> Figure:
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


def _in_order(value: object) -> tuple[bool, float, str]:
    """Numbers by their size, and then the rest by their spelling."""
    if isinstance(value, int | float):
        return False, value, ""
    return True, 0, show_value(value)


def _plot_setting(axes: Axes, setting: str, summaries: list[StudySummary]) -> None:
    ns = [summary.definition.n for summary in summaries]
    ranges = [summary.definition.space[setting] for summary in summaries]
    tuned = [summary.tuned_values[setting] for summary in summaries]
    default = [values_of(summary.definition.baseline)[setting] for summary in summaries]
    if any(each.choices for each in ranges):
        choices = [choice for each in ranges for choice in each.choices or ()]
        levels = sorted(set(choices + default + tuned), key=_in_order)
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
    axes.plot(ns, default, "D", color=ORANGE, markerfacecolor="none", markersize=8, label="default")
    axes.plot(ns, tuned, "o", color=BLUE, label="tuned")
    axes.set_title(setting, fontsize="medium", parse_math=False)
    axes.set_xlim(ns[0] - 0.6, ns[-1] + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
