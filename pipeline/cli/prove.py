"""usage: kcolor prove n=N k=K [KEY=VALUE ...]

Decide by exhaustive search whether K_n has a colouring with k colours, and log the run to MLflow.
The answer is refuted, a verified colouring, or undecided within the budget.

  kcolor prove n=9 k=15
  kcolor prove n=9 k=14 out=k9.json

  method=NAME        both (the default: two independent searches must agree), prices or cuts
  budget.seconds=S   600 by default; or budget.steps=N
  out=FILE           save the colouring, if there is one
  tracking.dir=DIR   the store (mlruns); tracking.uri names an MLflow server instead
"""

from typing import TYPE_CHECKING

from .arguments import wants_help

if TYPE_CHECKING:
    from ..config.jobs import ProveJob


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from ..config.jobs import read_prove
        from .launch import launch

        launch("prove", arguments, read_prove, run)
    return 0


def run(job: "ProveJob") -> None:
    from ..runs.proof import run_proof
    from .hints import record_news
    from .terminal import tracked, with_progress

    meaning = {
        "refuted": f"refuted: psi_c({job.n}) <= {job.k - 1}",
        "found": f"found and verified: psi_c({job.n}) >= {job.k}",
        "undecided": "undecided within the budget",
    }
    with tracked(job.tracking) as session:
        proof = with_progress(run_proof, job, session)
        methods = ", ".join(f"{method}: {outcome}" for method, outcome in proof.outcomes.items())
        by = f"by {' and '.join(proof.outcomes)}" if len(set(proof.outcomes.values())) == 1 else methods
        print(f"n={job.n} k={job.k} {meaning[proof.outcome]} ({by}; {proof.steps:,} steps, {proof.seconds:.2f} s)")
        if proof.coloring and (news := record_news(proof.coloring, job.out or job.tracking.dir)):
            print(news)
