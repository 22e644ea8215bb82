"""Rule C3: a weighted sum of cuts that leaves too few edges for the sets to come."""

from typing import NamedTuple

import numpy as np

from kcolor.proofs.cuts.counting import Floats, Ints, find_overloaded, tabulate, weigh
from kcolor.proofs.cuts.tableau import EXTRA_ROWS, maximize_sum

_MOST_ROUNDS = 100
_SETS_PER_ROUND = 20
_WEIGHT_UNIT = 2**24


class Relaxation(NamedTuple):
    """Fractional amounts of some candidates, and whole weights ≥ 0 on the cuts that hold them back."""

    sets: Ints
    amounts: Floats
    cuts: Ints
    weights: Ints


def first_relaxation() -> Relaxation:
    nothing = np.zeros(0, np.int64)
    return Relaxation(nothing, np.zeros(0), nothing, nothing)


def survivors(n: int, family: Ints, candidates: Ints, missing: int, cuts: Ints, weights: Ints) -> tuple[Ints, Ints]:
    """The candidates that rule C3 lets stand under these whole weights ≥ 0, and their weighted demands."""
    demands = np.empty_like(candidates)
    left = weigh(n, family, cuts, weights, candidates, demands)
    standing = demands <= left - (missing - 1) * demands.min()
    return candidates[standing], demands[standing]


def relax(n: int, family: Ints, candidates: Ints, missing: int, last: Relaxation) -> tuple[Ints, Relaxation]:
    """Thin out the candidates by rule C3, under the weights of a linear programme that grows by rows and columns."""
    all_edges = 2**n - 1
    cuts = _joined(last.cuts, np.array([all_edges]))
    sets = _joined(last.sets[np.isin(last.sets, candidates, kind="table")], candidates[:_SETS_PER_ROUND])
    for _ in range(_MOST_ROUNDS):
        solved = _solve(n, family, cuts, sets, last)
        if solved is None:
            return candidates[:0], last
        last = solved
        candidates, demands = survivors(n, family, candidates, missing, last.cuts, last.weights)
        if not len(candidates):
            break
        total = last.amounts.sum()
        paying = np.flatnonzero(demands < 0.9999 * _WEIGHT_UNIT) if total < missing else sets[:0]
        overloaded = _overloaded(n, family, last.sets, last.amounts * (missing / max(total, missing)))
        if not len(paying) and not len(overloaded):
            break
        sets = _joined(sets, candidates[paying[demands[paying].argsort(kind="stable")[:_SETS_PER_ROUND]]])
        cuts = _joined(cuts, overloaded)
    return candidates, last


def _solve(n: int, family: Ints, cuts: Ints, sets: Ints, last: Relaxation) -> Relaxation | None:
    """The most of these sets that these cuts admit; None if the family alone breaks rule C2."""
    table = np.empty((len(cuts) + EXTRA_ROWS, len(sets) + 1))
    tabulate(n, family, cuts, sets, table)
    if table[: len(cuts), -1].min() < 0:
        return None
    guess = np.concatenate([(sets[:, None] == last.sets).any(axis=1), (cuts[:, None] == last.cuts).any(axis=1)])
    solution = np.zeros(len(guess))
    maximize_sum(table, guess, np.empty(len(guess), np.int64), solution)
    amounts, duals = solution[: len(sets)], solution[len(sets) :]
    used, tight = amounts > 1e-9, (duals > 1e-9) & (duals < 1000)  # so that no weighted sum overflows
    return Relaxation(sets[used], amounts[used], cuts[tight], (duals[tight] * _WEIGHT_UNIT).astype(np.int64))


def _overloaded(n: int, family: Ints, sets: Ints, amounts: Floats) -> Ints:
    excess, worst = np.empty(2 * n + 2), np.empty(2 * n + 2, np.int64)
    amounts = np.concatenate((np.ones(len(family)), amounts))
    find_overloaded(n, np.concatenate((family, sets)), amounts, np.empty((3, 2**n)), excess, worst)
    return worst[excess > 1e-3]


def _joined(first: Ints, second: Ints) -> Ints:
    return np.array(list(dict.fromkeys(first.tolist() + second.tolist())))
