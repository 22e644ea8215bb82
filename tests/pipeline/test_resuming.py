"""Which stored experiment a command carries on."""

from dataclasses import replace

import pytest

from kcolor import InputError
from kcolor.pipeline.config.compare_job import read_compare
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.store.experiments import ExperimentDatabase, StoredExperiment
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.study.resuming import Request
from kcolor.pipeline.study.tuning.sweep import request_of
from tests.pipeline.test_config import sweep


@pytest.fixture
def database(tmp_path):
    Store(tmp_path / "store").open()
    database = ExperimentDatabase(Store(tmp_path / "store"), None)
    database.create()
    yield database
    database.close()


def begin(database, *words, **changes):
    job = sweep("n=9", *words)
    study = replace(job.studies[0], **changes)
    StoredExperiment.begin(database, study, job.plans[9])
    return study


def resumed(database, *words):
    return request_of(sweep("n=9", *words)).resumed(database)


def test_a_changed_default_loses_no_study_and_a_further_n_takes_its_values(database):
    budget = replace(sweep("n=9").studies[0].budget, steps=7)
    old = begin(database, name="of-old", sampler="tpe", pruner="median", budget=budget)
    at_9, at_10 = resumed(database, "n=[9,10]")
    assert at_9 == old and (at_10.name, at_10.sampler, at_10.budget.steps) == ("of-old", "tpe", 7)
    assert resumed(database, "study.sampler=model")[0].name != "of-old"


def test_a_plain_command_keeps_a_studys_tuner_but_does_not_take_over_its_budget(database):
    other_budget = begin(database, "budget.steps=7")
    assert resumed(database)[0].name != other_budget.name
    with_tpe = begin(database, "study.sampler=tpe")
    assert resumed(database) == [with_tpe] and resumed(database, "budget.steps=7") == [other_budget]
    plain = begin(database)
    assert resumed(database) == [plain] and resumed(database, "study.sampler=tpe") == [with_tpe]


def test_a_rate_that_differs_in_its_last_bit_is_the_same(database):
    was = begin(database, "solver.max_mutation=0.1197196357636054")
    assert resumed(database, "solver.max_mutation=0.11971963576360539") == [was]


def test_a_named_study_keeps_what_is_left_out_and_refuses_what_differs(database):
    named = begin(database, "study.name=a", "budget.steps=7", "solver.population=9")
    assert resumed(database, "study.name=a") == [named]
    with pytest.raises(InputError, match=r"solver\.population was 9, is 20"):
        resumed(database, "study.name=a", "solver.population=20")
    assert resumed(database, "budget.steps=7", "solver.population=9")[0].name != "a"


def test_an_arm_means_one_thing_at_every_n(database, tmp_path):
    def comparisons(*words):
        job = compose("compare", ["study.name=m", "budget.steps=2000", *words], read_compare)
        return Request(job.comparisons, job.comparison_at).resumed(database), job.plans

    mine = tmp_path / "mine.yaml"
    mine.write_text("solver: {population: 5, max_mutation: 3/G}")
    arms = f"arms={{one:rank_ga_tuned,two:{mine}}}"
    (first,), plans = comparisons(arms, "n=9")
    StoredExperiment.begin(database, first, plans[9])
    assert comparisons(arms, "n=40")[0][0].arms["two"]["max_mutation"] == "3/G"
    mine.write_text("solver: {population: 6, max_mutation: 3/G}")
    for words, difference in [
        ([arms], r"arms\.two\.population was 5, is 6"),
        (["arms={one:rank_ga_tuned}"], r'arms was \["one", "two"\], is \["one"\]'),
        (["arms={one:ga,two:ga}"], r'arms\.one\.name was "rank_ga", is "ga"'),
    ]:
        with pytest.raises(InputError, match=f"began under other settings at n=9: .*{difference}"):
            comparisons("n=10", *words)


def test_nothing_is_said_of_an_n_that_the_command_does_not_run(database, recwarn):
    job = sweep("n=17", "budget.target=32")
    StoredExperiment.begin(database, job.studies[0], job.plans[17])
    resumed(database, "n=20", "budget.target=41")  # at n=17 no colouring has 41 colours
    assert [str(warning.message) for warning in recwarn] == []
