"""Many machines: a real PostgreSQL, a real MLflow server and submitit's local executor, all on 127.0.0.1."""

import shutil
import tempfile
from pathlib import Path

import optuna
import psutil
import psycopg
import pytest
from mlflow import MlflowClient

from kcolor import pipeline
from tests.pipeline.harness import (
    assert_whole,
    background_kcolor,
    files_holding,
    free_port,
    runs_of,
    sqlite_url,
    verified_k,
    wait_for,
)
from tests.pipeline.servers import PASSWORD, mlflow_server, postgresql

STUDY = (
    "n=14",
    "study.name=a",
    "study.seeds=1",
    "study.validation_seeds=2",
    "study.pruner=none",
    "study.effects=false",
    "workers=1",
)


@pytest.fixture
def server_folder(empty_store, tmp_path):
    """Holds a database with MLflow's tables, and no experiment named kcolor."""
    folder = tmp_path / "server"
    folder.mkdir()
    shutil.copy(empty_store / "mlflow.db", folder)
    MlflowClient(sqlite_url(folder / "mlflow.db")).rename_experiment("1", "other")
    return folder


@pytest.mark.slow
def test_jobs_with_stores_of_their_own_share_a_study_and_leak_no_password(kcolor, server_folder, tmp_path):
    port = free_port()
    with postgresql() as storage, mlflow_server(server_folder, port):
        sweep = (
            "sweep",
            *STUDY,
            f"tracking.uri=http://me:{PASSWORD}@127.0.0.1:{port}",
            "budget.seconds=0.3",
            "study.trials=8",
        )
        wrong = kcolor(*sweep, f"study.storage={storage.replace(PASSWORD, PASSWORD + 'x')}", status=2)
        assert "study.storage" in wrong.stderr and PASSWORD not in wrong.stderr

        with background_kcolor(*sweep, f"study.storage={storage}", cwd=tmp_path):  # killed as it works
            wait_for(lambda: list(tmp_path.glob("mlruns/pending/*/artifacts/best_coloring.json")))
        with tempfile.TemporaryDirectory() as own:  # this time the password comes from the user's own config
            (Path(own) / "experiment").mkdir()
            (Path(own) / "experiment/mine.yaml").write_text(f"# @package _global_\nstudy: {{storage: '{storage}'}}")
            launcher = "--multirun", "hydra/launcher=submitit_local", "--config-dir", own, "experiment=mine"
            done = kcolor(*sweep, *launcher, "tracking.dir=mlruns,other")

        client = MlflowClient(f"http://127.0.0.1:{port}")
        study = optuna.load_study(study_name="a-n14", storage=storage.replace("://", "+psycopg://"))
        runs = assert_whole(study, client, trials=8, seeds=1)
        assert all(verified_k(client, run, tmp_path) == run.data.metrics["k_verified"] for run in runs)
    assert list(tmp_path.rglob("multirun.yaml")) and not list(tmp_path.glob("mlruns/*.db"))
    assert PASSWORD not in done.stdout + done.stderr and files_holding(tmp_path, PASSWORD) == []


@pytest.mark.slow
def test_the_search_goes_on_while_the_server_is_away_and_nothing_is_lost(kcolor, server_folder, tmp_path):
    port, store = free_port(), tmp_path / "mlruns"
    uri = f"http://127.0.0.1:{port}"
    assert "tracking.uri" in kcolor("solve", "n=9", f"tracking.uri={uri}", status=2).stderr
    arguments = "sweep", *STUDY, f"tracking.uri={uri}", "budget.seconds=0.3", "study.trials=5"
    server = mlflow_server(server_folder, port)
    server.__enter__()
    with background_kcolor(*arguments, cwd=tmp_path) as sweep:
        try:
            wait_for(lambda: list(store.glob("pending/*/artifacts/best_coloring.json")))
        finally:
            server.__exit__(None, None, None)
        wait_for(
            lambda: (store / "studies/a-n14/tuned.yaml").exists() and len(psutil.Process(sweep.pid).children()) < 2
        )
        with mlflow_server(server_folder, port):
            assert sweep.wait() == 0 and sweep.log.read_text().count("MLflow is not taking runs") == 1
            assert "Retrying" not in sweep.log.read_text()
            kcolor("sync", f"tracking.uri={uri}")
            client = MlflowClient(uri)
            study = optuna.load_study(study_name="a-n14", storage=sqlite_url(store / "optuna.db"))
            runs = assert_whole(study, client, trials=5, seeds=1)
            assert len(runs) == 5 and {run.info.status for run in runs_of(client)} == {"FINISHED"}
            assert all(verified_k(client, run, tmp_path) == run.data.metrics["k_verified"] for run in runs)
    assert list(store.glob("pending/*")) == []


@pytest.mark.slow
def test_postgresql_is_created_once_serves_one_library_and_outlasts_an_idle_timeout(kcolor, tmp_path):
    with postgresql() as uri:
        with psycopg.connect(uri, autocommit=True) as connection:
            connection.execute("CREATE DATABASE optuna")
            connection.execute("ALTER DATABASE optuna SET idle_session_timeout = 500")
        solve = "solve", "n=5", f"tracking.uri={uri}"
        with (
            background_kcolor(*solve, cwd=tmp_path) as first,
            background_kcolor(*solve, "tracking.dir=b", cwd=tmp_path) as second,
        ):
            assert (first.wait(), second.wait()) == (0, 0), first.log.read_text() + second.log.read_text()
        assert len(runs_of(MlflowClient(uri))) == 2
        assert "use two databases" in kcolor("sweep", *STUDY, f"study.storage={uri}", status=2).stderr
        storage = f"study.storage={uri.removesuffix('postgres')}optuna"
        keys = "study.trials=1", "study.validation_seeds=0", "budget.seconds=1"
        assert "the baseline won" in kcolor("sweep", *STUDY, *keys, storage, f"tracking.uri={uri}").stdout
        assert list(pipeline.open_store(tmp_path / "mlruns", storage, f"tracking.uri={uri}").runs("a").role) == [
            "trial"
        ]
