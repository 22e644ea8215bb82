"""A comparison's page in the report."""

from dataclasses import dataclass
from functools import cached_property

from matplotlib.figure import Figure

from kcolor.render.image import figure_bytes

from ...config.experiment import ComparisonPlan, safe_name
from ...config.repeating import comparison_configs
from ...config.solvers import revision_of, values_of
from ...study.comparison.results import Results
from ..comparison.figures import kinds_shown, panel_figures
from ..comparison.files import table_files
from ..comparison.tables import settings_words
from ..table import Table


@dataclass(frozen=True)
class ComparisonPage:
    results: Results

    @property
    def folder(self) -> str:
        return f"comparisons/{safe_name(self.results.name)}"

    @property
    def studies(self) -> dict[str, str]:
        """The name of each tuned arm's study, by the arm's label."""
        return {tuning.label: tuning.study.name for tuning in self.results.tunings}

    @property
    def settings(self) -> Table:
        rows = [
            [str(section.n), label, f"{settings['name']}: {settings_words(values_of(settings))}"]
            for section in self.results.sections
            for label, settings in section.comparison.arms.items()
        ]
        return Table(["n", "arm", "settings"], rows, ["arm", "settings"])

    @property
    def outcome_of_repeating(self) -> str:
        """A sentence on whether its command gives the same tests again."""
        comparisons = [section.comparison for section in self.results.sections]
        if any(each.budget.seconds for each in comparisons):
            return "Its budget is in seconds, which depend on the machine, so the results will differ."
        if any(each.revision != revision_of(each.every_settings(), each.problem) for each in comparisons):
            return f"The solvers of kcolor {comparisons[0].made_by} searched otherwise, so the results will differ."
        return "It gives the same tests.csv." if self.results.finished else ""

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
