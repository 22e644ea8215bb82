"""`prove`: one exhaustive search as one MLflow run. The next one of the same n and k goes on from where it stopped."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kcolor.formats import to_json
from kcolor.model.checks import MAX_FILE_BYTES
from kcolor.proofs.prove import Proof, ProofProgress, prove
from kcolor.render.thumbnail import thumbnail_png

from ..config.prove_job import ProveJob
from ..tracking import names
from .context import Context
from .curves import Thinning
from .search import as_params
from .single import save_unless_worse, sole_use
from .versions import version_tags


def run_proof(job: ProveJob, context: Context) -> Proof:
    context.open()
    limits = {"seconds": job.budget.seconds, "steps": job.budget.steps}
    params = as_params({"n": job.n, "k": job.k, "method": job.method, "workers": job.workers, "budget": limits})
    name, tags, thinning = f"n={job.n} prove k={job.k}", {names.ROLE: "prove"} | version_tags(), Thinning()
    resumed: dict[str, str] = {}
    with (
        _checkpoint(context.outbox.store.checkpoints / f"prove-n{job.n}-k{job.k}") as checkpoint,
        context.outbox.entry(name=name, params=params, tags=tags) as run,
    ):

        def watch(progress: ProofProgress) -> None:
            if progress.resumed_at_steps and not resumed:
                context.say(f"Resuming after {progress.resumed_at_steps:,} steps.")
                resumed[names.RESUMED_AT_STEPS] = str(progress.resumed_at_steps)
            context.show(f"n={job.n} k={job.k}", progress.fraction, f"{progress.stage}, {progress.steps:,} steps")
            if thinning.keeps(progress.steps, job.budget.spent(progress.steps, progress.seconds)):
                run.log(progress.steps, {"fraction": progress.fraction, "depth": progress.depth})

        stopped = context.stop.is_set
        proof = prove(
            job.n,
            job.k,
            method=job.method,
            budget=job.budget,
            workers=job.workers,
            log=job.proof,
            checkpoint=checkpoint,
            progress=watch,
            interrupted=stopped,
        )
        run.log(proof.steps, {"seconds": proof.seconds})
        if proof.coloring:
            run.log(proof.steps, {"k_verified": proof.coloring.k})
            run.put("best_coloring.json", to_json(proof.coloring))
            run.put("best_coloring.png", thumbnail_png(proof.coloring))
            if job.out:
                save_unless_worse(proof.coloring, job.out)
        if (
            proof.outcome == "refuted"
            and job.proof
            and job.proof.is_file()
            and job.proof.stat().st_size <= MAX_FILE_BYTES
        ):
            run.put("proof.jsonl.gz", job.proof.read_bytes())
        outcomes = {names.PROOF_OUTCOME: proof.outcome, names.LOG_CHECKED: str(proof.checked).lower()}
        run.close("KILLED" if stopped() else "FINISHED", outcomes | resumed)
    return proof


@contextmanager
def _checkpoint(folder: Path) -> Iterator[Path | None]:
    """The folder, locked; none if the same proof is running elsewhere."""
    with sole_use(folder) as ours:
        yield folder if ours else None
        with suppress(OSError):  # it stays if the proof is undecided
            folder.rmdir()
