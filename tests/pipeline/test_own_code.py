"""The user's code in studies and comparisons: all of it is followed, workers find it, and its faults are named."""

import hashlib
import re
import subprocess
import sys

import pytest

from kcolor import InputError, pipeline
from kcolor.model.checks import Note
from tests.conftest import KCOLOR
from tests.pipeline.harness import artifact, client_of, contents_of, runs_of

STUDY = "n=14", "budget.steps=100", "study.seeds=1", "study.validation_seeds=0", "workers=1"
HELPED = """
from dataclasses import dataclass
from own import Jump

@dataclass(frozen=True)
class Helped:
    idle: int = 0

    def begin(self, n, seed, start):
        from ideas import helper
        return Jump(n, helper.K, 10)
"""
COMPILING = """
from dataclasses import dataclass
import numba
from own import Jump

@numba.njit
def count(steps):
    return sum([step * step for step in range(steps)])

class Slow(Jump):
    def advance(self, until):
        count(until - self.steps)
        super().advance(until)

@dataclass(frozen=True)
class Compiling:
    def begin(self, n, seed, start):
        return Slow(n, 10, 1000)
"""


@pytest.mark.slow
def test_an_edited_helper_refuses_a_named_study_and_begins_a_new_unnamed_one(here, store):
    (here / "helped.py").write_text(HELPED)
    (here / "ideas").mkdir()
    helper = here / "ideas/helper.py"
    helper.write_text("K = 11")
    words = *STUDY, "solver._target_=helped.Helped", "space.params.idle={low:0,high:9}"
    pipeline.sweep(*words, "study.name=h", "study.trials=1")
    first = pipeline.sweep(*words, "study.trials=1")
    client = client_of(store)
    run = runs_of(client, "trial")[0]
    assert artifact(client, run, "own_code/ideas/helper.py", here).read_text() == "K = 11"
    assert run.data.tags["kcolor.helper.ideas/helper.py"] == hashlib.sha256(b"K = 11").hexdigest()

    helper.write_text("K = 12")
    with pytest.raises(InputError, match=r"ideas/helper\.py has changed"):
        pipeline.sweep(*words, "study.name=h", "study.trials=2")
    second = pipeline.sweep(*words, "study.trials=1")
    assert (first.k[0], second.k[0]) == (11, 12) and second.name[0] != first.name[0]
    helper.write_text("K = 11")
    assert pipeline.sweep(*words, "study.trials=2").name[0] == first.name[0]


@pytest.mark.slow
def test_workers_find_the_code_that_a_script_in_another_folder_finds(here, store):
    (here / "exp").mkdir()
    (here / "own.py").rename(here / "exp/own.py")
    (here / "toy.yaml").write_text("solver._target_: own.Toy")
    script = "from kcolor import pipeline\nprint(*pipeline.compare('arms=[toy.yaml]', 'n=14', 'seeds=2').runs.k)"
    (here / "exp/run.py").write_text(script)
    assert subprocess.check_output([sys.executable, "exp/run.py"], text=True) == "10 10\n"


def test_code_that_only_the_caller_has_is_refused_with_advice(here, monkeypatch):
    monkeypatch.setattr(sys.modules["__main__"], "f", lambda x: x.used, raising=False)
    with pytest.raises(InputError, match=r"__main__\.f.*file"):
        pipeline.sweep(*STUDY, "solver.fitness=__main__.f")


@pytest.mark.slow
def test_compiling_is_not_charged_to_the_estimate(kcolor, here):
    (here / "compiling.py").write_text(COMPILING)
    (here / "c.yaml").write_text("solver._target_: compiling.Compiling")
    said = kcolor("compare", "arms=[c.yaml]", "n=14", "seeds=1", "budget.steps=1e6", "workers=1")
    assert re.search(r"1 run: up to \d+ (s|min) ", said.stderr)  # with it, a million steps would take days


@pytest.mark.slow
def test_a_run_that_ends_its_process_fails_by_name_and_the_others_go_on(kcolor, here, store):
    (here / "crash.yaml").write_text("solver._target_: own.Crashing")
    (here / "toy.yaml").write_text("solver._target_: own.Toy")
    done = kcolor("compare", "arms={bad:crash.yaml,good:toy.yaml}", "n=14", "seeds=3", "budget.steps=100", "workers=1")
    assert "n=14 bad seed 1 failed: its process was killed by signal 11" in done.stderr
    assert "failed 1 run, left out: bad seed 1" in done.stdout
    (row,) = contents_of(store).rows()
    assert (row["runs"], row["verdict"]) == (5, "finished; 1 run failed")
    failed = [run.info.run_name for run in runs_of(client_of(store)) if run.info.status == "FAILED"]
    assert failed == ["n=14 bad seed 1"]


@pytest.mark.slow
@pytest.mark.parametrize(("how", "cause"), [("raise", "ZeroDivisionError: as planned"), ("exit", "with status 0")])
def test_a_comparison_whose_every_run_fails_ends_with_status_2_and_the_cause(here, store, how, cause):
    (here / "crash.yaml").write_text(f"solver: {{_target_: own.Crashing, how: {how}, 'on': -1}}")
    words = "compare", "arms=[crash.yaml]", "n=14", "seeds=2", "budget.steps=100", "workers=1"
    done = subprocess.run([KCOLOR, *words], capture_output=True, text=True)  # it shows the user's own traceback
    assert done.returncode == 2
    assert re.search(f"every run of crash.yaml at n=14 has failed, the first since .*{cause}", done.stderr)
    assert runs_of(client_of(store), "comparison")[0].info.status == "FAILED"


@pytest.mark.slow
def test_a_trial_that_ends_its_process_fails_alone(here, store):
    words = "solver._target_=own.Crashing", "space.params.on={choices:[1,0]}", "study.sampler=grid"
    with pytest.warns(Note, match="trial 001 seed 0 failed: its process was killed"):
        pipeline.sweep(*STUDY, *words)
    (summary,) = contents_of(store).studies
    assert summary.finished and [trial.number for trial in summary.failed_trials] == [1]


def test_a_range_of_whole_numbers_around_a_fraction_is_refused_with_advice(here):
    words = "solver.params.rate=0.2", "space.params.params.rate={low:0,high:1}"
    with pytest.raises(InputError, match=r"the setting is 0\.2; write its ends as 0\.0 and 1\.0"):
        pipeline.sweep(*STUDY, *words)
