"""The store is the user's: it opens after a move, and goes on in every later release."""

import json
import resource
import shutil
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from alembic.script import ScriptDirectory
from mlflow import MlflowClient

from kcolor import InputError, load, verify
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.store.database import Database
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.store.records import DEFAULT
from kcolor.pipeline.store.schemas import MLFLOW, OPTUNA
from kcolor.pipeline.store.upgrade import upgrade
from kcolor.pipeline.tracking.client.connection import connect
from tests.pipeline.harness import (
    all_gone,
    assert_whole,
    background_kcolor,
    client_of,
    contents_of,
    rows_of,
    runs_of,
    sqlite_url,
    study_of,
    verified_k,
    wait_for,
)

FORMAT_1 = Path(__file__).with_name("format1")
SWEEP = "sweep", "n=9", "study.seeds=1", "study.validation_seeds=2", "study.pruner=none", "budget.steps=2000"


def query(database, statement, *values):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def test_a_coloring_of_format_1_opens():
    coloring = load(FORMAT_1 / "coloring.json")
    assert verify(coloring).valid and (coloring.n, coloring.k, coloring.provenance["seed"]) == (9, 14, 1)


@pytest.mark.slow
def test_a_store_of_format_1_opens_whole_in_another_place_and_goes_on(kcolor, old_store, tmp_path):
    said = kcolor("solve", "n=20", "budget.seconds=3").stderr
    assert "Resuming at" in said and "its backup is" in said
    (before,) = contents_of(old_store).studies
    assert len(before.trials) == 2 and before.best and len(before.arms[DEFAULT]) == 2
    assert before.finished and before.answers is None
    kcolor(*SWEEP, "study.trials=3", "workers=1")
    client, study = client_of(old_store), study_of(old_store, before.definition.stored_name)
    assert_whole(study, client, trials=3, seeds=1)
    (after,) = contents_of(old_store).studies  # so no new study began under today's sampler
    assert after.trials[:2] == before.trials
    assert (after.definition.sampler, len(rows_of(next(old_store.glob("studies/*/effects.csv"))))) == ("tpe", 7)
    assert {run.data.tags["kcolor.trial_state"] for run in runs_of(client, "trial")} == {"complete"}
    (parent,) = runs_of(client, "study")
    assert [point.step for point in client.get_metric_history(parent.info.run_id, "trial_score")] == [0, 1, 2]
    assert parent.data.tags["mlflow.note.content"].count("Best k") == 1
    assert [run.info.status for run in runs_of(client, "solve")] == ["KILLED", "FINISHED"]
    for run in runs_of(client):
        assert run.info.artifact_uri.startswith(old_store.as_uri()) and verified_k(client, run, tmp_path) > 5
    kcolor("solve", next(old_store.glob("studies/*/tuned.yaml")), "budget.steps=100")


