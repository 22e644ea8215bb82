import iohinspector
import pytest

from kcolor import Budget, RankGA, solve
from tests.pipeline.harness import client_of, rows_of, runs_of


@pytest.mark.slow
def test_a_comparison_of_solvers_and_a_file_resumed_extended_and_reported(kcolor, store, tmp_path):
    (tmp_path / "=my_$ga$.yaml").write_text("n: 30\nsolver: {population: 5, max_mutation: 3/G}")
    command = "compare", "arms=[rank_ga,anneal,=my_$ga$.yaml]", "n=[9,12]", "budget.steps=5000", "out=result"
    done = kcolor(*command, "--multirun", "seeds=2")
    said = done.stdout
    assert "Launching 1 job" in done.stderr and "glyph" not in done.stderr
    assert "not a fair comparison" in said and "p (Holm)" in said
    assert kcolor(*command, "seeds=3", "workers=1").stderr.count("6 runs:") == 1
    out, client = tmp_path / "result", client_of(store)
    runs = rows_of(out / "runs.csv")
    assert len(runs) == len(runs_of(client, "arm")) == 18
    assert {run.info.status for run in runs_of(client)} == {"FINISHED"}
    for row in runs:
        n = int(row["n"])
        solver = RankGA(population=5, max_mutation=6 / (n * (n - 1))) if row["arm"] == "'=my_$ga$.yaml" else row["arm"]
        expected = solve(n, solver, seed=int(row["seed"]), budget=Budget(steps=5000))
        assert (int(row["k"]), int(row["found_at_steps"])) == (expected.k, expected.found_at_steps)
    for row in rows_of(out / "summary.csv"):
        ks = [int(run["k"]) for run in runs if (run["arm"], run["n"]) == (row["arm"], row["n"])]
        assert float(row["k_mean"]) == pytest.approx(sum(ks) / 3)
    assert len(rows_of(out / "tests.csv")) == 6 and r"=my\_\$ga\$.yaml" in (out / "table.tex").read_text()
    assert {path.name for path in out.glob("*.p??")} == {
        f"{name}.{suffix}" for name in ("k", "anytime", "ecdf", "scaling") for suffix in ("png", "pdf")
    }

    manager = iohinspector.DataManager()
    manager.add_folder(str(out / "ioh"))
    read = (
        manager.load(monotonic=True, include_meta_data=True)
        .to_pandas()
        .groupby(["algorithm_name", "dimension", "run_id"])
        .last()
    )
    expected = {
        (row["arm"].lstrip("'"), int(row["n"]), int(row["seed"]) + 1): (int(row["k"]), int(row["found_at_steps"]))
        for row in runs
    }
    assert {key: (row.raw_y, row.evaluations) for key, row in read.iterrows()} == expected

    assert (
        "seed was 0, is 1"
        in kcolor(*command, f"study.name={next(store.glob('comparisons/*')).name}", "seed=1", status=2).stderr
    )
    kcolor("report", "--out", "site")
    (page,) = tmp_path.glob("site/comparisons/*/index.html")
    assert "=my_$ga$.yaml" in page.read_text() and rows_of(page.with_name("runs.csv")) == runs
