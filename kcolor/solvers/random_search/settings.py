"""The settings of random search."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import Search
from kcolor.solvers.genetic.settings import FUNCTION, PARAMS, Function, Genetic, Weights


@dataclass(frozen=True, kw_only=True)
class RandomSearch(Genetic):
    """Draws a whole new individual at each step, on the palette of `RankGA`. The fitness shows only in its curves.

    local_mutation: the share of edges that copy the colour of an adjacent edge, drawn earlier in the same individual.
    init: your own function, which then draws every individual.
    """

    name: ClassVar[str] = "random"
    CHOICES: ClassVar[Mapping[str, tuple[str, ...]]] = {"init": ("random",), "fitness": ()}

    weights: Weights = Genetic.weights
    avg: str = Genetic.avg
    palette: int = Genetic.palette
    grow_palette: bool = Genetic.grow_palette
    local_mutation: float = Genetic.local_mutation
    init: Function = field(default="random", metadata=FUNCTION)
    fitness: Function = field(default=None, metadata=FUNCTION)
    params: Mapping[str, float] | None = field(default=None, metadata=PARAMS)

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.genetic.rules import shared_rules
        from kcolor.solvers.random_search.search import Sampling

        return Sampling(self, shared_rules(self, n, problem, start, rates=[0.0, 0.0], stride=1), n, problem, seed)
