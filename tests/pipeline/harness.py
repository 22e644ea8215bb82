"""Running kcolor in the background, and reading a store back through MLflow's and Optuna's own clients."""

import csv
import os
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import optuna
import psutil
from mlflow import MlflowClient
from sqlalchemy import URL

from kcolor import load, verify
from kcolor.pipeline.archive import importing
from kcolor.pipeline.archive.contents import load_contents
from kcolor.pipeline.report.experiments import page_of
from kcolor.pipeline.store.experiments import ExperimentDatabase
from kcolor.pipeline.store.folder import Store
from tests.conftest import KCOLOR


def sqlite_url(path):
    return URL.create("sqlite", database=str(path)).render_as_string()


def import_file(job, path):
    return importing.import_file(job, path, page_of)


def contents_of(store):
    return load_contents(ExperimentDatabase(Store(store), None))


def client_of(store):
    return MlflowClient(sqlite_url(store / "mlflow.db"))


def collect_garbage(store):
    """Run `mlflow gc`, which erases what is deleted."""
    from click.testing import CliRunner
    from mlflow import set_tracking_uri
    from mlflow.cli import gc

    url = sqlite_url(store / "mlflow.db")
    done = CliRunner().invoke(gc, ["--backend-store-uri", url, "--tracking-uri", url])
    set_tracking_uri(None)
    assert done.exit_code == 0, (done.output, done.exception)


def runs_of(client, role=None):
    query = f"tags.`kcolor.role` = '{role}'" if role else ""
    experiment = client.get_experiment_by_name("kcolor").experiment_id
    return client.search_runs([experiment], query, order_by=["attributes.start_time"], max_results=5000)


def study_of(store, name):
    return optuna.load_study(study_name=name, storage=sqlite_url(store / "optuna.db"))


def artifact(client, run, name, folder):
    (folder / run.info.run_id).mkdir(exist_ok=True)
    return Path(client.download_artifacts(run.info.run_id, name, str(folder / run.info.run_id)))


def report_of(client, parent):
    """The text of a parent run's result.md."""
    with tempfile.TemporaryDirectory() as folder:
        return artifact(client, parent, "result.md", Path(folder)).read_text()


def verified_k(client, run, folder):
    coloring = load(artifact(client, run, "best_coloring.json", folder))
    assert verify(coloring).valid and coloring.n == int(run.data.params["n"])
    return coloring.k


def assert_whole(study, client, trials, seeds):
    """The study has exactly its trials, each seed of each has run, and nothing is left running or doubled."""
    assert [trial.state.name for trial in study.trials] == ["COMPLETE"] * trials
    assert len({str(trial.params) for trial in study.trials}) == trials
    n = str(study.user_attrs["definition"]["n"])
    runs = [run for run in runs_of(client) if run.data.params.get("n", n) == n]
    assert {run.info.status for run in runs} <= {"FINISHED", "KILLED", "FAILED"}
    (parent,) = [run for run in runs if run.data.tags["kcolor.role"] == "study"]
    assert parent.info.status == "FINISHED" and parent.data.metrics["trials"] == trials
    finished = [run for run in runs if run.info.status == "FINISHED" and run.data.tags["kcolor.role"] == "trial"]
    assert sorted((int(run.data.tags["kcolor.trial"]), int(run.data.params["seed"])) for run in finished) == [
        (trial, seed) for trial in range(trials) for seed in range(seeds)
    ]
    for run in finished:  # of two attempts at a run, MLflow must keep the one that the study recorded
        outcome = study.user_attrs[f"trial/{run.data.tags['kcolor.trial']}/{run.data.params['seed']}/{n}"]
        assert (run.data.metrics["score"], run.data.metrics["seconds"]) == (outcome["score"], outcome["seconds"])
    fresh = [
        run
        for run in runs
        if run.info.status == "FINISHED" and run.data.tags["kcolor.role"] not in ("trial", "study", "solve")
    ]
    recorded = {note["seconds"] for key, note in study.user_attrs.items() if key.startswith("run/")}
    assert recorded <= {run.data.metrics["seconds"] for run in fresh}
    assert len({run.info.run_name for run in fresh}) == len(fresh)
    assert {run.data.tags["mlflow.parentRunId"] for run in finished} == {parent.info.run_id}
    return finished


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found


@contextmanager
def background(*command, cwd, **options):
    """A process in a group of its own, all of which is killed at the end. Its output is in `process.log`."""
    log = cwd / f"output-{time.monotonic_ns()}.txt"
    with log.open("w") as file:
        process = subprocess.Popen(
            list(map(str, command)), cwd=cwd, stdout=file, stderr=file, start_new_session=True, **options
        )
    process.log = log
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, 9)
        process.wait()


def background_kcolor(*arguments, cwd, **options):
    return background(KCOLOR, *arguments, cwd=cwd, **options)


def all_gone(processes):
    with suppress(psutil.NoSuchProcess):
        return not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in processes)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def files_holding(folder, text):
    return [path for path in folder.rglob("*") if path.is_file() and text.encode() in path.read_bytes()]


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))
