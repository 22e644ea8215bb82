"""what a run costs PostgreSQL and an MLflow server, and how long a trial holds its study's lock."""

import time
from statistics import median

import psutil
from sqlalchemy import create_engine, text

from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.config.experiment import StudyPlan
from kcolor.pipeline.config.sweep_job import read_sweep
from kcolor.pipeline.store.experiments import ExperimentDatabase, StoredExperiment
from kcolor.pipeline.store.outbox import Outbox
from kcolor.pipeline.study.runner import Runner, Surroundings
from kcolor.pipeline.study.tuning.schedule import StudySchedule
from tests.benchmarks.measure import heading, row, scratch, timed
from tests.pipeline.harness import free_port
from tests.pipeline.servers import mlflow_server, postgresql

TRIALS, SEEDS = 60, 3
STUDY = "n=20", "study.name=a", "budget.steps=1e5", "study.pruner=none", "study.validation_seeds=0", "workers=1"
WRITES = "SELECT xact_commit, tup_inserted + tup_updated FROM pg_stat_database WHERE datname = current_database()"


def cpu_seconds(server):
    return sum(sum(process.cpu_times()[:4]) for process in [server, *server.children(recursive=True)])


def lock_seconds(folder, storage):
    """Handing out a trial. Recording it takes the lock once more, for about as long."""
    job = compose("sweep", [*STUDY, f"tracking.dir={folder}"], read_sweep)
    outbox, seconds = Outbox(job.tracking), []
    (study,) = job.studies
    stored = StoredExperiment(ExperimentDatabase(outbox.store, storage), study.stored_name)
    stopped = Surroundings(outbox=outbox, is_stopped=lambda: True, announce=print)  # so each trial goes back to wait
    schedule = StudySchedule({20: study}, {20: StudyPlan(trials=2 * TRIALS)})
    runners = {20: Runner(study, stored, "", stopped)}
    for _ in range(21):
        began = time.perf_counter()
        step = schedule.next_step(20, runners)
        seconds.append(2 * (time.perf_counter() - began))
        step.work()
    return median(seconds)


def main():
    port = free_port()
    with scratch() as folder, postgresql() as storage, mlflow_server(folder, port) as mlflow:
        url = storage.replace("://", "+psycopg://")
        with create_engine(url, isolation_level="AUTOCOMMIT").connect() as connection:
            postgres = psutil.Process(connection.scalar(text("SELECT pg_backend_pid()"))).parent()

            def counters():
                time.sleep(2)  # PostgreSQL publishes its statistics late
                commits, rows = connection.execute(text(WRITES)).one()
                return commits, rows, cpu_seconds(postgres), cpu_seconds(psutil.Process(mlflow.pid))

            sweep = "sweep", *STUDY, f"study.storage={storage}", f"tracking.uri=http://127.0.0.1:{port}"
            timed(*sweep, "study.trials=1", cwd=folder)
            before = counters()
            timed(*sweep, f"study.trials={TRIALS}", cwd=folder)
            each = [(now - then) / (SEEDS * (TRIALS - 1)) for now, then in zip(counters(), before, strict=True)]
        lock = lock_seconds(folder, storage) / SEEDS
    heading("resource", "for each run", "runs a second")
    row("PostgreSQL's writes", f"{each[1]:.0f} rows; {each[0]:.0f} commits", "")
    for name, seconds in ("a core of PostgreSQL", each[2]), ("one study's lock", lock), ("an MLflow process", each[3]):
        row(name, f"{1000 * seconds:.1f} ms", f"{1 / seconds:.0f}")
