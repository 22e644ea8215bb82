"""Decide whether K_n has a connected and complete colouring with k colours, by one exhaustive search or by both."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import comb, inf
from typing import Literal

from kcolor.model.checks import check_choice, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.proofs.method import MAX_PROOF_N, Method, Trees
from kcolor.search.values import Budget

SEARCHES = ("prices", "cuts")
METHODS = ("both", *SEARCHES)
_CHUNK_SECONDS = 0.1

Outcome = Literal["refuted", "found", "undecided"]


@dataclass(frozen=True, kw_only=True)
class ProofProgress:
    """A proof so far. `steps`, `seconds` and `fraction` (a rough estimate that never falls) cover all methods."""

    method: str
    steps: int
    seconds: float
    fraction: float
    metrics: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Proof:
    """`found` comes with a verified colouring. `refuted` means that every method asked for finished without one."""

    outcome: Outcome
    outcomes: Mapping[str, Outcome]
    coloring: Coloring | None
    steps: int
    seconds: float


def check_proof(n: int, k: int, method: str) -> None:
    """Raise `InputError` for a proof that cannot start."""
    check_int("n", n, 2, MAX_PROOF_N)
    check_int("k", k, 1, comb(n, 2) + 1)
    check_choice("method", method, METHODS)


def prove(
    n: int,
    k: int,
    *,
    method: str = "both",
    budget: Budget,
    progress: Callable[[ProofProgress], object] | None = None,
    interrupted: Callable[[], bool] = lambda: False,
) -> Proof:
    """Search exhaustively, assuming no bound. The methods run in turn and share the budget's seconds and steps."""
    check_proof(n, k, method)
    n, k = int(n), int(k)
    names = SEARCHES if method == "both" else (method,)
    outcomes: dict[str, Outcome] = dict.fromkeys(names, "undecided")
    coloring, steps, seconds = None, 0, 0.0
    for index, name in enumerate(names):
        if interrupted() or budget.spent(steps, seconds) >= 1:
            break
        search, chunk = _begin(name, n, k), 1
        while not search.finished and budget.spent(steps, seconds) < 1 and not interrupted():
            before, began = search.steps, time.perf_counter()
            search.advance(chunk if budget.steps is None else min(chunk, budget.steps - steps))
            took = max(time.perf_counter() - began, 1e-7)
            steps, seconds = steps + search.steps - before, seconds + took
            next_seconds = min(_CHUNK_SECONDS, (budget.seconds or inf) - seconds)
            chunk = max(1, min(2 * chunk, int(chunk * next_seconds / took)))
            if progress:
                fraction = (index + (1 if search.finished else _fraction(search.path()))) / len(names)
                metrics = {"fraction": fraction, "depth": float(max(0, len(search.path()) - 1))}
                progress(ProofProgress(method=name, steps=steps, seconds=seconds, fraction=fraction, metrics=metrics))
        if search.finished:
            outcomes[name] = "refuted" if search.trees is None else "found"
        if search.trees is not None:
            provenance = {"solver": f"prove/{name}", "steps": steps, "seconds": round(seconds, 4)}
            found = replace(_coloring(n, k, search.trees), provenance=provenance)
            coloring = coloring or found
    return Proof(outcome=_agreed(n, k, outcomes), outcomes=outcomes, coloring=coloring, steps=steps, seconds=seconds)


def _begin(name: str, n: int, k: int) -> Method:
    from kcolor.proofs.cuts.search import CutSearch  # numba loads only when a search starts
    from kcolor.proofs.prices.search import PriceSearch

    search = PriceSearch if name == "prices" else CutSearch
    search(4, 4).advance(100)  # compile outside the budget
    return search(n, k)


def _agreed(n: int, k: int, outcomes: Mapping[str, Outcome]) -> Outcome:
    said = set(outcomes.values())
    if {"found", "refuted"} <= said:
        raise RuntimeError(f"the methods disagree at n={n} k={k}, so one of them is wrong: {outcomes}")
    return "found" if "found" in said else "refuted" if said == {"refuted"} else "undecided"


def _fraction(path: Sequence[int]) -> float:
    """The share of the search behind us, if each child of a node takes a third of what its elders left."""
    done, share = 0.0, 1.0
    for refuted in path:
        left = share * (2 / 3) ** refuted
        done, share = done + share - left, left / 3
    return done


def _coloring(n: int, k: int, trees: Trees) -> Coloring:
    """Give each spare edge to a class at one of its ends, and verify the result."""
    color_of = {edge: color for color, tree in enumerate(trees) for edge in tree}
    color_at = {end: color for edge, color in color_of.items() for end in edge}
    anchor = min(color_at)
    for v in range(n):
        if v not in color_at:
            color_at[v] = color_of[min(v, anchor), max(v, anchor)] = color_at[anchor]
    coloring = Coloring.from_labels(n, (color_of.get((u, v), color_at[u]) for u, v in combinations(range(n), 2)))
    verdict = verify(coloring)
    if not verdict or verdict.k != k:
        raise RuntimeError(f"the search claimed k={k} at n={n}, but the verifier says {verdict}")
    return coloring
