"""The exact search, which decides without a log whether any small graph has a valid colouring with k colours.

It may import `kernel` and `model`, and loads numba only when a search begins.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from kcolor.model.checks import check_int
from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC, Meeting, Shape
from kcolor.model.problem import Problem
from kcolor.model.verify import verify

MAX_EXACT_EDGES = 128  # a set of edges is one word
_CHUNK_STEPS = 2_000_000  # between two questions whether to stop


class Outcome(StrEnum):
    REFUTED = "refuted"
    FOUND = "found"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Decision:
    """How an exact search ended. `coloring` is there if one was found: verified, and with k colours or more."""

    outcome: Outcome
    steps: int
    coloring: Coloring | None = None


def decide(
    n: int,
    problem: Problem,
    k: int,
    steps: int | None = None,
    interrupted: Callable[[int], bool] = lambda _steps: False,
) -> Decision:
    """Search until the answer is known, or for about so many steps. The same arguments give the same decision.

    `interrupted` is asked many times a second, with the steps so far, and True ends the search. It is also undecided if
    the graph has more than `MAX_EXACT_EDGES` edges, or if the candidates for one class number in the millions.
    """
    problem.rules.choose("the exact search", dict.fromkeys((CONNECTED, PSEUDOACHROMATIC, ACHROMATIC, ARBORICITY)))
    check_int("k", k, 1)
    limit = 2**62 if steps is None else steps
    check_int("steps", limit, 0)
    spent, outcome = 0, Outcome.REFUTED
    for part in problem.parts():
        decision = _decide_part(n, part, k, spent, limit, interrupted)
        if decision.outcome is Outcome.FOUND:
            return decision
        if decision.outcome is Outcome.UNDECIDED:
            outcome = Outcome.UNDECIDED
        spent = decision.steps
    return Decision(outcome, spent)


def _decide_part(n: int, part: Problem, k: int, spent: int, limit: int, interrupted: Callable[[int], bool]) -> Decision:
    """Search one part. The steps are counted on from those `spent` on the parts before."""
    if k > part.edge_count(n):
        return Decision(Outcome.REFUTED, spent)
    if part.edge_count(n) > MAX_EXACT_EDGES:
        return Decision(Outcome.UNDECIDED, spent)

    from kcolor.proofs.exact.backtracking import backtrack
    from kcolor.proofs.exact.levels import FOUND, PHASE, REFUTED, STEPS, ExactRules, new_state

    edges = tuple(part.edges(n))
    shape, cyclic = part.rules.shape, part.rules.meeting is not Meeting.VERTEX
    state = new_state(edges, ExactRules(int(k), shape is Shape.CONNECTED, shape is Shape.MATCHING, cyclic))
    state.counts[STEPS] = spent
    while state.counts[PHASE] < FOUND and spent < limit and not interrupted(spent):
        backtrack(state, min(limit, spent + _CHUNK_STEPS))
        spent = int(state.counts[STEPS])
    if state.counts[PHASE] != FOUND:
        return Decision(Outcome.REFUTED if state.counts[PHASE] == REFUTED else Outcome.UNDECIDED, spent)
    classes = [int.from_bytes(state.levels.chosen[color].tobytes(), "little") for color in range(k)]
    color_of = {edge: color for color in range(k) for e, edge in enumerate(edges) if classes[color] >> e & 1}
    coloring = complete(n, color_of, None, part)
    if coloring.k < k or not verify(coloring):
        raise RuntimeError(f"the verifier refuses the {k} classes that the exact search found")
    return Decision(Outcome.FOUND, spent, coloring)
