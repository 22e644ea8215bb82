"""What each release stored opens whole, and its migration is all or nothing.

format1/ to format4/, mixed2/ and auto2/ hold the first stores of their formats, and export3/ the first such export.
Never make them anew.
"""

import json
import resource
import sqlite3
import subprocess
import sys
import tarfile
import warnings
from contextlib import closing
from pathlib import Path

import optuna
import pytest

from kcolor import InputError, pipeline
from kcolor.model.checks import Note
from kcolor.pipeline.archive.contents import load_contents
from kcolor.pipeline.store.experiments import ExperimentDatabase
from kcolor.pipeline.store.folder import FORMAT, Store
from tests.conftest import KCOLOR
from tests.pipeline.harness import (
    background_kcolor,
    client_of,
    contents_of,
    import_file,
    rows_of,
    runs_of,
    sqlite_url,
    study_of,
)
from tests.pipeline.servers import postgresql, read_only
from tests.pipeline.test_studies import job

pytestmark = pytest.mark.filterwarnings("ignore:.*is now in the format")

HERE = Path(__file__).parent
# What `kcolor studies --csv` printed of each store, before any migration of it.
LISTED = json.loads((HERE / "listed.json").read_text("utf-8"))
DYING = """
import os, sys
from pathlib import Path
from sqlalchemy import Engine, event
from kcolor.pipeline.store import files, migrate
from kcolor.pipeline.store.folder import Store

left = int(sys.argv[1])
def step(*_):
    global left
    if (left := left - 1) < 0:
        os.kill(os.getpid(), 9)
event.listen(Engine, "after_cursor_execute", step)
sys.addaudithook(lambda name, _: name == "os.rename" and step())
migrate.migrate_store(Store(Path("mlruns")))
"""


