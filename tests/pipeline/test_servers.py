"""A lab's shared MLflow server, with basic auth and two users; and MLflow on PostgreSQL."""

import os
import shutil
from dataclasses import replace

import pytest
from mlflow import MlflowClient

from kcolor import InputError
from kcolor.model.checks import Note
from kcolor.pipeline.archive.exporting import export
from kcolor.pipeline.archive.removal import remove
from kcolor.pipeline.config.jobs import StoreJob
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.store.outbox import Outbox
from kcolor.pipeline.tracking.client.uploader import Uploader
from tests.pipeline.harness import contents_of, files_holding, import_file, runs_of, verified_k
from tests.pipeline.servers import PASSWORD, postgresql, shared_server
from tests.pipeline.test_studies import EXPORT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(empty_store, tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    shutil.copy(empty_store / "mlflow.db", folder)
    with shared_server(folder) as running:
        yield running


@pytest.fixture
def keys(server, tmp_path):
    """The tracking keys of a user and an experiment."""
    Store(tmp_path / "mlruns").open()
    before = dict(os.environ)  # the passwords go there
    yield lambda user, experiment: Tracking(dir=tmp_path / "mlruns", uri=server.uri(user), experiment=experiment)
    os.environ.clear()
    os.environ.update(before)


def write_run(tracking, name, **tags):
    with Outbox(tracking).entry(name=name, tags=tags) as entry:
        entry.put("file.txt", name)
        entry.close("FINISHED", last=(1, {"score": 1.0}))


def test_anothers_experiment_is_refused_at_the_start(server, kcolor, tmp_path):
    server.new_experiment("alice", "alices")
    said = kcolor("solve", "n=5", f"tracking.uri={server.uri('bob')}", "tracking.experiment=alices", status=2).stderr
    assert "does not let you add runs to the MLflow experiment 'alices'" in said and PASSWORD not in said
    assert list(tmp_path.glob("mlruns/pending/*")) == []


def test_a_forbidden_run_is_set_aside_the_next_arrives_and_sync_sends_it_once_it_is_allowed(server, keys, tmp_path):
    theirs, own = server.new_experiment("alice", "first"), server.new_experiment("bob", "second")
    write_run(keys("bob", "first"), "forbidden")
    write_run(keys("bob", "second"), "allowed")
    uploader = Uploader(keys("bob", "second"))
    assert uploader.experiment() == own
    with pytest.warns(Note, match="403.*ask the experiment's owner"):
        assert uploader.drain() == 0
    assert (server.runs(theirs), server.runs(own)) == ([], [("allowed", "FINISHED")])
    with pytest.warns(Note):
        (line,) = uploader.sync()
    assert "Permission denied" in line and "right to edit" in line
    assert files_holding(tmp_path, PASSWORD) == []
    server.grant("bob", theirs, "EDIT")
    assert uploader.sync() == [] and server.runs(theirs) == [("forbidden", "FINISHED")]


def test_the_right_to_edit_is_enough_even_for_a_run_that_is_done_twice(server, keys):
    experiment = server.new_experiment("alice", "shared")
    server.grant("bob", experiment, "EDIT")
    uploader = Uploader(tracking := keys("bob", "shared"))
    assert uploader.experiment() == experiment
    for name in "earlier", "later":
        write_run(tracking, name, **{"kcolor.identity": "ab"})
    assert uploader.sync() == []
    assert server.runs(experiment) == [("earlier", "KILLED"), ("later", "FINISHED")]


def test_a_wrong_password_is_named_and_not_shown(server, keys, tmp_path):
    with pytest.raises(InputError, match="not authenticated") as refusal:
        Uploader(Tracking(dir=tmp_path, uri=server.uri("bob").replace(PASSWORD, "not-that-one"), experiment="x"))
    assert "not-that-one" not in str(refusal.value)


def test_artifacts_in_a_plain_folder_need_the_server_to_see_that_folder(server, keys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shared = server.new_experiment("bob", "one disk", artifact_location=str(tmp_path / "artifacts"))
    for _ in range(2):
        assert Uploader(keys("bob", "one disk")).experiment() == shared
    assert server.runs(shared) == []
    server.new_experiment("bob", "two disks", artifact_location="/proc/self/cwd/artifacts")  # each process has its own
    with pytest.raises(InputError, match="not the same folder here as on the server"):
        Uploader(keys("bob", "two disks")).experiment()


def test_a_removal_without_the_right_leaves_the_study_whole_and_a_second_copy_is_apart(server, keys, tmp_path):
    experiment = server.new_experiment("alice", "lab")
    server.grant("bob", experiment, "EDIT")
    job = StoreJob(tracking=keys("bob", "lab"), storage=None)
    import_file(job, EXPORT)
    runs = server.runs(experiment)
    with pytest.raises(InputError, match=r"nothing of 'toy' was removed: .*right to manage"):
        remove(job, "toy")
    assert server.runs(experiment) == runs and len(contents_of(job.tracking.dir).studies) == 1
    assert export(job, ["toy"], tmp_path / "again.zip") == {"toy": 7}

    alices = StoreJob(tracking=replace(keys("alice", "lab"), dir=tmp_path / "alice"), storage=None)
    import_file(alices, tmp_path / "again.zip")
    assert remove(alices, "toy") == 7 and server.runs(experiment) == runs


def test_an_export_fails_where_the_server_does_not_serve_the_artifacts(server, keys, tmp_path):
    server.new_experiment("bob", "unserved", artifact_location=str(tmp_path / "disk"))
    job = StoreJob(tracking=keys("bob", "unserved"), storage=None)
    import_file(job, EXPORT)
    shutil.rmtree(tmp_path / "disk")  # as on any other machine
    with pytest.raises(InputError, match=r"are not at .*disk"):
        export(job, ["toy"], tmp_path / "out.zip")
    assert not (tmp_path / "out.zip").exists()


def test_postgresql_takes_a_cyrillic_path_and_a_long_name_and_refuses_too_long_a_path_at_once(kcolor, keys, tmp_path):
    with postgresql() as uri:
        store = tmp_path / ("я" * 40 + " 100%")
        kcolor("solve", "n=5", f"tracking.uri={uri}", f"tracking.dir={store}")
        write_run(tracking := Tracking(dir=store, uri=uri, experiment="kcolor"), "long " * 60)
        assert Uploader(tracking).sync() == []
        client = MlflowClient(uri)
        solved, named = runs_of(client)
        assert verified_k(client, solved, tmp_path) == 6 and named.info.run_name.startswith("long long")
        assert len(list(store.glob("artifacts/*/*/artifacts/best_coloring.json"))) == 1
        with pytest.raises(InputError, match=r"at most 157 characters .* shorter path"):
            Store(deep := tmp_path / ("x" * 150)).open()
            Uploader(Tracking(dir=deep, uri=uri, experiment="deep")).experiment()
        assert client.get_experiment_by_name("deep") is None
