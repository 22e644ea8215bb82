"""The store is the user's: it opens after a move, and in every later release.

format1/ holds what the first release wrote. Never make it anew; a new format gets a folder of its own.
"""

import json
import shutil
import sqlite3
import tarfile
from contextlib import closing
from importlib.resources import files
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory

from kcolor import InputError, load, verify
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.store.schemas import MLFLOW, OPTUNA
from kcolor.pipeline.tuning.summary import load_studies
from tests.pipeline.harness import assert_whole, client_of, runs_of, study_of, verified_k

FORMAT_1 = Path(__file__).with_name("format1")
SWEEP = "sweep", "n=9", "study.seeds=1", "study.validation_seeds=2", "study.pruner=none", "budget.steps=2000"


@pytest.fixture
def old_store(tmp_path):
    """Two trials of SWEEP, and an undelivered run with the checkpoint of a killed `solve n=20 budget.seconds=3`."""
    with tarfile.open(FORMAT_1 / "mlruns.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "mlruns"


def query(database, statement, *values):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def test_a_coloring_of_format_1_opens():
    coloring = load(FORMAT_1 / "coloring.json")
    assert verify(coloring).valid and (coloring.n, coloring.k, coloring.provenance["seed"]) == (9, 14, 1)


def test_a_store_of_format_1_opens_whole_in_another_place_and_goes_on(kcolor, old_store, tmp_path):
    kcolor("upgrade")
    assert "Resuming at" in kcolor("solve", "n=20", "budget.seconds=3").stderr
    (before,) = load_studies(old_store)
    assert len(before.trials) == 2 and before.best and len(before.arms["default"]) == 2
    kcolor(*SWEEP, "study.trials=3", "workers=1")
    client, study = client_of(old_store), study_of(old_store, before.definition.study_name)
    assert_whole(study, client, trials=3, seeds=1)
    assert study.trials[:2] == before.trials
    assert [run.info.status for run in runs_of(client, "solve")] == ["KILLED", "FINISHED"]
    for run in runs_of(client):
        assert run.info.artifact_uri.startswith(old_store.as_uri()) and verified_k(client, run, tmp_path) > 5
    kcolor("solve", next(old_store.glob("studies/*/tuned.yaml")), "budget.steps=100")


def test_a_copy_keeps_to_its_own_artifacts(kcolor, store, tmp_path):
    kcolor("solve", "n=5")
    copy = shutil.copytree(store, tmp_path / "é 100% copy")
    shutil.rmtree(store)
    kcolor("sync", f"tracking.dir={copy}")
    client = client_of(copy)
    assert [verified_k(client, run, tmp_path) for run in runs_of(client)] == [6]
    assert not store.exists()


def test_an_older_schema_is_a_guided_upgrade_with_a_backup(kcolor, old_store):
    database = old_store / "optuna.db"
    for statement in "DROP INDEX ix_trials_study_id", "UPDATE alembic_version SET version_num = 'v3.0.0.d'":
        query(database, statement)
    old = query(database, "SELECT * FROM trial_params")
    assert "kcolor upgrade" in kcolor("report", "--out", "site", status=2).stderr
    assert "optuna.db is upgraded" in kcolor("upgrade").stdout
    (backup,) = old_store.glob("optuna.db.*.backup")
    assert query(backup, "SELECT * FROM alembic_version") == [("v3.0.0.d",)]
    assert OPTUNA.is_current(database) and query(database, "SELECT * FROM trial_params") == old != []


def test_a_failed_upgrade_leaves_the_database_as_it_was(store):
    database = store / "mlflow.db"
    first = ScriptDirectory(str(files("mlflow") / MLFLOW.migrations)).get_base()
    query(database, "UPDATE alembic_version SET version_num = ?", first)  # its tables say otherwise
    before = database.read_bytes()
    with pytest.raises(InputError, match=r"could not upgrade .* unchanged"):
        MLFLOW.upgrade(database)
    assert database.read_bytes() == before


def test_what_a_newer_release_wrote_is_refused_and_left_alone(store):
    query(store / "mlflow.db", "UPDATE alembic_version SET version_num = 'future'")
    with pytest.raises(InputError, match="newer MLflow"):
        MLFLOW.is_current(store / "mlflow.db")
    (store / "store.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="newer kcolor"):
        Store(store).open()
    assert json.loads((store / "store.json").read_text()) == {"format": 2}
