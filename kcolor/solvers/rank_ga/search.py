"""One run of the Rank GA."""

from kcolor.solvers.genetic.choices import Gamma, Operator
from kcolor.solvers.genetic.search import GeneticSearch
from kcolor.solvers.genetic.state import Rules
from kcolor.solvers.rank_ga.diagnostics import diagnostics
from kcolor.solvers.rank_ga.loop import evolve, evolve_with_extras


class RankGASearch(GeneticSearch):
    def advance(self, until: int) -> None:
        self.run(evolve_with_extras if _has_extras(self.rules) else evolve, until)

    def enable_diagnostics(self) -> None:
        self.rules = self.rules._replace(diagnostics=True)
        self.advance(0)  # compiles

    def metrics(self) -> dict[str, float]:
        if self.rules.diagnostics:
            return super().metrics() | diagnostics(self.state, self.rules)
        return super().metrics()


def _has_extras(rules: Rules) -> bool:
    """Flat mutation is no extra, since it differs from the paper's only in its table of rates."""
    is_the_papers = (
        rules.selection == Operator.RANK
        and rules.crossover == Operator.UNIFORM
        and rules.mutation in (Operator.RANK, Operator.FLAT)
    )
    has_slow_fitness = bool(rules.own.fitness) or rules.gamma == Gamma.CYCLES
    return not is_the_papers or has_slow_fitness or rules.diagnostics
