"""usage: kcolor prove n=N k=K [KEY=VALUE ...]

Decide by exhaustive search whether a graph has a colouring with k colours, and log the run to MLflow.
The answer is refuted, a verified colouring, or undecided within the budget. Its upper bounds are not
peer-reviewed.

  kcolor prove n=9 k=15 proof=n09.jsonl.gz
  kcolor prove n=9 k=14 out=k9.json
  kcolor prove host=K5,5 k=10 index=connected

  index=NAME         another index than the connected
  host=GRAPH         a graph in place of K_n, with at most 128 edges
  budget.seconds=S   600 by default; or budget.steps=N
  out=FILE           save the colouring, if there is one
  tracking.dir=DIR   the store (mlruns); tracking.uri names an MLflow server instead

For psi_c of K_n the search writes a log. After a kill, or with a larger budget, it goes on where it stopped.

  proof=FILE         save the log of a refutation, which `kcolor verify FILE` checks
  method=NAME        both (the default: the search, then the checker); cuts: the search alone
  workers=W          threads that share the search; 1 by default, null for every core
"""

from typing import TYPE_CHECKING

from kcolor.io.names import printable

from .arguments import wants_help

if TYPE_CHECKING:
    from kcolor.proofs.prove import Proof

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
    from ..config.problem import heading
    from ..run.prove import run_proof
    from .hints import record_news
    from .terminal import tracked, with_progress

    with tracked(job.tracking) as session:
        proof = with_progress(run_proof, job, session)
        remarks = [f"{proof.steps:,} steps, {proof.seconds:.2f} s"]
        if proof.outcome == "refuted":
            remarks += [_about_log(job, proof), "not peer-reviewed"]
        if proof.outcome == "undecided" and not session.stop.is_set():
            remarks.append(_way_on(job, proof))
        question = printable(f"{heading(job.n, job.problem)} k={job.k}")
        print(f"{question} {_answer(job, proof)} ({'; '.join(remarks)})")
        if proof.coloring and (news := record_news(proof.coloring, job.out or job.tracking.dir)):
            print(news)


def _answer(job: "ProveJob", proof: "Proof") -> str:
    value = f"psi_c({job.n})" if job.problem.is_default else f"its {job.problem.rules.title}"
    if proof.coloring:
        return f"found and verified: {value} >= {proof.coloring.k}"
    if proof.outcome == "refuted":
        return f"refuted: {value} <= {job.k - 1}"
    return "undecided within the budget"


def _about_log(job: "ProveJob", proof: "Proof") -> str:
    if not job.problem.is_default:
        return "no log"
    return "log checked" if proof.checked else "log not checked"


def _way_on(job: "ProveJob", proof: "Proof") -> str:
    if job.problem.is_default:
        return "a larger budget goes on from here"
    if job.budget.spent(proof.steps, proof.seconds) < 1:
        return "a class has too many candidates to hold, so a larger budget will not help"
    return "a larger budget begins again"
