import pytest

from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.tracking.delivery import deliver
from kcolor.pipeline.tracking.outbox import Entry, Header
from kcolor.pipeline.tracking.uploader import tracked
from tests.pipeline.harness import client_of, runs_of


@pytest.fixture
def uploader(store):
    with tracked(Tracking(dir=str(store), uri=None, experiment="kcolor")) as uploader:
        yield uploader


def test_a_run_that_raises_is_failed_with_its_reason(uploader, store):
    with pytest.raises(ZeroDivisionError), uploader.run(name="broken"):
        print(1 / 0)
    uploader.drain()
    (run,) = runs_of(client_of(store))
    assert (run.info.status, run.data.tags["kcolor.error"]) == ("FAILED", "division by zero")


def test_a_dead_writers_run_arrives_once_however_far_it_got(uploader, store):
    entry = Entry.create(store / "pending", Header(destination=None, experiment_id=uploader.experiment_id, name="dead"))
    entry.log(1, {"x": 1.0})
    deliver(uploader.mlflow, entry)
    entry.log(2, {"x": 2.0})
    (entry.folder / "run_id.json").unlink()  # as if killed between creating the run and noting that
    with (entry.folder / "metrics.jsonl").open("a") as file:
        file.write('[1, 3, {"x')
    assert list(Entry.abandoned(store / "pending", None)) == []
    entry.release()
    assert list(Entry.abandoned(store / "pending", "http://elsewhere")) == []
    uploader.adopt_abandoned()
    assert uploader.drain() == 0
    (run,) = runs_of(uploader.mlflow)
    assert run.info.status == "KILLED"
    assert [point.value for point in uploader.mlflow.get_metric_history(run.info.run_id, "x")] == [1, 2]


def test_a_folder_that_a_kill_left_without_a_header_is_cleared(uploader, store):
    (store / "pending/half/artifacts").mkdir(parents=True)
    with uploader.run(name="alive") as entry:
        uploader.adopt_abandoned()
        assert list(store.glob("pending/*")) == [entry.folder]


def test_a_run_deleted_in_the_ui_is_set_aside_and_blocks_no_other(uploader, store):
    run_id = uploader.mlflow.create_run(uploader.experiment_id).info.run_id
    uploader.mlflow.delete_run(run_id)
    with uploader.run(run_id=run_id) as entry:
        entry.log(1, {"x": 1.0})
    with uploader.run(name="next"):
        pass
    assert uploader.drain() == 0
    assert [run.info.run_name for run in runs_of(uploader.mlflow)] == ["next"]
    assert len(list(store.glob("refused/*/metrics.jsonl"))) == 1
