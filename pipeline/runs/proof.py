"""`prove`: one exhaustive search as one MLflow run."""

from kcolor.formats import to_json
from kcolor.proofs.prove import Proof, ProofProgress, prove
from kcolor.render.thumbnail import thumbnail_png

from ..config.jobs import ProveJob
from .context import Context
from .curves import Thinning
from .search import as_params
from .single import save_unless_worse
from .versions import version_tags


def run_proof(job: ProveJob, context: Context) -> Proof:
    context.open()
    limits = {"seconds": job.budget.seconds, "steps": job.budget.steps}
    params = as_params({"n": job.n, "k": job.k, "method": job.method, "budget": limits})
    name, tags, thinning = f"n={job.n} prove k={job.k}", {"kcolor.role": "prove"} | version_tags(), Thinning()
    with context.outbox.entry(name=name, params=params, tags=tags) as run:

        def watch(progress: ProofProgress) -> None:
            context.show(f"n={job.n} k={job.k}", progress.fraction, f"{progress.method}, {progress.steps:,} steps")
            if thinning.keeps(progress.steps, job.budget.spent(progress.steps, progress.seconds)):
                run.log(progress.steps, progress.metrics)

        stopped = context.stop.is_set
        proof = prove(job.n, job.k, method=job.method, budget=job.budget, progress=watch, interrupted=stopped)
        run.log(proof.steps, {"seconds": proof.seconds})
        if proof.coloring:
            run.log(proof.steps, {"k_verified": proof.coloring.k})
            run.put("best_coloring.json", to_json(proof.coloring))
            run.put("best_coloring.png", thumbnail_png(proof.coloring))
            if job.out:
                save_unless_worse(proof.coloring, job.out)
        outcomes = {f"kcolor.outcome.{method}": outcome for method, outcome in proof.outcomes.items()}
        run.close("KILLED" if stopped() else "FINISHED", {"kcolor.outcome": proof.outcome, **outcomes})
    return proof
