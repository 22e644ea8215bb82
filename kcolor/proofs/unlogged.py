"""`prove` for every problem but ψ_c of K_n. It runs the exact search, which writes no log and saves no state."""

import shlex
import time
from collections.abc import Callable
from dataclasses import replace

from kcolor.io.hosts import host_key
from kcolor.model.checks import MAX_HOST_N, InputError, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.proofs.exact.decide import MAX_EXACT_EDGES, Decision, decide
from kcolor.proofs.prove import Proof, ProofProgress
from kcolor.search.values import Budget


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
