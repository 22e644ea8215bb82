"""An arm means one thing at every n, and every view shows every run.

mixed2/ is a store of 418e042 whose comparison `m` has other arms at n = 10 than at n = 9 and 11. Never make it anew.
"""

import json
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest

from kcolor import Budget, InputError, best_known, pipeline, save, solve
from kcolor.model.checks import Note
from kcolor.pipeline.config.compare_job import read_compare
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.report.comparison.files import function_id
from kcolor.pipeline.study.comparison.parts import check_joins, parts_of
from kcolor.pipeline.study.comparison.results import Section
from tests.pipeline.harness import client_of, contents_of, report_of, rows_of, runs_of

SMALL = "budget.steps=2000", "workers=1"


def job(*words):
    return compose("compare", ["study.name=m", "budget.steps=2000", *words], read_compare)


def sections(*jobs, as_older_release=False):
    found = [Section(each, one.plans[each.n], {}) for one in jobs for each in one.comparisons]
    if as_older_release:
        return [replace(each, comparison=replace(each.comparison, sources={})) for each in found]
    return found


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.yaml").write_text("solver: {population: 5, max_mutation: 3/G}")
    return tmp_path / "mine.yaml"


@pytest.mark.parametrize(
    ("words", "difference"),
    [
        (["arms=[anneal,rank_ga_tuned,rank_ga]"], r'arms was \["rank_ga", "anneal"\], is \["anneal", "rank_ga_tuned"'),
        (["arms={rank_ga:ga,anneal:anneal}"], 'for rank_ga, name was "rank_ga", is "ga"'),
        (["arms={rank_ga:rank_ga_tuned,anneal:anneal}"], "for rank_ga, population was 20, is"),
        (["arms={rank_ga:a-study,anneal:anneal}"], "rank_ga was a solver's settings, is the winner of a-study"),
        (["arms=[rank_ga,anneal]", "host=petersen"], "was the connected index of K_n, is the connected index of pet"),
    ],
)
def test_a_further_n_with_other_arms_is_refused_by_their_difference(words, difference):
    held, asked = sections(job("arms=[rank_ga,anneal]", "n=9")), job("n=10", *words)
    with pytest.raises(InputError, match=f"began under other settings at n=9: .*{difference}"):
        check_joins(asked.comparisons[0], asked.arms, held)


@pytest.mark.slow
@pytest.mark.parametrize("as_older_release", [False, True])
def test_settings_that_follow_n_are_one_arm_and_an_edited_file_is_another(mine, as_older_release):
    first = job("arms=[rank_ga,rank_ga_tuned,mine.yaml,ea]", "n=[5,9]")
    later = job("arms=[ea,mine.yaml,rank_ga_tuned,rank_ga]", "n=40", "budget.seconds=2", "seed=7")
    check_joins(later.comparisons[0], later.arms, sections(first, as_older_release=as_older_release))
    mine.write_text("solver: {population: 6, max_mutation: 3/G}")
    edited = job("arms=[rank_ga,rank_ga_tuned,mine.yaml,ea]", "n=12")
    with pytest.raises(InputError, match=r"for mine\.yaml, population was 5, is 6"):
        check_joins(edited.comparisons[0], edited.arms, sections(first, as_older_release=as_older_release))
    parts = parts_of(sections(first, later, edited, as_older_release=as_older_release))
    assert [part.ns for part in parts] == [[5, 9, 40], [12]]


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


def test_a_new_key_at_its_default_leaves_the_name_of_a_comparison(mine):
    def name(text):
        mine.write_text(text)
        return compose("compare", ["arms=[mine.yaml]", "n=9"], read_compare).comparisons[0].name

    plain = name("solver: {population: 5}")
    assert name("solver: {population: 5, selection: rank, mutation: rank, crossover: uniform}") == plain
    assert name("solver: {population: 5, crossover: none}") != plain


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
    studies = [tuning.studies[0] for tuning in asked.tunings]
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
    assert all("achromatic index of K" in text and method in text for text in pages + texts)

    kcolor("compare", "site/comparisons/x/n09.yaml", "workers=1", "out=again")
    again = rows_of(tmp_path / "again/runs.csv")
    assert [(row["arm"], row["score"]) for row in again] == [(row["arm"], row["score"]) for row in runs[:6]]


@pytest.mark.slow
def test_a_mixed_comparison_of_the_last_release_opens_in_parts_and_goes_on(kcolor, tmp_path):
    with tarfile.open(Path(__file__).with_name("mixed2") / "mlruns.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    store = tmp_path / "mlruns"
    kcolor("upgrade")
    parts = contents_of(store).comparisons
    assert [(part.ns, part.labels, len(part.runs)) for part in parts] == [
        ([9, 11], ["rank_ga", "anneal"], 8),
        ([10], ["anneal", "rank_ga_tuned", "rank_ga"], 6),
    ]
    kcolor("compare", "study.name=m", "arms=[rank_ga,anneal]", "n=[9,12]", "seeds=2", *SMALL)
    assert "under other settings" in kcolor("compare", "study.name=m", "arms=[ea]", "n=13", *SMALL, status=2).stderr
    assert kcolor("studies", "extend", "m", "--seeds", "3", "--workers", "1").stdout.count("shown apart") == 2
    kcolor("report", "--out", "site", "--only", "m")
    for root in store, tmp_path / "site":
        first, second = (rows_of(root / f"comparisons/m/part-n{n}/runs.csv") for n in (9, 10))
        assert (len(first), len(second)) == (18, 9) and not (root / "comparisons/m/runs.csv").exists()
    for row in second:
        solver = pipeline.settings(row["arm"], 10)
        assert int(row["k"]) == solve(10, solver, seed=int(row["seed"]), budget=Budget(steps=3000)).k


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
    assert "(rate: rate)" in (next(store.glob("comparisons/*")) / "table.tex").read_text()  # 4/G is at the edge

    study = contents_of(store).comparisons[0].sections[0].comparison.winners_of["rate"]
    elsewhere = pipeline.compare(f"arms={{won:{study}}}", "n=20", "seeds=1", *SMALL)
    assert list(elsewhere.runs.k) == [best_known(20).k - 1]  # the rate was scaled to 4/G of K_20
    with pytest.warns(Note, match="tuned at n=14 on some of this comparison's seeds"):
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
