"""The method `prices`, as `prove` drives it."""

from kcolor.proofs.method import Trees
from kcolor.proofs.prices.branching import DEPTH, EXHAUSTED, FULL, STEPS, backtrack, explore, new_stack
from kcolor.proofs.prices.dead_ends import new_dead_ends
from kcolor.proofs.prices.packing import partition_edges
from kcolor.proofs.prices.simplex import new_simplex
from kcolor.proofs.prices.trees import new_market


class PriceSearch:
    def __init__(self, n: int, k: int) -> None:
        self._n = n
        self.stack, self.dead_ends = new_stack(n, k), new_dead_ends(n)
        self._lp, self._market = new_simplex(n, k), new_market(n)
        self.steps, self.finished = 0, False
        self.trees: Trees | None = None

    def advance(self, steps: int) -> None:
        until = self.steps + steps
        while self.steps < until and not self.finished:
            state = explore(self.stack, self._lp, self._market, self.dead_ends, until)
            self.steps = int(self.stack.counters[STEPS])
            if state == FULL:
                self.trees = partition_edges(self._n, self.stack.chosen.tolist())
                if self.trees is None:  # rule P2
                    backtrack(self.stack, self._lp, self.dead_ends)
            self.finished = state == EXHAUSTED or self.trees is not None

    def path(self) -> list[int]:
        return self.stack.refuted[: self.stack.counters[DEPTH] + 1].tolist()
