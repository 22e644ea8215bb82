"""A study's page in the report."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from matplotlib.figure import Figure

from ...config.experiment import safe_name
from ...config.repeating import study_configs
from ...store.records import DEFAULT, TUNED
from ...study.tuning.summary import StudySummary
from ..study.answer_figures import across_figure
from ..study.figures import answer_figures, search_figures
from ..study.files import across_texts, study_files
from ..study.words import time_ratio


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
    def was_compared(self) -> bool:
        """Whether a winner met the default on fresh seeds at some n."""
        return any(summary.was_tuned and summary.arms for summary in self.summaries)

    @cached_property
    def across_figure(self) -> Figure | None:
        return next((across_figure(each.across) for each in self.summaries if each.across), None)

    @cached_property
    def figures(self) -> dict[int, dict[str, Figure]]:
        """Those of each n, by their names."""
        return {each.definition.n: answer_figures(each) | search_figures(each) for each in self.summaries}

    @cached_property
    def data(self) -> dict[int, dict[str, str]]:
        """For each n, the files that a reader can take, by their names."""
        return {summary.definition.n: _data(summary) for summary in self.summaries}

    @cached_property
    def shared_data(self) -> dict[str, str]:
        """The files of all n together."""
        plans = {each.definition.n: each.plan for each in self.summaries}
        return across_texts(self.summaries) | study_configs([each.definition for each in self.summaries], plans)

    @staticmethod
    def fresh_seed_cells(summary: StudySummary) -> list[str]:
        """Return the number of fresh seeds, the mean k of the default and the winner, and the ratio of their speeds."""
        cells = [str(len(summary.arms.get(DEFAULT, [])))]
        for variant in DEFAULT, TUNED:
            runs = summary.arms.get(variant)
            cells.append(f"{fmean(run.k for run in runs):.2f}" if runs and summary.finished else "")
        return [*cells, time_ratio(summary.gain) if summary.gain else ""]


def _data(summary: StudySummary) -> dict[str, str]:
    stem = f"n{summary.definition.n:02}"
    return {f"{stem}-{name}": text for name, text in study_files(summary).items() if name != "best_coloring.json"}
