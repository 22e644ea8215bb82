"""An arm means one thing at every n, a comparison is fair by default, and every view shows every run."""

import json

import pytest

from kcolor import Budget, InputError, best_known, pipeline, save
from kcolor.model.checks import Note
from kcolor.pipeline.config.compare_job import read_compare
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.report.comparison.files import function_id
from tests.pipeline.harness import client_of, contents_of, report_of, rows_of, runs_of

SMALL = "budget.steps=2000", "workers=1"


def job(*words):
    return compose("compare", ["study.name=m", "budget.steps=2000", *words], read_compare)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.yaml").write_text("solver: {population: 5, max_mutation: 3/G}")
    return tmp_path / "mine.yaml"


def test_arms_with_labels_on_the_command_line_and_in_a_file(mine):
    mine.with_name("all.yaml").write_text(
        "n: 9\ncontrol: 2\narms:\n  plain GA: ga\n  2: mine.yaml\n  v1.5: {name: ea, offspring: 3, weights.std: 0}\n"
    )
    typed, filed = job("arms={plain GA:ga, 2:mine.yaml}", "n=9", "control=2"), job("all.yaml")
    arms = filed.comparisons[0].arms
    assert list(arms) == ["plain GA", "2", "v1.5"] and typed.plans == filed.plans
    assert typed.comparisons[0].arms == {label: arms[label] for label in ("plain GA", "2")}
    assert (arms["v1.5"]["name"], arms["v1.5"]["offspring"], arms["v1.5"]["weights"]["std"]) == ("ea", 3, 0)
    assert list(job("all.yaml", "arms={only:ga}", "control=null").comparisons[0].arms) == ["only"]


def test_each_n_has_its_own_target():
    def targets(word):
        return [each.budget.target for each in job("arms=[ea]", "n=[9,20]", f"budget.target={word}").comparisons]

    assert (targets("paper"), targets("record"), targets("{20:30,9:12}")) == (
        [13, 39],
        [14, best_known(20).k],
        [12, 30],
    )
    for word, message in ("{9:12}", "lists no k for n=20"), ("best", "paper, record or"), ("{9:0}", "for n=9 must"):
        with pytest.raises(InputError, match=message):
            targets(word)


@pytest.mark.parametrize("name", ["rivals", "operators"])
def test_the_shipped_comparisons_tune_every_arm_alike_on_other_seeds(name):
    asked = compose("compare", [f"experiment={name}"], read_compare)
    studies = [tuning.studies[0] for tuning in asked.tunings.values()]
    assert len({study.name for study in studies}) == 4
    assert len({(each.seed, each.seeds, each.budget, each.sampler, each.pruner) for each in studies}) == 1
    assert studies[0].seed >= asked.comparisons[0].seed + 1000


def test_each_problem_has_its_own_function_id():
    words = ["n=10"], ["n=10", "index=achromatic"], ["host=petersen"], ["host=K5,5"], ["host=K5,5", "index=achromatic"]
    ids = [function_id(job("arms=[ea]", *each).comparisons[0].problem) for each in words]
    assert ids[0] == 1 and len(set(ids)) == 5


@pytest.mark.slow
def test_the_store_keeps_every_n_and_seed_and_each_view_names_its_problem(kcolor, store, tmp_path):
    command = "compare", "arms=[rank_ga,ea]", "index=achromatic", "study.name=x", *SMALL
    kcolor(*command, "n=9", "seeds=3")
    assert "hold more" in kcolor(*command, "n=10", "seeds=2", "budget.steps=3000").stdout
    said = kcolor(*command, "n=9", "seeds=2", "out=asked").stdout
    assert "The achromatic index of K_n: 2k steps a run on seeds 0 to 1 at n = 9." in said and "hold more" in said
    assert len(rows_of(tmp_path / "asked/runs.csv")) == 4
    runs = rows_of(store / "comparisons/x/runs.csv")
    assert {(row["n"], row["index"], row["budget"], row["last_seed"]) for row in runs} == {
        ("9", "achromatic", "2k-steps", "2"),
        ("10", "achromatic", "3k-steps", "1"),
    }
    assert len(runs) == 10 and all(0 < int(row["evaluations"]) <= int(row["steps"]) for row in runs)
    evaluations = pipeline.open_store(store).runs().evaluations
    assert sorted(evaluations) == sorted(int(row["evaluations"]) for row in runs)
    kcolor("report", "--out", "site", "--only", "x")
    assert not (tmp_path / "site/certificates").exists()
    method = "2k steps a run on seeds 0 to 2 at n = 9; 3k steps a run on seeds 0 to 1 at n = 10."
    pages = [report_of(client_of(store), run) for run in runs_of(client_of(store), "comparison")]
    texts = [(store / "comparisons/x/table.tex").read_text(), (tmp_path / "site/comparisons/x/index.html").read_text()]
    assert all("achromatic index of" in text and method in text for text in pages + texts)

    kcolor("compare", "site/comparisons/x/compare.yaml", "workers=1", "out=again")
    again = rows_of(tmp_path / "again/runs.csv")
    assert [(row["arm"], row["score"]) for row in again] == [(row["arm"], row["score"]) for row in runs]


