"""A sweep: one study for each n, worked on by a crew of processes."""

from contextlib import ExitStack

from ..cli.sweep_table import print_results
from ..cli.terminal import note, progress_bars
from ..config.jobs import SweepJob
from ..runs.search import as_params
from ..store.optuna_db import Database, database_errors
from ..tracking.outbox import Entry
from ..tracking.uploader import Uploader, tracked
from ..workers.pool import Pool
from ..workers.signals import stop_flag
from ..workers.worker import Orders
from .cost import describe_cost
from .parents import open_parent_run
from .stored_study import FINISHED, StoredStudy
from .summary import summarize


def sweep(job: SweepJob) -> None:
    with stop_flag() as stop, tracked(job.tracking) as uploader:
        database = Database(uploader.store, job.options.storage)
        with database_errors(job.options.storage or uploader.store.optuna_db), ExitStack() as parents:
            studies = StoredStudy.create_all(database, job.studies)
            finished = {
                stored.definition.n: sum(trial.state in FINISHED for trial in stored.trials()) for stored in studies
            }
            note(describe_cost(job, finished))
            entries = {stored.definition.n: _hold_parent_run(stored, uploader, parents) for stored in studies}
            runs = {each.study_name: str(entries[each.n].header.run_id) for each in job.studies}
            with progress_bars() as show:

                def advance(n: int, share: float, k: int) -> None:
                    show(f"n={n:<2}", share, f"k={k}" if k else "")
                    if share == 1 and n in entries:
                        entries.pop(n).close("FINISHED")

                Pool(Orders(runs, job.options, job.tracking, uploader.experiment_id), job.workers).work(stop, advance)
            for entry in entries.values():
                entry.close("KILLED")
            print_results([summarize(stored) for stored in studies], job)


def _hold_parent_run(stored: StoredStudy, uploader: Uploader, stack: ExitStack) -> Entry:
    """While this entry lives the parent run is RUNNING; if this process dies, whoever finds the entry ends the run."""
    params = as_params(stored.definition.config_values())
    return stack.enter_context(uploader.run(run_id=open_parent_run(stored, uploader), params=params))
