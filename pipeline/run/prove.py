"""`prove`: one exhaustive search as one MLflow run. For ψ_c of K_n, the next one goes on from where it stopped."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kcolor.io import to_json
from kcolor.model.checks import MAX_FILE_BYTES
from kcolor.proofs.prove import Proof, ProofProgress, prove, prove_unlogged
from kcolor.render.thumbnail import thumbnail_png

from ..config.problem import heading, problem_keys
from ..config.prove_job import ProveJob
from ..store.outbox import Entry
from ..tracking import names
from .curves import Thinning
from .search import as_params, version_tags
from .session import Session
from .solve import save_unless_worse, sole_use


def run_proof(job: ProveJob, session: Session) -> Proof:
    session.open()
    name = f"{heading(job.n, job.problem)} prove k={job.k}"
    tags = {names.ROLE: "prove"} | version_tags()
    with session.outbox.entry(name=name, params=_params(job), tags=tags) as run:
        watch = _Watch(job, session, run)
        proof = _search(job, session, watch)
        run.log(proof.steps, {"seconds": proof.seconds})
        _keep_evidence(job, proof, run)
        outcomes = {names.PROOF_OUTCOME: proof.outcome, names.LOG_CHECKED: str(proof.checked).lower()}
        if watch.resumed_at_steps:
            outcomes[names.RESUMED_AT_STEPS] = str(watch.resumed_at_steps)
        run.close("KILLED" if session.stop.is_set() else "FINISHED", outcomes)
    return proof


class _Watch:
    """Shows a proof's progress, and logs its curves."""

    def __init__(self, job: ProveJob, session: Session, run: Entry) -> None:
        self._job, self._session, self._run = job, session, run
        self._thinning = Thinning()
        self.resumed_at_steps = 0

    def __call__(self, progress: ProofProgress) -> None:
        job = self._job
        if progress.resumed_at_steps and not self.resumed_at_steps:
            self.resumed_at_steps = progress.resumed_at_steps
            self._session.say(f"Resuming after {progress.resumed_at_steps:,} steps.")
        label = f"{heading(job.n, job.problem)} k={job.k}"
        self._session.show(label, progress.fraction, f"{progress.stage}, {progress.steps:,} steps")
        has_curves = job.problem.is_default  # the other search cannot tell how far it is
        if has_curves and self._thinning.keeps(progress.steps, job.budget.spent(progress.steps, progress.seconds)):
            self._run.log(progress.steps, {"fraction": progress.fraction, "depth": progress.depth})


def _params(job: ProveJob) -> dict[str, str]:
    limits = {"seconds": job.budget.seconds, "steps": job.budget.steps}
    own = {"method": job.method, "workers": job.workers} if job.problem.is_default else problem_keys(job.problem)
    return as_params({"n": job.n, "k": job.k, **own, "budget": limits})


def _search(job: ProveJob, session: Session, watch: _Watch) -> Proof:
    stopped = session.stop.is_set
    if not job.problem.is_default:
        return prove_unlogged(job.n, job.problem, job.k, budget=job.budget, progress=watch, interrupted=stopped)
    with _checkpoint(session.outbox.store.checkpoints / f"prove-n{job.n}-k{job.k}") as checkpoint:
        return prove(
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


def _keep_evidence(job: ProveJob, proof: Proof, run: Entry) -> None:
    if proof.coloring:
        run.log(proof.steps, {"k_verified": proof.coloring.k})
        run.put("best_coloring.json", to_json(proof.coloring))
        run.put("best_coloring.png", thumbnail_png(proof.coloring))
        if job.out:
            save_unless_worse(proof.coloring, job.out)
    log = job.proof if proof.outcome == "refuted" else None
    if log and log.is_file() and log.stat().st_size <= MAX_FILE_BYTES:
        run.put("proof.jsonl.gz", log.read_bytes())


@contextmanager
def _checkpoint(folder: Path) -> Iterator[Path | None]:
    """The folder, locked; none if the same proof is running elsewhere."""
    with sole_use(folder) as ours:
        yield folder if ours else None
        with suppress(OSError):  # it stays if the proof is undecided
            folder.rmdir()
