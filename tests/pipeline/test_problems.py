"""Other indices and hosts through the commands. format2/ holds the first files of that format; never make it anew."""

import shlex
import tarfile
from pathlib import Path

import networkx as nx
import pytest

from kcolor import Budget, InputError, Problem, best_known, load, pipeline, save, solve, verify
from kcolor.io.hosts import as_host
from kcolor.pipeline.config.compare_job import read_compare
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.config.jobs import read_solve
from kcolor.pipeline.config.sweep_job import read_sweep
from kcolor.records.replay import with_command
from tests.pipeline.harness import client_of, contents_of, rows_of, runs_of, verified_k

SWEEP = "sweep", "host=K3,3", "index=achromatic", "solver=orbits", "budget.steps=2000", "study.seeds=1"
SWEEP += "study.validation_seeds=2", "study.effects=false", "workers=1"


@pytest.mark.parametrize(
    "words",
    [
        ["host=K5,5"],
        ["host='K5,5'"],
        ["host=K_{5,5}", "n=10"],
        ["own.yaml"],
        ["host=a, b.g6"],
        ["n9.yaml", "host=K5,5"],
    ],
)
def test_a_host_is_one_value_and_stands_in_place_of_n(words, here):
    (here / "own.yaml").write_text("host: K5,5\n")
    (here / "n9.yaml").write_text("n: 9\n")
    nx.write_graph6(nx.complete_bipartite_graph(5, 5), here / "a, b.g6")
    search, [study] = compose("solve", words, read_solve).search, compose("sweep", words, read_sweep).studies
    [comparison] = compose("compare", ["arms=[anneal]", *words], read_compare).comparisons
    assert {(each.n, each.problem) for each in (search, study, comparison)} == {(10, Problem(host=as_host("K5,5")))}
    assert study.space["max_mutation"].genes == 25


def test_only_another_problem_changes_the_name_of_a_study():
    def study(*words):
        return compose("sweep", list(words), read_sweep).studies[0]

    plain = study("n=10")
    assert study("host=K10", "index=connected") == plain
    others = [study("n=10", "index=achromatic"), study("host=K5,5"), study("host=petersen", "index=achromatic")]
    assert [each.name.split("-")[1] for each in others] == ["achromatic", "K5_5", "achromatic"]
    assert len({each.name[-6:] for each in (plain, *others)}) == 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["host=petersen", "n=9"], "the host has 10 vertices"),
        (["host=petersen", "out=f.txt"], "lists no edges"),
        (["host=petersen", "solver=planes"], "solver=auto does any"),
        (["n=9", "index=chromatic"], "index must be one of"),
        (["index=achromatic"], "n is required"),
    ],
)
def test_a_bad_problem_is_refused_before_anything_runs(words, message):
    with pytest.raises(InputError, match=message):
        compose("solve", words, read_solve)


@pytest.mark.long
def test_a_multirun_over_hosts_is_tracked_and_can_be_repeated_without_their_files(kcolor, store, tmp_path):
    (tmp_path / "tail.txt").write_text("ann bob\nbob cy\ncy ann\ncy di\n")
    said = kcolor("solve", "-m", "host=K2,2,petersen,tail.txt", "solver=auto", "budget.steps=50000").stdout
    assert "n=10 k=6 valid for host=petersen (upper bound 6, so it is optimal)" in said
    client = client_of(store)
    runs = runs_of(client)
    assert [run.data.params["host"] for run in runs] == ["K2,2", "petersen", "graph6:Cx"]
    assert [verified_k(client, run, tmp_path) for run in runs] == [3, 6, 3]
    (tmp_path / "tail.txt").unlink()
    assert "the same colouring" in kcolor("rerun", runs[2].info.run_id).stdout


@pytest.mark.slow
def test_a_store_of_format_2_opens_goes_on_and_is_reported(kcolor, tmp_path):
    with tarfile.open(Path(__file__).with_name("format2") / "mlruns.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    store, problem = tmp_path / "mlruns", Problem("achromatic", as_host("K3,3"))
    before = contents_of(store)
    assert [len(each.trials) for each in before.studies] == [2] and len(before.comparisons[0].runs) == 4
    kcolor(*SWEEP, "study.trials=3")
    [after] = contents_of(store).studies
    assert len(after.trials) == 3 and after.definition.problem == after.best.problem == problem
    [tuned] = store.glob("studies/*/tuned.yaml")
    assert (
        compose("solve", [str(tuned)], read_solve).search.problem == problem
        and pipeline.settings(tuned).name == "orbits"
    )
    assert set(pipeline.open_store(store).studies().problem) == {"index=achromatic host=K3,3", "index=pseudoachromatic"}


@pytest.mark.long
def test_a_comparison_on_a_host(here):
    runs = pipeline.compare("arms=[rank_ga,anneal]", "host=Q4", "seeds=2", "budget.steps=3000", "workers=1").runs
    for run in runs.itertuples():
        assert run.k == solve(host="Q4", solver=run.arm, seed=run.seed, budget=Budget(steps=3000)).k
    assert len(runs) == 4


@pytest.mark.slow
def test_a_chained_command_gives_the_colouring_again(here):
    about = {"solver": "orbits", "budget": Budget(steps=5000)}
    first = with_command(solve(11, index="achromatic", **about).coloring)
    second = with_command(solve(12, index="pseudoachromatic", start=first, **about).coloring, first)
    results = [pipeline.solve(shlex.split(part)[2:]) for part in second.provenance["command"].split(" && ")]
    assert [each.coloring for each in results] == [first, second]


def test_verify_names_the_index_for_which_a_file_is_valid(kcolor, tmp_path):
    save(best_known(7, index="achromatic"), tmp_path / "f.graphml")
    assert kcolor("verify", "f.graphml").stdout == "n=7 k=11 valid for index=achromatic\n"
    assert "no place for the provenance or the index" in kcolor("convert", "f.graphml", "--out", "f.csv").stderr
    assert "valid for the achromatic index; --index achromatic" in kcolor("verify", "f.csv", status=1).stdout
    kcolor("verify", "f.csv", "--index", "pseudoachromatic")
    (tmp_path / "path.csv").write_text("u,v,color\na,b,red\nb,c,red\nc,d,blue\n")
    assert "give --host own" in kcolor("verify", "path.csv", status=2).stderr
    said = kcolor("verify", "path.csv", "--host", "own", "--index", "achromatic", status=1).stdout
    assert "class red has edges that touch, at {b}" in said and "valid for the connected index" in said


@pytest.mark.slow
def test_records_and_bounds_of_other_problems(kcolor, tmp_path):
    kcolor("records", "--index", "achromatic", "--n", "22", "--out", "out")
    kcolor("records", "--host", "petersen", "--out", "out")
    kcolor("records", "--index", "achromatic", "--plane", "3", "--out", "out")
    found = {path.name: load(path) for path in (tmp_path / "out").glob("*.json")}
    assert {name: each.k for name, each in found.items() if verify(each)} == {
        "n22-achromatic.json": 77,
        "n10-petersen.json": 6,
        "plane3-achromatic.json": 39,
    }
    assert (
        "does not beat the record for index=achromatic, 77"
        in kcolor("records", "--adopt", "out/n22-achromatic.json").stdout
    )
    (tmp_path / "b.csv").write_text(kcolor("bounds", "--index", "achromatic", "--n", "22..24", "--csv").stdout)
    assert [(row["lower"], row["exact"]) for row in rows_of(tmp_path / "b.csv")] == [
        ("77", "1"),
        ("84", "1"),
        ("92", "1"),
    ]
    assert "connected index of petersen" in kcolor("bounds", "--host", "petersen").stdout
