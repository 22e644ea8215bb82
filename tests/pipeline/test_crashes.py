import os
import random
import resource
import signal
import time

import psutil
import pytest

from tests.pipeline.harness import all_gone, assert_whole, background_kcolor, client_of, runs_of, study_of, wait_for


def command(trials, *more):
    study = (
        "study.name=a",
        f"study.trials={trials}",
        "study.seeds=2",
        "study.validation_seeds=2",
        "study.pruner=none",
        "study.effects=false",
    )
    return "sweep", "n=14", "budget.seconds=0.15", *study, *more


def wait_for_a_new_run(store):
    """Until a search that was not under way before has a colouring on disk."""
    old = set(store.glob("pending/*"))
    wait_for(
        lambda: [new for new in set(store.glob("pending/*")) - old if (new / "artifacts/best_coloring.json").exists()]
    )


@pytest.mark.slow
def test_the_same_command_carries_on_after_every_kind_of_death(kcolor, store, tmp_path):
    rng, client, kept = random.Random(7), client_of(store), {}
    blows = [
        (os.killpg, signal.SIGKILL),
        (os.killpg, signal.SIGINT),
        (os.kill, signal.SIGKILL),
        (os.kill, signal.SIGTERM),
    ]
    for send, blow in blows:
        with background_kcolor(*command(40, "workers=2"), cwd=tmp_path) as sweep:
            wait_for_a_new_run(store)
            time.sleep(rng.uniform(0, 1))
            workers = psutil.Process(sweep.pid).children()
            send(sweep.pid, blow)
            assert sweep.wait() == (-9 if blow == signal.SIGKILL else 130), sweep.log.read_text()
            wait_for(lambda: all_gone(workers))  # noqa: B023
            assert len(workers) == 3 and "Traceback" not in sweep.log.read_text()
        if (send, blow) != blows[0]:  # somebody lived to tidy up
            assert "RUNNING" not in {run.info.status for run in runs_of(client)}
            assert runs_of(client, "study")[0].info.status == "KILLED"
        if blow != signal.SIGKILL:
            page = runs_of(client, "study")[0].data.tags
            assert "unfinished" in sweep.log.read_text() and "won" not in sweep.log.read_text()
            assert page["kcolor.verdict"].startswith("unfinished") and "Best k" not in page["mlflow.note.content"]
        kept |= {
            each.number: each for each in study_of(store, "a-n14").trials if each.value and each.number not in kept
        }

    wanted = len(study_of(store, "a-n14").trials) + 4
    with background_kcolor(*command(wanted, "workers=1"), cwd=tmp_path) as sweep:
        wait_for_a_new_run(store)
        for child in psutil.Process(sweep.pid).children():  # the worker and the uploader
            child.kill()
        assert sweep.wait() == 0
        assert "another takes over" in sweep.log.read_text()
    study = study_of(store, "a-n14")
    assert_whole(study, client, trials=wanted, seeds=2)
    assert all(study.trials[number] == trial for number, trial in kept.items())
    assert list(store.glob("pending/*")) == []


@pytest.mark.slow
def test_two_sweeps_share_one_empty_store(tmp_path):
    arguments, store = command(8, "workers=1"), tmp_path / "mlruns"
    with background_kcolor(*arguments, cwd=tmp_path) as first, background_kcolor(*arguments, cwd=tmp_path) as second:
        assert (first.wait(), second.wait()) == (0, 0), first.log.read_text() + second.log.read_text()
    assert len(assert_whole(study_of(store, "a-n14"), client_of(store), trials=8, seeds=2)) == 16


@pytest.mark.slow
def test_a_full_disk_is_one_message_and_the_same_command_carries_on(kcolor, store, tmp_path):
    def fill():  # no file can grow past this, and the databases soon want to
        limit = (store / "mlflow.db").stat().st_size + 100_000
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    arguments = command(3, "workers=1")
    with background_kcolor(*arguments, cwd=tmp_path, preexec_fn=fill) as sweep:
        sweep.wait()
        said = sweep.log.read_text()
    assert "wait in" in said and "Traceback" not in said
    kcolor(*arguments)
    assert len(assert_whole(study_of(store, "a-n14"), client_of(store), trials=3, seeds=2)) == 6


@pytest.mark.long
def test_a_hundred_kills_neither_lose_nor_double_a_run(kcolor, store, tmp_path):
    """The runs are so short that most kills land in the book-keeping around them."""
    rng, trials = random.Random(100), 0

    def arguments():
        return *command(trials, "workers=2"), "budget.seconds=0.005", "study.sampler=random"

    for _ in range(100):
        done = len(study_of(store, "a-n14").trials) if trials else 0
        trials = done + rng.choice((1, 3, 40))  # so that kills hit the fresh seeds and the publication too
        with background_kcolor(*arguments(), cwd=tmp_path) as sweep:
            wait_for_a_new_run(store)
            time.sleep(rng.uniform(0, 0.4))
            everybody = [psutil.Process(sweep.pid), *psutil.Process(sweep.pid).children()]
            os.killpg(sweep.pid, signal.SIGKILL)
            wait_for(lambda: all_gone(everybody))  # noqa: B023
            assert "Traceback" not in sweep.log.read_text()
    trials = len(study_of(store, "a-n14").trials) + 1
    kcolor(*arguments())
    assert_whole(study_of(store, "a-n14"), client_of(store), trials=trials, seeds=2)
    assert [path.name for folder in ("pending", "refused", "damaged") for path in store.glob(f"{folder}/*")] == []