@pytest.mark.slow
def test_a_store_of_format_3_keeps_its_start_its_helpers_and_its_evaluations(kcolor, store, tmp_path):
    with tarfile.open(Path(__file__).with_name("format3") / "mlruns.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    sweep = "sweep", "n=7", "index=arboricity", "solver=ea", "solver.mutation=own.recolor", "start=arboricity.json"
    sweep += "budget.steps=2000", "study.name=own", "study.seeds=1", "study.validation_seeds=2", "study.effects=false"
    kcolor(*sweep, "study.trials=3", "workers=1")
    [study] = contents_of(store).studies
    assert [trial.scores for trial in study.trials[:2]] == [[6.5], [6.5]] and len(study.trials) == 3
    assert study.definition.start == load(tmp_path / "arboricity.json")

    arms = "arms={plain:ga,one:ea}", "control=plain"
    kcolor("compare", "n=9", *arms, "seeds=3", "budget.steps=2000", "study.name=rivals", "workers=1")
    runs = rows_of(store / "comparisons" / "rivals" / "runs.csv")
    stored = [(run["arm"], run["evaluations"]) for run in runs if run["seed"] != "2"]
    assert stored == [("plain", "1697"), ("plain", "1719"), ("one", "1209"), ("one", "1200")] and len(runs) == 6

    with (tmp_path / "helper.py").open("a") as helper:
        helper.write("EDITED = True\n")
    assert "helper.py" in kcolor(*sweep, "study.trials=4", status=2).stderr


@pytest.mark.slow
def test_a_copy_keeps_to_its_own_artifacts(kcolor, store, tmp_path):
    kcolor("solve", "n=5")
    copy = shutil.copytree(store, tmp_path / "é 100% copy")
    shutil.rmtree(store)
    kcolor("sync", f"tracking.dir={copy}")
    client = client_of(copy)
    assert [verified_k(client, run, tmp_path) for run in runs_of(client)] == [6]
    assert not store.exists()


@pytest.mark.slow
def test_an_older_schema_is_a_guided_upgrade_with_a_backup(kcolor, old_store):
    database = old_store / "optuna.db"
    for statement in "DROP INDEX ix_trials_study_id", "UPDATE alembic_version SET version_num = 'v3.0.0.d'":
        query(database, statement)
    old = query(database, "SELECT * FROM trial_params")
    assert "kcolor upgrade" in kcolor("report", "--out", "site", status=2).stderr
    assert "optuna.db is upgraded" in kcolor("upgrade").stdout
    backup, _ = sorted(old_store.glob("optuna.db.*.backup"), key=lambda path: path.stat().st_mtime)  # then it migrates
    assert query(backup, "SELECT * FROM alembic_version") == [("v3.0.0.d",)]
    assert (
        Database(OPTUNA, Store(old_store), None).check() and query(database, "SELECT * FROM trial_params") == old != []
    )


@pytest.mark.slow
def test_a_failed_upgrade_leaves_the_database_as_it_was(store):
    database = store / "mlflow.db"
    first = ScriptDirectory(str(MLFLOW.folder)).get_base()
    query(database, "UPDATE alembic_version SET version_num = ?", first)  # its tables say otherwise
    before = database.read_bytes()
    with pytest.raises(InputError, match=r"could not upgrade .* unchanged"):
        upgrade(Database(MLFLOW, Store(store), None))
    assert database.read_bytes() == before


def test_what_a_newer_release_wrote_is_refused_and_left_alone(store):
    query(store / "mlflow.db", "UPDATE alembic_version SET version_num = 'future'")
    before = (store / "mlflow.db").read_bytes()  # its paths are those of the fixture's first home
    with pytest.raises(InputError, match="newer MLflow"):
        connect(Tracking(dir=store, uri=None, experiment="kcolor"))
    assert (store / "mlflow.db").read_bytes() == before
    (store / "store.json").write_text(json.dumps({"format": 5}))
    with pytest.raises(InputError, match="newer kcolor"):
        Store(store).open()
    assert json.loads((store / "store.json").read_text()) == {"format": 5}


@pytest.mark.parametrize("schema", [MLFLOW, OPTUNA], ids=lambda schema: schema.library)
def test_the_revisions_are_those_that_alembic_finds(schema):
    scripts = ScriptDirectory(str(schema.folder))
    assert schema.revisions == {each.revision: each.is_head for each in scripts.walk_revisions()}


@pytest.mark.slow
def test_two_jobs_create_one_database_which_then_moves_with_its_project(kcolor, tmp_path):
    project, solve = tmp_path / "a?b #1", ("solve", "n=5", "tracking.uri=sqlite:///new.db?timeout=30")
    project.mkdir()
    with (
        background_kcolor(*solve, cwd=project) as first,
        background_kcolor(*solve, "tracking.dir=other", cwd=project) as second,
    ):
        assert (first.wait(), second.wait()) == (0, 0), first.log.read_text() + second.log.read_text()
    moved = project.rename(tmp_path / "moved")
    (home,) = [path.parents[1].name for path in moved.glob("*/artifacts/????????")]
    with background_kcolor(*solve, f"tracking.dir={home}", cwd=moved) as third:
        assert third.wait() == 0, third.log.read_text()
    client = MlflowClient(sqlite_url(moved / "new.db"))
    assert [verified_k(client, run, tmp_path) for run in runs_of(client)] == [6, 6, 6]
    assert not project.exists()


@pytest.mark.slow
def test_one_database_cannot_serve_both_libraries(kcolor, store, tmp_path):
    shutil.copy(store / "mlflow.db", tmp_path / "copy.db")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    for keys in (
        "study.storage=sqlite:///mlruns/mlflow.db",
        "study.storage=sqlite:///copy.db",
        "study.storage=sqlite:///x.db tracking.uri=sqlite:///./x.db",
    ):
        assert "use two databases" in kcolor(*SWEEP, *keys.split(), status=2).stderr
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_a_database_that_is_none_is_one_message(store):
    (store / "mlflow.db").write_text("not a database, but long enough to have a header" * 9)
    with pytest.raises(InputError, match=r"cannot use .*mlflow\.db: file is not a database"):
        connect(Tracking(dir=store, uri=None, experiment="kcolor"))
    (store / "mlflow.db").write_bytes(b"")
    assert not Database(MLFLOW, Store(store), None).check()  # so it is made anew


@pytest.mark.slow
def test_a_folder_of_plain_mlflow_is_left_as_it_is(kcolor, empty_store, tmp_path, monkeypatch):
    (tmp_path / "mlruns/0").mkdir(parents=True)
    (tmp_path / "mlruns/0/meta.yaml").write_text("name: Default")
    shutil.copytree(empty_store, tmp_path / "mlruns-kcolor")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///theirs.db")
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "theirs")
    said = kcolor("solve", "-m", "n=5").stderr
    assert "plain MLflow" in said and "not to MLFLOW_TRACKING_URI" in said and "the experiment 'kcolor'" in said
    assert [path.name for path in (tmp_path / "mlruns").rglob("*")] == ["0", "meta.yaml"]
    assert len(runs_of(client_of(tmp_path / "mlruns-kcolor"))) == 1


@pytest.mark.parametrize("command", ["ui tracking.dir=typo", "report --out site --store typo", "studies --store typo"])
@pytest.mark.slow
def test_a_missing_store_is_named_and_not_made(kcolor, tmp_path, command):
    assert "typo holds none" in kcolor(*command.split(), status=2).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_disk_that_fills_while_the_store_is_made_is_one_message(tmp_path):
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    Store(tmp_path / "mlruns").open()
    with background_kcolor("sync", cwd=tmp_path, preexec_fn=fill) as command:
        assert command.wait() == 2
    assert command.log.read_text().count("\n") == 1 and not (tmp_path / "mlruns/mlflow.db").exists()


@pytest.mark.slow
def test_sigterm_ends_an_upgrade_with_its_child(old_store, tmp_path):
    query(old_store / "optuna.db", "UPDATE alembic_version SET version_num = 'v3.0.0.d'")
    before = (old_store / "optuna.db").read_bytes()
    with background_kcolor("upgrade", cwd=tmp_path) as command:
        [child] = wait_for(psutil.Process(command.pid).children)
        wait_for(lambda: child.cpu_times().user > 0.1)
        child.suspend()  # so that it cannot end by itself
        command.terminate()
        assert command.wait() == 130
        wait_for(lambda: all_gone([child]), seconds=20)
    assert (old_store / "optuna.db").read_bytes() == before