def unpack(name, folder):
    with tarfile.open(HERE / name / "mlruns.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "mlruns"


def listed(contents):
    return [[row[key] for key in ("name", "n", "trials", "runs", "k", "verdict")] for row in contents.rows()]


def dump(database):
    with closing(sqlite3.connect(database)) as connection:
        return list(connection.iterdump())


@pytest.mark.parametrize("name", ["format1", "format2", "format3", "auto2"])
def test_every_experiment_keeps_its_name_runs_and_verdict_and_the_backup_is_the_old_database(name, tmp_path):
    store = unpack(name, tmp_path)
    before = dump(store / "optuna.db")
    with pytest.warns(Note, match=r"its backup is .*optuna\.db\..*backup"):
        contents = contents_of(store)
    assert listed(contents) == LISTED[name]
    (backup,) = store.glob("*.backup")
    assert dump(backup) == before and json.loads((store / "store.json").read_text()) == {"format": FORMAT}
    for summary in contents.studies:
        assert study_of(store, summary.definition.stored_name).best_trial.number == summary.winning_trial.number
        winners = rows_of(store / "studies" / summary.definition.folder_name / "trials.csv")
        assert summary.winning_trial.score == max(float(row["score"]) for row in winners)
    with warnings.catch_warnings(action="error"):
        assert listed(contents_of(store)) == LISTED[name]


def test_the_store_of_format_4_opens_unchanged(tmp_path):
    store = unpack("format4", tmp_path)
    before = dump(store / "optuna.db")
    contents = contents_of(store)
    assert listed(contents) == LISTED["format4"] and dump(store / "optuna.db") == before
    assert all(each.answers and each.across for each in contents.studies)


@pytest.mark.slow
def test_the_export_of_format_3_imports_whole(store):
    assert import_file(job(store), HERE / "export3/four.zip") == {"against": 5, "four": 72}
    assert listed(contents_of(store)) == LISTED["format4"]
    assert pipeline.settings(store / "studies/four-across/tuned.yaml", 20).max_mutation == "6/G"


@pytest.mark.slow
def test_a_kill_at_any_step_leaves_the_old_store_or_the_new(tmp_path):
    for steps in 5, 14, 22, 30, 45, 60, 75:
        store = unpack("format3", tmp_path / str(steps))
        before = dump(store / "optuna.db")
        status = subprocess.run([sys.executable, "-c", DYING, str(steps)], cwd=store.parent, check=False).returncode
        after = "".join(dump(store / "optuna.db"))
        assert status in (0, -9) and (after == "".join(before) or '"format": 3' not in after)
        assert status or steps > 22
        assert listed(contents_of(store)) == LISTED["format3"]


@pytest.mark.slow
def test_a_full_disk_is_one_message_and_changes_nothing(tmp_path):
    store = unpack("format3", tmp_path)
    before = dump(store / "optuna.db")

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    with background_kcolor("studies", cwd=tmp_path, preexec_fn=fill) as command:
        assert command.wait() == 2 and command.log.read_text().count("\n") == 1, command.log.read_text()
    assert dump(store / "optuna.db") == before and not list(store.glob("*backup*"))
    assert listed(contents_of(store)) == LISTED["format3"]


@pytest.mark.slow
def test_two_commands_at_once_migrate_once(tmp_path):
    store = unpack("format2", tmp_path)
    with background_kcolor("studies", cwd=tmp_path) as first, background_kcolor("studies", cwd=tmp_path) as second:
        assert (first.wait(), second.wait()) == (0, 0)
    assert (first.log.read_text() + second.log.read_text()).count("its backup is") == len(list(store.glob("*.backup")))
    assert len(list(store.glob("*.backup"))) == 1 and listed(contents_of(store)) == LISTED["format2"]


@pytest.mark.slow
def test_a_read_only_store_is_listed_and_exported_from_a_copy(store, tmp_path):
    old = unpack("format3", tmp_path / "archived")
    before = {path: path.read_bytes() for path in old.rglob("*") if path.is_file()}
    with read_only(old) as powerless:
        for words in ["studies"], ["studies", "export", "--all", "--out", "all.zip"]:
            done = subprocess.run([*powerless, KCOLOR, *words, "--store", old], cwd=tmp_path, capture_output=True)
            assert done.returncode == 0 and b"rivals" in done.stdout and b"backup" not in done.stderr, done.stderr
    assert {path: path.read_bytes() for path in old.rglob("*") if path.is_file()} == before
    subprocess.run([KCOLOR, "studies", "import", "all.zip"], cwd=tmp_path, check=True)
    assert listed(contents_of(store)) == LISTED["format3"]


@pytest.mark.slow
def test_postgresql_is_migrated_behind_copies_of_its_tables(tmp_path):
    old = sqlite_url(unpack("format3", tmp_path) / "optuna.db")
    with postgresql() as uri:
        for name in optuna.get_all_study_names(old):
            optuna.copy_study(from_study_name=name, from_storage=old, to_storage=uri.replace("://", "+psycopg://"))
        Store(tmp_path / "new").open()
        with pytest.warns(Note, match=r"its backup is in its tables kcolor_backup_"):
            contents = load_contents(ExperimentDatabase(Store(tmp_path / "new"), uri))
    assert listed(contents) == LISTED["format3"]


@pytest.mark.slow
def test_a_comparison_with_other_arms_at_another_n_becomes_two_that_go_on(kcolor, tmp_path):
    store, small = unpack("mixed2", tmp_path), ("budget.steps=2000", "workers=1")
    assert [(each.name, each.ns, each.labels, len(each.runs)) for each in contents_of(store).comparisons] == [
        ("m", [9, 11], ["rank_ga", "anneal"], 8),
        ("m-part-n10", [10], ["anneal", "rank_ga_tuned", "rank_ga"], 6),
    ]
    kcolor("compare", "study.name=m", "arms=[rank_ga,anneal]", "n=[9,12]", "seeds=2", *small)
    assert "All its runs are finished" in kcolor("studies", "extend", "m", "--workers", "1").stderr
    assert "under other settings" in kcolor("compare", "study.name=m", "arms=[ea]", "n=13", *small, status=2).stderr
    kcolor("studies", "extend", "m-part-n10", "--seeds", "3", "--workers", "1")
    assert [len(rows_of(store / "comparisons" / name / "runs.csv")) for name in ("m", "m-part-n10")] == [12, 9]
    tuned = [run for run in runs_of(client_of(store), "arm") if run.data.tags["kcolor.arm"] == "rank_ga_tuned"]
    assert [run.data.params["solver.population"] for run in tuned] == ["6"] * 3  # as it began, not as shipped now


@pytest.mark.slow
def test_a_study_whose_solver_has_changed_opens_and_is_never_mixed(kcolor, tmp_path, monkeypatch):
    """At 418e042, `auto` on a host was `anneal`."""
    store = unpack("auto2", tmp_path)
    monkeypatch.chdir(tmp_path)
    words = "host=grid4x5 solver=auto budget.steps=3000 study.seeds=1 study.validation_seeds=1 study.trials=2"
    with pytest.raises(InputError, match=r"made by kcolor 1\.0\.0 \(418e042\).*another study\.name"):
        pipeline.sweep(*words.split())
    assert listed(contents_of(store)) == LISTED["auto2"]
    run = runs_of(client_of(store), "trial")[0].info.run_id
    done = subprocess.run([KCOLOR, "rerun", run], capture_output=True, text=True, check=False)
    assert (done.returncode, "kcolor 1.0.0 made that run" in done.stderr) in ((0, False), (3, True))
    assert pipeline.settings(next(store.glob("studies/*/tuned.yaml"))).name == "auto"
