"""A sweep: one study for each n, worked on by a crew of processes."""

from contextlib import ExitStack

from pipeline.config.jobs import SweepJob
from pipeline.runs.search import as_params
from pipeline.signals import stop_flag
from pipeline.study.cost import describe_cost
from pipeline.study.crew import Crew
from pipeline.study.database import Database, database_errors
from pipeline.study.ledger import FINISHED, Ledger
from pipeline.study.parents import open_parent_run
from pipeline.study.results import print_results
from pipeline.study.worker import Orders
from pipeline.summaries import summarize
from pipeline.terminal import note, progress_bars
from pipeline.tracking.courier import Courier, tracked
from pipeline.tracking.outbox import Entry


def sweep(job: SweepJob) -> None:
    with stop_flag() as stop, tracked(job.tracking) as courier:
        database = Database(courier.store, job.options.storage)
        with database_errors(job.options.storage or courier.store.optuna_db), ExitStack() as parents:
            ledgers = Ledger.create_all(database, job.studies)
            finished = {
                ledger.definition.n: sum(trial.state in FINISHED for trial in ledger.trials()) for ledger in ledgers
            }
            note(describe_cost(job, finished))
            entries = {ledger.definition.n: _hold_parent_run(ledger, courier, parents) for ledger in ledgers}
            runs = {each.study_name: str(entries[each.n].header.run_id) for each in job.studies}
            with progress_bars() as show:

                def advance(n: int, share: float, k: int) -> None:
                    show(f"n={n:<2}", share, f"k={k}" if k else "")
                    if share == 1 and n in entries:
                        entries.pop(n).close("FINISHED")

                Crew(Orders(runs, job.options, job.tracking, courier.experiment_id), job.workers).work(stop, advance)
            for entry in entries.values():
                entry.close("KILLED")
            print_results([summarize(ledger) for ledger in ledgers], job)


def _hold_parent_run(ledger: Ledger, courier: Courier, stack: ExitStack) -> Entry:
    """While this entry lives the parent run is RUNNING; if this process dies, whoever finds the entry ends the run."""
    params = as_params(ledger.definition.config_values())
    return stack.enter_context(courier.run(run_id=open_parent_run(ledger, courier), params=params))
