"""After any commands, the store's files, MLflow, the list and the report all show the runs that were done."""

import csv
import random
import shutil
import warnings

import pytest

from kcolor import InputError, pipeline
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.report.comparison.words import method
from kcolor.pipeline.report.site.comparisons import ComparisonPage
from tests.pipeline.harness import client_of, contents_of, rows_of, runs_of

# Two meanings of the same labels, which show in each run's k.
ARMS = {"arms={x:low.yaml,y:high.yaml}": {"x": 10, "y": 13}, "arms={x:high.yaml,y:low.yaml}": {"x": 13, "y": 10}}
STEPS = {14: 100, 15: 200}


class Store:
    """A real store, and what it should hold: the comparison's arms and its seeds at each n."""

    def __init__(self, empty, rng):
        self.empty, self.rng, self.count = empty, rng, 0
        self.folder = shutil.copytree(empty, "store0")
        self.arms, self.seeds = None, {}

    def compare(self, arms, n, seeds):
        words = arms, f"n={n}", f"seeds={seeds}", f"budget.steps={STEPS[n]}", "study.name=c", "workers=1"
        with warnings.catch_warnings(action="ignore"):
            return pipeline.compare(*words, f"tracking.dir={self.folder}")

    def command(self, *words):
        run_command(["studies", *words, "--store", self.folder])

    def run(self, n=None, seeds=None):
        self.arms = self.arms or self.rng.choice(list(ARMS))
        n, seeds = n or self.rng.choice(list(STEPS)), seeds or self.rng.randint(2, 3)
        assert len(self.compare(self.arms, n, seeds).runs) == 2 * seeds
        self.seeds[n] = max(seeds, self.seeds.get(n, 0))

    def shrink(self):
        self.run(self.rng.choice(list(self.seeds)), 1)

    def mix(self):
        (other,) = ARMS.keys() - {self.arms}
        with pytest.raises(InputError, match="began under other settings"):
            self.compare(other, self.rng.choice(list(STEPS)), 2)

    def extend(self):
        seeds = self.rng.randint(3, 4)
        self.command("extend", "c", "--seeds", str(seeds), "--workers", "1", "--trust")
        self.seeds = {n: max(seeds, held) for n, held in self.seeds.items()}

    def export_and_import(self):
        self.count += 1
        self.command("export", "c", "--out", f"{self.count}.zip")
        self.folder = shutil.copytree(self.empty, f"store{self.count}")
        self.command("import", f"{self.count}.zip")

    def remove(self):
        self.command("rm", "c", "--yes")
        self.arms, self.seeds = None, {}

    def check(self, folder):
        ks = ARMS.get(self.arms, {})
        done = sorted((n, arm, seed, ks[arm]) for n in self.seeds for arm in ks for seed in range(self.seeds[n]))

        def shown(rows):
            return sorted((int(row["n"]), row["arm"], int(row["seed"]), int(row["k"])) for row in rows)

        contents, client = contents_of(folder), client_of(folder)
        table = folder / "comparisons/c/runs.csv"
        assert shown(rows_of(table) if table.exists() else []) == done
        assert shown(pipeline.open_store(folder).runs().to_dict("records")) == done
        assert {row["n"]: row["runs"] for row in contents.rows()} == {n: 2 * held for n, held in self.seeds.items()}
        pages = [ComparisonPage(results) for results in contents.comparisons]
        assert shown(row for page in pages for row in csv.DictReader(page.data["runs.csv"].splitlines())) == done
        parents = runs_of(client, "comparison")
        assert sorted(int(parent.data.params["n"]) for parent in parents) == sorted(self.seeds)
        for parent in parents:
            description = parent.data.tags["mlflow.note.content"]
            assert method(pages[0].results).replace("_", r"\_") in description and description.count("**At n") == 1
            assert parent.info.status == "FINISHED"
            assert parent.data.metrics["runs"] == 2 * self.seeds[int(parent.data.params["n"])]


@pytest.mark.parametrize(
    "seed", [pytest.param(0, marks=pytest.mark.slow), *(pytest.param(seed, marks=pytest.mark.long) for seed in (1, 2))]
)
def test_all_views_agree_with_the_runs_after_every_command(seed, here, empty_store):
    (here / "low.yaml").write_text("solver._target_: own.Toy")
    (here / "high.yaml").write_text("solver: {_target_: own.Toy, a: 1}")
    rng = random.Random(seed)
    store = Store(empty_store, rng)
    actions = [store.run, store.run, store.shrink, store.mix, store.extend, store.export_and_import, store.remove]
    rng.shuffle(actions)
    for action in actions:
        if not store.seeds and action != store.run:
            store.run()
        action()
        store.check(here / store.folder)
