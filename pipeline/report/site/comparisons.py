"""A comparison's page in the report."""

from dataclasses import dataclass
from functools import cached_property

from matplotlib.figure import Figure

from ...config.experiment import ComparisonPlan, safe_name
from ...config.repeating import comparison_configs
from ...config.solvers import values_of
from ...study.comparison.results import Results, Section
from ..comparison import words
from ..comparison.figures import kinds_shown, panel_figures
from ..comparison.files import table_files
from ..comparison.tables import summary_table, tests_table
from ..plots import figure_bytes
from ..table import Table
from ..text import show_value


@dataclass(frozen=True)
class ComparisonPage:
    results: Results

    @property
    def title(self) -> str:
        return self.results.name

    @property
    def folder(self) -> str:
        return f"comparisons/{safe_name(self.results.name)}"

    @property
    def root(self) -> str:
        """The way from its folder to the report's."""
        return "../../"

    @property
    def method(self) -> str:
        return words.method(self.results)

    @property
    def findings(self) -> list[str]:
        return [words.finding(section, self.results) for section in self.results.sections]

    @property
    def remarks(self) -> list[str]:
        return words.remarks(self.results)

    @property
    def target_words(self) -> str:
        return words.target_words(self.results.sections)

    @property
    def summary(self) -> Table:
        return summary_table(self.results)

    @property
    def tests(self) -> Table:
        return tests_table(self.results)

    @property
    def settings(self) -> Table:
        rows = [
            [str(section.n), label, _settings_words(section, label)]
            for section in self.results.sections
            for label in section.labels
        ]
        return Table(["n", "arm", "settings"], rows, ["arm", "settings"])

    @cached_property
    def figures(self) -> dict[str, dict[str, Figure]]:
        """Those of each kind, by their names. Each has one panel, so that it can be read on a phone."""
        return {kind: panel_figures(self.results, kind) for kind in kinds_shown(self.results)}

    @cached_property
    def data(self) -> dict[str, str]:
        """The files that a reader can take, by their names."""
        sections = self.results.sections
        plans = {each.n: ComparisonPlan(seeds=len(each.seeds), control=each.plan.control) for each in sections}
        studies = [tuning.study for tuning in self.results.tunings]
        return table_files(self.results) | comparison_configs([each.comparison for each in sections], plans, studies)

    def files(self) -> dict[str, str | bytes]:
        """Return all its files but the page itself."""
        figures = {name: figure for of_kind in self.figures.values() for name, figure in of_kind.items()}
        return {**self.data, **{f"{name}.svg": figure_bytes(figure, "svg") for name, figure in figures.items()}}


def _settings_words(section: Section, label: str) -> str:
    comparison = section.comparison
    settings = comparison.arms[label]
    values = [f"{name}={show_value(value)}" for name, value in values_of(settings).items()]
    solver = settings["name"]
    if label in comparison.winners_of:
        solver += f", the winner of {comparison.winners_of[label]}"
    return f"{solver}: {', '.join(values)}"
