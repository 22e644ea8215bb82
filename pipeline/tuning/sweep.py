"""`sweep`: one study for each n, worked on by a pool of processes."""

from contextlib import ExitStack
from dataclasses import asdict, replace
from importlib import import_module
from typing import Any

from kcolor.catalog.upper import upper_bound

from ..config.definition import Definition, check_resumes, describe, study_name
from ..config.problem_names import heading
from ..config.solvers import TARGET
from ..config.sweep_job import SweepJob
from ..store.studies import Notes, StoredStudy, StudyDatabase
from ..workers.cost import run_seconds, span
from ..workers.parents import parent_run, study_database
from ..workers.pool import Pool
from ..workers.session import Session
from .executor import Orders, work
from .page import views
from .plan import Plan, most_runs, plan_of
from .publish import Publisher
from .summary import StudySummary, note_foreign_trials, summarize

_CURRENT_DEFAULTS = "current_defaults"  # a note that the studies of the first release lack


def sweep(job: SweepJob, session: Session) -> list[StudySummary]:
    """Run the studies until they are finished or the user stops them, and return what they hold then."""
    with ExitStack() as stack:
        database = stack.enter_context(study_database(session, job.tracking, job.options.storage))
        pool = stack.enter_context(Pool(f"{work.__module__}:work", job.workers))
        existing = database.all_notes()
        studies, are_former = _as_begun(job, existing)
        for each in studies:
            if "definition" in (notes := existing.get(each.study_name, {})):
                was = Definition.from_stored(notes["definition"])
                check_resumes(each.name, each.n, was.config_values(), each.config_values())
        by_n = {each.n: each for each in studies}
        plans = {each.n: plan_of(job.options, by_n[each.lead_n]) for each in studies}
        session.say(_describe_cost(job, studies, plans, database, existing))

        experiment = session.open()
        database.create()
        stored = {each.n: _create(database, each, plans[each.n], are_former) for each in studies}
        parents = {each.n: stack.enter_context(_parent_run(session, stored[each.n], each, job)) for each in studies}
        session.call("set_experiment_tags", {k: v for each in studies for k, v in views(each, parents[each.n]).items()})
        publishers = {n: Publisher(stored[n], session.outbox, experiment, parents[n]) for n in stored}
        summaries: dict[int, StudySummary] = {}

        def handle(kind: str, value: Any) -> None:
            if kind == "step" and value[0] not in summaries:
                n, share, k = value
                session.show(f"n={n:<2}", share, f"k={k}" if k else "")
                if share == 1:
                    summaries[n] = publishers[n].finish()
                else:
                    publishers[n].refresh()
                    import_module(".figures", __package__)  # now, while this process only waits

        common: Any = {"tracking": job.tracking, "storage": job.options.storage, "diagnostics": job.diagnostics}
        pool.work(
            Orders(studies=studies, plans=plans, parent_runs=parents, **common), session.stop, handle, session.say
        )
        return [summaries.get(n) or publishers[n].finish() for n in stored]


def _as_begun(job: SweepJob, existing: dict[str, Notes]) -> tuple[list[Definition], bool]:
    """The job's studies; under the first release's sampler and pruner if the store has begun them so."""

    def is_former(study: Definition) -> bool:
        notes = existing.get(study.study_name, {})
        stored = notes.get("definition", {})
        same_method = (stored.get("sampler"), stored.get("pruner")) == (study.sampler, study.pruner)
        return same_method and not notes.get(_CURRENT_DEFAULTS)

    if not any(map(is_former, job.former)):
        return job.studies, False
    pairs = zip(job.former, job.studies, strict=True)
    return [new if old.study_name in existing and not is_former(old) else old for old, new in pairs], True


def _create(database: StudyDatabase, definition: Definition, plan: Plan, is_former: bool) -> StoredStudy:
    notes: Notes = {"definition": definition.to_stored(), _CURRENT_DEFAULTS: not is_former}
    if definition.pool:
        notes["scales"] = [upper_bound(n, definition.problem).value for n in definition.pool]
    stored = StoredStudy.create(database, definition.study_name, "definition", notes)
    was = Definition.from_stored(stored.notes()["definition"])  # another job may have been quicker
    check_resumes(definition.name, definition.n, was.config_values(), definition.config_values())
    stored.write("plan", asdict(plan))
    note_foreign_trials(stored)
    return stored


def _parent_run(session: Session, stored: StoredStudy, definition: Definition, job: SweepJob) -> Any:
    solver = definition.baseline["name"]
    label = solver if TARGET in definition.baseline else job.origin.solver or solver
    origin = job.origin if label == solver else replace(job.origin, varied=(label, *job.origin.varied))
    suffix = origin.suffix("n", "index", "host", "solver", "study.name", "tracking.dir")
    name = f"{heading(definition.n, definition.problem)} study {definition.name}{suffix}"
    tags = {"kcolor.role": "study", "kcolor.study": definition.name, "kcolor.solver": label}
    return parent_run(session, stored, name, tags, definition.config_values())


def _describe_cost(
    job: SweepJob,
    studies: list[Definition],
    plans: dict[int, Plan],
    database: StudyDatabase,
    existing: dict[str, Notes],
) -> str:
    runs, seconds, check_seconds = 0, 0.0, 0.0
    for each in studies:
        plan, is_stored = plans[each.n], "definition" in existing.get(each.study_name, {})
        is_stored = is_stored and study_name(each.name, each.lead_n) in existing
        done = len(summarize(StoredStudy(database, each.study_name)).trials) if is_stored else 0
        if done < plan.trials:
            tuning, fresh, checks = most_runs(each, plan)
            own = max(0, tuning - done * each.seeds) + fresh
            runs += own + checks
            seconds += own * run_seconds(each.search(each.baseline, each.seed))
            check_seconds += checks * plan.check_seconds
    first = studies[0]
    where = "for all n together" if first.pool else "for each n"
    opening = f"Study {first.name}: {plans[first.n].trials} trials {where}, {describe(first.budget)} a run."
    if not runs:
        return f"{opening} All its trials are finished."
    cost = f"{opening}\nAt most {runs:,} runs: about {span(seconds)} of one core at the baseline's speed"
    if check_seconds:
        cost += f", and at most {span(check_seconds)} of checks that stop at their target"
    return f"{cost}. On {job.workers} worker(s), up to {span((seconds + check_seconds) / job.workers)}."
