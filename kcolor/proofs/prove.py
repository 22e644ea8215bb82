"""Decide by exhaustive search whether there is a valid colouring with k colours.

For ψ_c of K_n the search writes a log and can be resumed. Any other problem gets the exact search, which does neither.
"""

import gzip
import json
import shlex
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from itertools import combinations
from math import comb
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal

from kcolor.io.hosts import host_key
from kcolor.io.overwrite import write_keeping
from kcolor.model.checks import MAX_HOST_N, InputError, check_choice, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.model.verify import verify
from kcolor.proofs.cuts.spanning_trees import Trees
from kcolor.proofs.exact import MAX_EXACT_EDGES, Decision, decide
from kcolor.search.values import Budget

if TYPE_CHECKING:
    from kcolor.proofs.workers import Journal

MAX_PROOF_N = 20  # the search and the checker both list all 2^n vertex sets
METHODS = ("both", "cuts")  # the search and then the checker; the search alone

Outcome = Literal["refuted", "found", "undecided"]
Stage = Literal["searching", "trimming", "checking"]
Watch = Callable[[Stage, Iterable[bytes]], Iterator[bytes]]


@dataclass(frozen=True, kw_only=True)
class ProofProgress:
    """A proof so far. `fraction` is a rough estimate of the share of the search that is done, and never falls."""

    stage: Stage
    steps: int
    seconds: float
    fraction: float
    depth: int
    resumed_at_steps: int  # 0 unless the search went on from a checkpoint


@dataclass(frozen=True, kw_only=True)
class Proof:
    """How a proof ended.

    `found` comes with a verified colouring. `checked` says that the checker accepted the log of a refutation.
    """

    outcome: Outcome
    coloring: Coloring | None = None
    checked: bool = False
    steps: int
    seconds: float


class _Interrupted(Exception):
    pass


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
    workers: int = 1,
    log: Path | None = None,
    checkpoint: Path | None = None,
    progress: Callable[[ProofProgress], object] = lambda _: None,
    interrupted: Callable[[], bool] = lambda: False,
) -> Proof:
    """Search exhaustively, assuming no bound, and write the log of a refutation to `log`.

    An undecided search leaves its state in the folder `checkpoint`, and the next one goes on from there. The budget
    covers them all, but not the trimming and checking of the log.
    """
    from kcolor.proofs.workers import (
        Journal,  # numpy and numba load only when a search starts
        Workers,
    )

    check_proof(n, k, method)
    check_int("workers", workers, 1)
    n, k = int(n), int(k)

    def report(stage: Stage = "searching") -> None:
        at = search.position()
        progress(
            ProofProgress(
                stage=stage,
                steps=journal.steps,
                seconds=journal.seconds,
                fraction=1.0 if search.finished else _fraction(at),
                depth=max(0, len(at) - 1),
                resumed_at_steps=resumed_at_steps,
            )
        )

    def watched(stage: Stage, lines: Iterable[bytes]) -> Iterator[bytes]:
        report(stage)
        return _until(interrupted, lines)

    with nullcontext(checkpoint) if checkpoint else TemporaryDirectory() as folder:
        try:
            journal = Journal(Path(folder), n, k)
            search, resumed_at_steps = Workers(n, k, workers, journal), journal.steps
            search.run(budget, interrupted, report)
        except OSError as error:
            raise InputError(f"cannot write in {folder}: {error.strerror}") from error
        proof = Proof(outcome="undecided", steps=journal.steps, seconds=journal.seconds)
        if search.trees is not None:
            provenance = {"solver": "prove/cuts", "steps": proof.steps, "seconds": round(proof.seconds, 4)}
            coloring = replace(_coloring(n, k, search.trees), provenance=provenance)
            proof = replace(proof, outcome="found", coloring=coloring)
        elif search.finished:
            try:
                if log or method == "both":
                    _finish_log(n, k, journal, log, method == "both", watched)
            except _Interrupted:
                return proof
            proof = replace(proof, outcome="refuted", checked=method == "both")
        if search.finished:
            journal.remove()
        return proof


def _until(interrupted: Callable[[], bool], lines: Iterable[bytes]) -> Iterator[bytes]:
    for line in lines:
        if interrupted():
            raise _Interrupted
        yield line


def _finish_log(n: int, k: int, journal: "Journal", log: Path | None, checks: bool, watched: Watch) -> None:
    """Trim the log, have the checker replay it if asked, and write it."""
    from kcolor.proofs.check import FORMAT, Refused, check
    from kcolor.proofs.cuts.trim import lines_backwards

    header = json.dumps({"format": FORMAT, "n": n, "k": k}).encode()
    lines = [*watched("trimming", lines_backwards(n, k, journal.words())), header][::-1]
    try:
        if checks:
            check(watched("checking", lines))
    except Refused as error:
        raise RuntimeError(f"the search refuted k={k} at n={n}, but the checker refuses its log: {error}") from error
    if log:
        write_keeping(log, gzip.compress(b"\n".join(lines) + b"\n", mtime=0))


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


def check_unlogged(n: int, problem: Problem, k: int) -> None:
    """Raise `InputError` for a proof that cannot start."""
    check_int("n", n, 2, MAX_HOST_N)
    edges = max(part.edge_count(n) for part in problem.parts())
    if edges > MAX_EXACT_EDGES:
        raise InputError(
            f"the exact search takes at most {MAX_EXACT_EDGES} edges, but {problem.graph_name(n)} has {edges}"
        )
    check_int("k", k, 1, problem.edge_count(n) + 1)


def prove_unlogged(
    n: int,
    problem: Problem,
    k: int,
    *,
    budget: Budget,
    progress: Callable[[ProofProgress], object] = lambda _: None,
    interrupted: Callable[[], bool] = lambda: False,
) -> Proof:
    """Whether there are k colours or more. The search cannot tell how far it is, so `fraction` is of the budget."""
    check_unlogged(n, problem, k)
    decide(n, problem, k, steps=1)  # compiles, which is not the budget's time
    began = time.monotonic()

    def is_over(steps: int) -> bool:
        seconds = time.monotonic() - began
        spent = budget.spent(steps, seconds)
        progress(
            ProofProgress(stage="searching", steps=steps, seconds=seconds, fraction=spent, depth=0, resumed_at_steps=0)
        )
        return spent >= 1 or interrupted()

    decision = decide(n, problem, k, budget.steps, is_over)
    return Proof(
        outcome=decision.outcome.value,
        coloring=with_proof_command(decision, problem, k),
        steps=decision.steps,
        seconds=time.monotonic() - began,
    )


def with_proof_command(decision: Decision, problem: Problem, k: int) -> Coloring | None:
    """The decision's colouring if it has one, with the host's names and the command that finds it again."""
    if decision.coloring is None:
        return None
    host = problem.host
    graph = f"host={host_key(host)}" if host else f"n={decision.coloring.n}"
    command = shlex.join(["kcolor", "prove", graph, f"index={problem.index}", f"k={k}"])
    provenance = {"solver": "prove/exact", "steps": decision.steps, "command": command}
    return replace(decision.coloring, provenance=provenance, vertex_names=host.vertex_names if host else None)
