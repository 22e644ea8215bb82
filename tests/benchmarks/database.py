"""the CPU time that a run costs PostgreSQL and an MLflow server."""

import time

import psutil
from sqlalchemy import create_engine, text

from tests.benchmarks.measure import heading, row, scratch, timed
from tests.pipeline.harness import free_port
from tests.pipeline.servers import mlflow_server, postgresql

TRIALS, SEEDS = 60, 3
STUDY = "n=20", "study.name=a", "budget.steps=1e5", "study.pruner=none", "study.validation_seeds=0", "workers=1"


def cpu_seconds(server):
    return sum(sum(process.cpu_times()[:4]) for process in [server, *server.children(recursive=True)])


def main():
    port = free_port()
    with scratch() as folder, postgresql() as storage, mlflow_server(folder, port) as mlflow:
        url = storage.replace("://", "+psycopg://")
        with create_engine(url, isolation_level="AUTOCOMMIT").connect() as connection:
            postgres = psutil.Process(connection.scalar(text("SELECT pg_backend_pid()"))).parent()

            def counters():
                time.sleep(2)  # until the sweep's connections have ended, and count among PostgreSQL's children
                return cpu_seconds(postgres), cpu_seconds(psutil.Process(mlflow.pid))

            sweep = "sweep", *STUDY, f"study.storage={storage}", f"tracking.uri=http://127.0.0.1:{port}"
            timed(*sweep, "study.trials=1", cwd=folder)
            before = counters()
            timed(*sweep, f"study.trials={TRIALS}", cwd=folder)
            each = [(now - then) / (SEEDS * (TRIALS - 1)) for now, then in zip(counters(), before, strict=True)]
    heading("server", "CPU time for each run", "workers that it can serve, with runs of 10 s")
    for name, seconds in zip(("a core of PostgreSQL", "an MLflow process"), each, strict=True):
        row(name, f"{1000 * seconds:.1f} ms", f"{10 / seconds:,.0f}")
