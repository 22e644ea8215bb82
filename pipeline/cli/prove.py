"""usage: kcolor prove n=N k=K [KEY=VALUE ...]

Decide by exhaustive search whether K_n has a colouring with k colours, and log the run to MLflow.
The answer is refuted, a verified colouring, or undecided within the budget. After a kill, or with
a larger budget, the search goes on where it stopped. Its upper bounds are not peer-reviewed.

  kcolor prove n=9 k=15 proof=n09.jsonl.gz
  kcolor prove n=9 k=14 out=k9.json

  proof=FILE         save the log of a refutation, which `kcolor verify FILE` checks
  method=NAME        both (the default: the search, then the checker); cuts or prices: the search alone
  workers=W          threads that share the search; 1 by default, null for every core
  budget.seconds=S   600 by default; or budget.steps=N
  out=FILE           save the colouring, if there is one
  tracking.dir=DIR   the store (mlruns); tracking.uri names an MLflow server instead
"""

from typing import TYPE_CHECKING

from .arguments import wants_help

if TYPE_CHECKING:
    from ..config.prove_job import ProveJob


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from .terminal import the_session

        the_session().expect_runs()
        from ..config.prove_job import read_prove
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
        remarks = {
            "refuted": f"; log {'checked' if proof.checked else 'not checked'}; not peer-reviewed",
            "found": "",
            "undecided": "" if session.stop.is_set() else "; a larger budget goes on from here",
        }
        spent = f"{proof.steps:,} steps, {proof.seconds:.2f} s"
        print(f"n={job.n} k={job.k} {meaning[proof.outcome]} ({spent}{remarks[proof.outcome]})")
        if proof.coloring and (news := record_news(proof.coloring, job.out or job.tracking.dir)):
            print(news)
