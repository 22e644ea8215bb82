"""`compare`: every arm on every seed at every n, worked on by a pool of processes."""

from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from kcolor.formats import to_json
from kcolor.formats.atomic import write_atomically

from ..analysis.output import COLORS
from ..analysis.views import curves_view, markdown, text_table, view_link, view_tag
from ..config.compare_job import CompareJob, Comparison
from ..config.definition import check_resumes, describe, safe_name
from ..config.problem_names import heading
from ..store.outbox import Outbox
from ..store.studies import Notes, StoredStudy, StudyDatabase, best_coloring
from ..workers.cost import run_seconds, span
from ..workers.leases import PlannedRun, Runner, Step, lease_one, work_through
from ..workers.parents import parent_run, study_database
from ..workers.pool import Pool, take_orders
from ..workers.process import Parent
from ..workers.session import Session
from .files import comparison_files
from .results import Results, results_of, run_note
from .tables import remarks, summary_table, tests_table


@dataclass(frozen=True)
class Orders:
    job: CompareJob
    parent_runs: dict[int, str]


def compare(job: CompareJob, session: Session) -> Results:
    """Run the comparison until it is finished or the user stops it, write its files, and return what it holds then."""
    with ExitStack() as stack:
        database = stack.enter_context(study_database(session, job.tracking, job.storage))
        pool = stack.enter_context(Pool(f"{__name__}:work", job.workers))
        existing = database.all_notes()
        for each in job.comparisons:
            _check_resumes(each, existing.get(each.study_name, {}))
        session.say(_describe_cost(job, existing))

        experiment = session.open()
        database.create()
        stored, parents = {}, {}
        for each in job.comparisons:
            study = stored[each.n] = StoredStudy.create(
                database, each.study_name, "comparison", {"comparison": each.to_stored()}
            )
            _check_resumes(each, study.notes())
            study.write("seeds", job.seeds)
            name = f"{heading(each.n, each.problem)} {each.name}"
            tags = {"kcolor.role": "comparison", "kcolor.study": each.name}
            parents[each.n] = stack.enter_context(parent_run(session, study, name, tags, each.config_values()))
        session.call("set_experiment_tags", {key: view for run in parents.values() for key, view in views(run).items()})

        def handle(kind: str, value: Any) -> None:
            if kind == "step":
                session.show(f"n={value[0]:<2}", value[1], f"k={value[2]}" if value[2] else "")

        pool.work(Orders(job, parents), session.stop, handle, session.say)
        notes = {n: study.notes() for n, study in stored.items()}
        results = results_of(list(notes.values()))
        files = comparison_files(results, figures=results.finished)
        for folder in filter(None, (session.outbox.store.comparisons / safe_name(results.name), job.out)):
            for name, content in files.items():
                write_atomically(folder / name, content)
        for n, run_id in parents.items():
            _publish(session.outbox, results, notes[n], files, experiment, run_id)
        return results


def work(parent: Parent) -> None:
    """A worker process of a comparison."""
    orders: Orders = take_orders(parent)
    job, outbox = orders.job, Outbox(orders.job.tracking)
    database = StudyDatabase(outbox.store, job.storage)

    def step(runner: Runner, planned: list[PlannedRun]) -> Step:
        with runner.stored.locked():
            notes = runner.stored.notes()
            left = [run for run in planned if run.note not in notes]
            run, best = lease_one(runner.stored, left), best_coloring(notes)
        return Step(
            1 - len(left) / len(planned),
            best.k if best else 0,
            partial(runner.record, run, runner.stored) if run else None,
        )

    with database.errors():
        sources = {}
        for each in job.comparisons:
            stored = StoredStudy(database, each.study_name)
            runner = Runner(stored, each, orders.parent_runs[each.n], outbox, parent.stop.is_set)
            sources[each.n] = partial(step, runner, planned_runs(each, job))
        work_through(sources, parent)


def planned_runs(comparison: Comparison, job: CompareJob) -> list[PlannedRun]:
    """Seed by seed, so that a machine whose speed drifts slows all arms alike."""
    return [
        PlannedRun(
            note=run_note(place, index),
            job=replace(comparison.search(arm, comparison.seed + index), diagnostics=job.diagnostics),
            name=arm,
            tags={"kcolor.role": "arm", "kcolor.arm": arm, "mlflow.runColor": COLORS[place % len(COLORS)]},
        )
        for index in range(job.seeds)
        for place, arm in enumerate(comparison.arms)
    ]


def views(run_id: str) -> dict[str, str]:
    """The experiment's tag that holds the view of this parent run's arms."""
    search = f"tags.`mlflow.parentRunId` = '{run_id}' and attributes.status = 'FINISHED'"
    return {view_tag(f"{run_id} arms"): curves_view(search, "kcolor.arm")}


def description(results: Results, n: int, experiment: str, run_id: str) -> str:
    tables = [
        table([row for row in rows if row["n"] == n])
        for table, rows in ((summary_table, results.summary), (tests_table, results.tests))
    ]
    link = f"[The arms' mean curves]({view_link(experiment, f'{run_id} arms', charts=True)})"
    shown = [text_table(table) for table in tables if 1 < len(table) <= 21]
    return "\n\n".join([" ".join([*map(markdown, remarks(results)), link]), *shown])


def _publish(
    outbox: Outbox, results: Results, notes: Notes, files: dict[str, str | bytes], experiment: str, run_id: str
) -> None:
    n, best = notes["comparison"]["n"], best_coloring(notes)
    with outbox.entry(run_id=run_id) as entry:
        for name, content in files.items():
            if not name.startswith("ioh/"):
                entry.put(name, content)
        if best:
            entry.put("best_coloring.json", to_json(best))
            entry.log(notes["seeds"], {"k_best": best.k})
        tags = {"mlflow.note.content": description(results, n, experiment, run_id)}
        entry.close("FINISHED" if results.finished else None, tags)


def _check_resumes(comparison: Comparison, notes: Notes) -> None:
    if "comparison" in notes:
        was = Comparison.from_stored(notes["comparison"])
        check_resumes(comparison.name, comparison.n, was.config_values(), comparison.config_values())


def _describe_cost(job: CompareJob, existing: dict[str, Notes]) -> str:
    runs, seconds = 0, 0.0
    for each in job.comparisons:
        left = [run for run in planned_runs(each, job) if run.note not in existing.get(each.study_name, {})]
        costs = {arm: run_seconds(search) for arm, search in {run.name: run.job for run in left}.items()}
        runs, seconds = runs + len(left), seconds + sum(costs[run.name] for run in left)
    first = job.comparisons[0]
    opening = f"Comparison {first.name}: {len(first.arms)} arms on {job.seeds} seeds, {describe(first.budget)} a run."
    if not runs:
        return f"{opening} All its runs are finished."
    return f"{opening}\n{runs:,} runs: up to {span(seconds / job.workers)} on {job.workers} worker(s)."
