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

from typing import Any

from .arguments import wants_help


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from ..config.jobs import read_prove
        from ..config.launch import launch

        launch("prove", "prove", arguments, read_prove, _run)
    return 0


def _run(job: Any) -> None:
    from ..runs.proof import run_proof

    run_proof(job)
