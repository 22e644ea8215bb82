"""One exhaustive search as one MLflow run."""

from kcolor.formats import save, to_json
from kcolor.proofs.prove import Proof, ProofProgress, prove
from kcolor.render.thumbnail import thumbnail_png

from ..cli.hints import record_news
from ..cli.terminal import progress_bars
from ..config.jobs import ProveJob
from ..tracking.uploader import tracked
from ..workers.signals import stop_flag
from .search import Thinning, as_params
from .versions import version_tags


def run_proof(job: ProveJob) -> None:
    limits = {"seconds": job.budget.seconds, "steps": job.budget.steps}
    params = as_params({"n": job.n, "k": job.k, "method": job.method, "budget": limits})
    name, tags, thinning = f"n={job.n} prove k={job.k}", {"kcolor.role": "prove"} | version_tags(), Thinning()
    with (
        stop_flag() as stop,
        tracked(job.tracking) as uploader,
        uploader.run(name=name, params=params, tags=tags) as run,
    ):
        with progress_bars() as show:

            def watch(progress: ProofProgress) -> None:
                show(f"n={job.n} k={job.k}", progress.fraction, f"{progress.method}, {progress.steps:,} steps")
                if thinning.keeps(progress.steps, job.budget.spent(progress.steps, progress.seconds)):
                    run.log(progress.steps, progress.metrics)

            proof = prove(job.n, job.k, method=job.method, budget=job.budget, progress=watch, interrupted=stop.is_set)
        run.log(proof.steps, {"seconds": proof.seconds})
        if proof.coloring:
            run.log(proof.steps, {"k_verified": proof.coloring.k})
            run.put("best_coloring.json", to_json(proof.coloring))
            run.put("best_coloring.png", thumbnail_png(proof.coloring))
            if job.out:
                save(proof.coloring, job.out)
        outcomes = {f"kcolor.outcome.{method}": outcome for method, outcome in proof.outcomes.items()}
        run.close("KILLED" if stop.is_set() else "FINISHED", {"kcolor.outcome": proof.outcome, **outcomes})
        _print_proof(proof, job)


def _print_proof(proof: Proof, job: ProveJob) -> None:
    meaning = {
        "refuted": f"refuted: psi_c({job.n}) <= {job.k - 1}",
        "found": f"found and verified: psi_c({job.n}) >= {job.k}",
        "undecided": "undecided within the budget",
    }
    methods = ", ".join(f"{method}: {outcome}" for method, outcome in proof.outcomes.items())
    by = f"by {' and '.join(proof.outcomes)}" if len(set(proof.outcomes.values())) == 1 else methods
    print(f"n={job.n} k={job.k} {meaning[proof.outcome]} ({by}; {proof.steps:,} steps, {proof.seconds:.2f} s)")
    if proof.coloring and (news := record_news(proof.coloring, job.out or job.tracking.dir)):
        print(news)