@pytest.mark.slow
def test_tuned_arms_and_studies_as_arms(here, store):
    (here / "rate.yaml").write_text("solver._target_: own.Rate\nspace.params.rate: {choices: [1/G, 2/G, 4/G]}")
    (here / "toy.yaml").write_text("solver._target_: own.Toy\nspace.params.a: {choices: [0, 1]}")
    words = "arms={rate:rate.yaml,toy:toy.yaml}", "n=14", "tune=4", "study.seeds=1", "seeds=6", "control=toy", *SMALL
    found = pipeline.compare(*words)
    assert dict(zip(found.summary.arm, found.summary.k_mean, strict=True)) == {"rate": best_known(14).k - 1, "toy": 13}
    assert list(found.tests.better) == ["rate"]
    runs = pipeline.open_store().runs()
    assert set(runs[runs.role == "arm"].seed).isdisjoint(runs[runs.role != "arm"].seed)
    assert pipeline.compare(*words).runs.equals(found.runs) and len(pipeline.open_store().runs()) == len(runs)

    study = contents_of(store).comparisons[0].sections[0].comparison.winners_of["rate"]
    elsewhere = pipeline.compare(f"arms={{won:{study}}}", "n=20", "seeds=1", *SMALL)
    assert list(elsewhere.runs.k) == [best_known(20).k - 1]  # the rate was scaled to 4/G of K_20
    with pytest.warns(Note, match="an arm was tuned on some of these seeds"):
        pipeline.compare(f"arms=[{study}]", "n=14", "seeds=1", "seed=1000", *SMALL)
    with pytest.raises(InputError, match=r"'tabu' is no study of this store.*solver must be one of anneal"):
        pipeline.compare("arms=[tabu]", "n=14", *SMALL)


@pytest.mark.slow
def test_a_winner_and_a_target_stay_as_they_were_first_resolved(here, store, monkeypatch):
    sweep = "n=14", "study.name=s", "solver._target_=own.Toy", "space.params.a={choices:[0,1]}", "study.seeds=1", *SMALL
    sweep += "study.validation_seeds=0", "seed=5000"
    pipeline.sweep(*sweep, "study.trials=1")
    assert list(pipeline.compare("arms=[s]", "n=14", "seeds=1", "budget.target=record", *SMALL).runs.k) == [10]
    pipeline.sweep(*sweep, "study.trials=2")
    monkeypatch.setattr("kcolor.pipeline.config.budget.AskedBudget._target_at", lambda *_: 20)  # as a new record would
    found = pipeline.compare("arms=[s]", "n=[14,15]", "seeds=2", "budget.target=record", *SMALL)
    assert list(found.runs.k) == [10, 10, 13, 13] and list(found.summary.target) == [best_known(14).k, 20]


@pytest.mark.slow
def test_every_run_of_a_study_and_a_comparison_begins_from_the_start(here, store):
    save(best_known(12), "twelve.json")
    words = "n=13", "start=twelve.json", "budget.steps=100", "workers=1"
    pipeline.sweep(*words, "study.trials=2", "study.seeds=1", "study.validation_seeds=0")
    pipeline.compare("arms=[ga,ea]", "seeds=1", "study.name=c", *words)
    assert pipeline.open_store().runs().k.min() >= best_known(12).k
    save(best_known(13), "twelve.json")
    with pytest.raises(InputError, match=r"start was .*k=21.*, is .*k=26"):
        pipeline.compare("arms=[ga,ea]", "seeds=1", "study.name=c", *words)
    assert json.loads(next(store.glob("studies/*/best_coloring.json")).read_text())["provenance"]["start_k"] == 21


@pytest.mark.parametrize(
    ("words", "seed", "budget"),
    [
        (["arms=[rank_ga,ga,ea]"], 0, Budget(steps=3_000_000)),
        (["arms=[rank_ga,anneal]"], 0, Budget(seconds=1)),
        (["arms=[rank_ga,anneal]", "budget.steps=9"], 0, Budget(steps=9)),
        (["arms=[rank_ga,mine.yaml]"], 2000, Budget(steps=3_000_000)),
        (["arms=[rank_ga,mine.yaml]", "seed=5"], 5, Budget(steps=3_000_000)),
    ],
)
def test_seeds_and_budget_are_fair_to_the_arms_unless_they_are_given(mine, words, seed, budget):
    mine.write_text("solver: {population: 5, tuned_on: [500..1499]}")
    (comparison,) = compose("compare", ["n=9", *words], read_compare).comparisons
    assert (comparison.seed, comparison.budget) == (seed, budget)


@pytest.mark.slow
def test_a_winner_is_compared_on_other_seeds_keeps_its_rate_and_overwrites_nothing(here, store):
    space = "space.params={max_mutation:{choices:[1.5/G]}}"
    pipeline.sweep("n=10", "study.name=s", "~space", space, "study.sampler=grid", "study.validation_seeds=0", *SMALL)
    tuned = store / "studies/s-n10/tuned.yaml"
    assert rows_of(tuned.with_name("trials.csv"))[0]["max_mutation"] == "1.5/G"
    assert pipeline.settings(tuned, 30).max_mutation == pipeline.settings("s", 30).max_mutation == "1.5/G"

    (here / "out").mkdir()
    (here / "out/table.tex").write_text("mine")
    with pytest.warns(Note, match=r"table\.tex"):
        by_file = pipeline.compare(f"arms={{old:{tuned}}}", "n=10", "seeds=1", "out=out", *SMALL)
    by_name = pipeline.compare("arms=[s]", "n=10", "seeds=1", "out=out", *SMALL)
    assert list(by_file.runs.seed) == list(by_name.runs.seed) == [1000]
    assert (here / "out/table.kept-1.tex").read_text() == "mine" and len(list(here.glob("out/ioh/*"))) == 1
