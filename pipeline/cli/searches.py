"""`solve`, `prove` and `rerun`: one tracked search each."""

from argparse import Namespace
from typing import TYPE_CHECKING

from kcolor.api.upper import upper_bound
from kcolor.io.faults import for_index
from kcolor.io.names import printable
from kcolor.proofs.prove import Proof

from ..config.problem import heading
from ..store.folder import Store
from .arguments import Parser, add_store_arguments, store_job
from .terminal import define_job, note, record_news, tracked, ui_command, with_progress

if TYPE_CHECKING:
    from ..config.jobs import SolveJob
    from ..config.prove_job import ProveJob

_SOLVE_HELP = """\
Search once for a colouring of K_n with many colours, and log the run to MLflow. Ctrl-C keeps the
best colouring so far, and the same command then goes on from where it stopped.

  kcolor solve n=30 solver=auto out=k30.json
  kcolor solve n=20 solver=rank_ga seed=1 budget.seconds=10
  kcolor solve n=12 solver.population=8 solver.weights.std=0 budget.steps=5e6

  n=N                  the order, from 2 to 64; to 128 for auto and planes
  index=NAME           connected (the default), pseudoachromatic, achromatic or arboricity
  host=GRAPH           in place of n: K5,5, Q5, C9, grid4x5, petersen, or a file
  solver=NAME          rank_ga (the paper's; the default), rank_ga_tuned, its plain rivals ga, ea and
                       random; anneal, memetic, planes, orbits, cycles, or auto (the strongest)
  solver.KEY=VALUE     its settings, such as population, selective_pressure, max_mutation, weights.pairs
  solver.mutation=F    your own code, as MODULE.NAME; also selection, crossover, init, fitness and _target_
  diagnostics=true     log why the Rank GA stalls
  seed=N               the same seed and budget.steps give the same colouring
  budget.seconds=S     10 by default; or budget.steps=N. budget.target=K stops at that k
  start=FILE           begin from a colouring of n - 1, n or n + 1
  out=FILE             save the best colouring; the suffix picks the format
  tracking.dir=DIR     the store (mlruns); tracking.uri names an MLflow server instead

  CONFIG.yaml          a study's tuned.yaml, a run's config.yaml, or your own keys
  --cfg job            print every key and its value
  --config-dir DIR     your own solver/ or budget/ files
  --multirun KEY=A,B   one run for each value"""

_PROVE_HELP = """\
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
  workers=W          threads that share the search; 1 by default, null for every core"""

_RERUN_HELP = """\
Repeat a stored run with its settings, its seed and the steps it took, and say whether the colouring is the same.

The first few characters of the id that MLflow shows are enough.

  kcolor rerun 3fa85f64

Exit status: 0 if the colouring is the same, 3 if it is another."""

_ENDINGS = {
    "seconds": "budget.seconds is used up",
    "steps": "budget.steps is used up",
    "upper_bound": "no colouring has more",
    "target": "the target is reached",
    "interrupt": "the same command goes on from here",
}


def add_solve(parser: Parser) -> None:
    usage = "kcolor solve n=N [KEY=VALUE ...]\n       kcolor solve CONFIG.yaml [KEY=VALUE ...]"
    define_job(parser, "jobs.read_solve", _run_solve_job, _SOLVE_HELP, usage)


def _run_solve_job(job: "SolveJob") -> None:
    from ..run.solve import solve

    n, problem = job.search.n, job.search.problem
    with tracked(job.tracking) as session:
        result = with_progress(solve, job, session)
        if result is None:
            note(f"Skipped, since it finished before the interruption: {' '.join(job.origin.varied)}")
            return
        upper = upper_bound(n, problem).value
        optimal = ", so it is optimal" if result.k == upper and not problem.is_default else ""
        print(
            f"n={n} k={result.k} valid{for_index(problem)} (upper bound {upper}{optimal}), found after "
            f"{result.found_at_seconds:.2f} s of {result.seconds:.2f} s and "
            f"{result.found_at_steps:,} of {result.steps:,} steps; {_ENDINGS[result.stopped_by]}"
        )
        if news := record_news(result.coloring, job.out or job.tracking.dir):
            print(news)
        note(f"Curves and pictures: {ui_command(job.tracking)}")


def add_prove(parser: Parser) -> None:
    define_job(parser, "prove_job.read_prove", _run_prove_job, _PROVE_HELP, "kcolor prove n=N k=K [KEY=VALUE ...]")


def _run_prove_job(job: "ProveJob") -> None:
    from ..run.prove import run_proof

    with tracked(job.tracking) as session:
        proof = with_progress(run_proof, job, session)
        remarks = [f"{proof.steps:,} steps, {proof.seconds:.2f} s"]
        if proof.outcome == "refuted":
            remarks += [_about_log(job, proof), "not peer-reviewed"]
        if proof.outcome == "undecided" and not session.stop.is_set():
            remarks.append(_advice(job, proof))
        question = printable(f"{heading(job.n, job.problem)} k={job.k}")
        print(f"{question} {_answer(job, proof)} ({'; '.join(remarks)})")
        if proof.coloring and (news := record_news(proof.coloring, job.out or job.tracking.dir)):
            print(news)


def _answer(job: "ProveJob", proof: Proof) -> str:
    value = f"psi_c({job.n})" if job.problem.is_default else f"its {job.problem.rules.title}"
    if proof.coloring:
        return f"found and verified: {value} >= {proof.coloring.k}"
    if proof.outcome == "refuted":
        return f"refuted: {value} <= {job.k - 1}"
    return "undecided within the budget"


def _about_log(job: "ProveJob", proof: Proof) -> str:
    if not job.problem.is_default:
        return "no log"
    return "log checked" if proof.checked else "log not checked"


def _advice(job: "ProveJob", proof: Proof) -> str:
    if job.problem.is_default:
        return "a larger budget goes on from here"
    if job.budget.spent(proof.steps, proof.seconds) < 1:
        return "a class has too many candidates to hold, so a larger budget will not help"
    return "a larger budget begins again"


def add_rerun(parser: Parser) -> None:
    parser.define(_rerun, _RERUN_HELP)
    parser.add_argument("run_id", metavar="RUN_ID")
    parser.add_argument("--trust", action="store_true", help="run the code that an imported run names")
    add_store_arguments(parser)


def _rerun(options: Namespace) -> int:
    from ..archive.rerun import find_rerun, rerun

    job = store_job("rerun", options)
    if job.tracking.uri is None:
        Store(job.tracking.dir).require()
    found = find_rerun(job.tracking, options.run_id, options.trust)
    for name in found.changed_code:
        note(f"kcolor: note: {name} has changed since that run")
    with tracked(job.tracking) as session:
        result = with_progress(rerun, found, session)
    is_same = result.coloring == found.coloring
    verdict = "the same colouring as" if is_same else f"another colouring than the k={found.coloring.k} of"
    print(f"n={result.coloring.n} k={result.k} valid{for_index(found.search.problem)}: {verdict} run {found.run_id}")
    if (found.reads_clock or not is_same) and found.why_it_may_differ:
        note(f"kcolor: note: {found.why_it_may_differ}")
    return 0 if is_same else 3
