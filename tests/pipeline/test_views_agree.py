"""After any commands, and whatever is deleted in MLflow, all views of a store show the runs that were done."""

import csv
import random
import shutil
import sys
import warnings
from collections import Counter
from pathlib import Path

import pytest

from kcolor import InputError, load, pipeline
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.report.comparison.words import method
from kcolor.pipeline.report.site.comparisons import ComparisonPage
from kcolor.pipeline.store.outbox import Entry, Outbox, entries_in
from kcolor.pipeline.tracking.client.uploader import Uploader
from kcolor.pipeline.tracking.publishing import Conclusion, Page, ParentRun, Publisher
from tests.pipeline.harness import artifact, client_of, collect_garbage, contents_of, report_of, rows_of, runs_of

# Two meanings of the same labels, which show in each run's k.
ARMS = {"arms={x:low.yaml,y:high.yaml}": {"x": 10, "y": 13}, "arms={x:high.yaml,y:low.yaml}": {"x": 13, "y": 10}}
STEPS = {14: 100, 15: 200}
DESCRIPTION = "mlflow.note.content"


class Experiment:
    """A real store with one experiment, the steps that a user may take, and what it should then hold."""

    def __init__(self, empty, rng):
        self.empty, self.rng, self.count = empty, rng, 0
        self.folder = Path(shutil.copytree(empty, "store0")).resolve()
        self.forget()

    def forget(self):
        self.sizes = {}  # its trials or seeds at each n
        self.deleted = Counter()  # of its runs in MLflow, at each n
        self.without_parent, self.noted = set(), set()

    @property
    def tracking(self):
        return Tracking(dir=self.folder, uri=None, experiment="kcolor")

    def command(self, *words):
        run_command(["studies", *words, "--store", str(self.folder)])

    def run(self):
        n = self.rng.choice(list(STEPS))
        self.launch(n, size := self.rng.randint(2, 3))
        self.sizes[n] = max(size, self.sizes.get(n, 0))
        self.without_parent.discard(n)

    def extend(self):
        size = max(self.sizes.values()) + 1
        self.command("extend", "e", self.size_flag, str(size), "--workers", "1", "--trust")
        self.sizes, self.without_parent = dict.fromkeys(self.sizes, size), set()

    def export_and_import(self):
        self.count += 1
        self.command("export", "e", "--out", f"{self.count}.zip")
        self.folder = Path(shutil.copytree(self.empty, f"store{self.count}")).resolve()
        self.command("import", f"{self.count}.zip")
        self.noted -= self.without_parent
        self.without_parent = set()

    def remove(self):
        self.command("rm", "e", "--yes")
        client = client_of(self.folder)
        everywhere = [each.experiment_id for each in client.search_experiments(view_type=3)]
        assert client.search_runs(everywhere, run_view_type=3) == []
        self.forget()

    def write_note(self):
        for n, parent in self.parents().items():
            if n not in self.noted:
                client_of(self.folder).set_tag(
                    parent.info.run_id, DESCRIPTION, parent.data.tags[DESCRIPTION] + " Mine."
                )
                self.noted.add(n)

    def delete_run(self):
        for run in self.rng.sample(runs := self.children(), min(1, len(runs))):
            client_of(self.folder).delete_run(run.info.run_id)
            self.deleted[int(run.data.params["n"])] += 1

    def delete_parents(self):
        for n, parent in self.parents().items():
            client_of(self.folder).delete_run(parent.info.run_id)
            self.without_parent.add(n)

    def erase(self):
        collect_garbage(self.folder)
        self.noted -= self.without_parent

    def erase_parents(self):
        self.delete_parents()
        self.erase()

    def erase_experiment(self):
        self.deleted += Counter(int(run.data.params["n"]) for run in self.children())
        self.without_parent = set(self.sizes)
        client = client_of(self.folder)
        client.delete_experiment(client.get_experiment_by_name("kcolor").experiment_id)
        self.erase()
        Uploader(self.tracking).experiment()  # an empty one, for the checks to look into

    def deliver_late(self):
        stale = Page(progress="stale", headline="Stale.", description="Stale.", metrics=[(0, {"runs": 0})])
        for parent in self.parents().values():
            publisher = Publisher(Outbox(self.tracking), ParentRun(parent.info.experiment_id, parent.info.run_id))
            publisher.conclude(Conclusion(page=stale, artifacts={"best_coloring.json": "{}"}, ending="FAILED"))
        held = [Entry(entry.move_to(Path("away").resolve())) for entry in entries_in(self.folder / "pending")]
        self.extend()
        for entry in held:
            entry.move_to(self.folder / "pending")
        assert Uploader(self.tracking).sync() == []

    def parents(self):
        parents = runs_of(client_of(self.folder), self.role)
        by_n = {int(run.data.params["n"]): run for run in parents}
        assert len(by_n) == len(parents)
        return by_n

    def children(self):
        return [run for run in runs_of(client_of(self.folder)) if run.data.tags["kcolor.role"] != self.role]

    def check(self):
        client, contents = client_of(self.folder), contents_of(self.folder)
        rows, parents, children = {row["n"]: row for row in contents.rows()}, self.parents(), self.children()
        assert rows.keys() == self.sizes.keys() and parents.keys() == rows.keys() - self.without_parent
        in_mlflow = Counter(int(run.data.params["n"]) for run in children)
        assert in_mlflow + self.deleted == {n: row["runs"] for n, row in rows.items()}
        assert len(pipeline.open_store(self.folder).runs()) == len(children)
        for run in children:
            assert run.data.metrics["k_verified"] == 10 + 3 * int(run.data.params["solver.a"])
            if parent := parents.get(int(run.data.params["n"])):
                assert run.data.tags["mlflow.parentRunId"] == parent.info.run_id
        for n, parent in parents.items():
            description, metrics = parent.data.tags[DESCRIPTION], parent.data.metrics
            assert (parent.info.status, metrics["runs"], metrics["k_best"]) == (
                "FINISHED",
                rows[n]["runs"],
                rows[n]["k"],
            )
            assert description.count(self.opening) == 1 and description.endswith("Mine.") == (n in self.noted)
            assert "Stale" not in description + report_of(client, parent)
        self.check_its_kind(contents, client, parents)


class Comparison(Experiment):
    role, size_flag, opening = "comparison", "--seeds", "At n ="

    def forget(self):
        super().forget()
        self.arms = self.rng.choice(list(ARMS))

    def launch(self, n, seeds, arms=None):
        words = arms or self.arms, f"n={n}", f"seeds={seeds}", f"budget.steps={STEPS[n]}", "study.name=e", "workers=1"
        assert len(pipeline.compare(*words, f"tracking.dir={self.folder}").runs) == 2 * seeds

    def ask_for_less(self):
        self.launch(n := self.rng.choice(list(self.sizes)), 1)
        self.without_parent.discard(n)

    def ask_for_another(self):
        (other,) = ARMS.keys() - {self.arms}
        with pytest.raises(InputError, match="began under other settings"):
            self.launch(self.rng.choice(list(STEPS)), 2, other)

    def check_its_kind(self, contents, client, parents):
        ks = ARMS[self.arms]
        done = sorted((n, arm, seed, ks[arm]) for n in self.sizes for arm in ks for seed in range(self.sizes[n]))

        def shown(rows):
            return sorted((int(row["n"]), row["arm"], int(row["seed"]), int(row["k"])) for row in rows)

        table = self.folder / "comparisons/e/runs.csv"
        assert shown(rows_of(table) if table.exists() else []) == done
        assert set(shown(pipeline.open_store(self.folder).runs().to_dict("records"))) <= set(done)
        pages = [ComparisonPage(results) for results in contents.comparisons]
        assert shown(row for page in pages for row in csv.DictReader(page.data["runs.csv"].splitlines())) == done
        for parent in parents.values():
            assert method(pages[0].results).replace("_", r"\_") in report_of(client, parent)
            assert shown(rows_of(artifact(client, parent, "runs.csv", Path()))) == done


class Study(Experiment):
    role, size_flag, opening = "study", "--trials", "Best k ="

    def launch(self, n, trials, steps=100):
        space = "solver._target_=own.Toy", "space.params={a:{choices:[0,1]},idle:{low:0,high:99}}"
        plan = f"study.trials={trials}", "study.seeds=1", "study.validation_seeds=2", "study.effects=false"
        words = f"n={n}", f"budget.steps={steps}", "study.sampler=random", "study.name=e", "workers=1"
        pipeline.sweep(*space, *plan, *words, f"tracking.dir={self.folder}")

    def ask_for_less(self):
        self.launch(n := self.rng.choice(list(self.sizes)), 1)
        self.without_parent.discard(n)

    def ask_for_another(self):
        with pytest.raises(InputError, match="began under other settings"):
            self.launch(self.rng.choice(list(self.sizes)), 2, steps=300)

    def check_its_kind(self, contents, client, parents):
        assert {each.definition.n: each.trial_count for each in contents.studies} == self.sizes
        for summary in contents.studies:
            n, folder = summary.definition.n, self.folder / f"studies/e-n{summary.definition.n}"
            assert len(rows_of(folder / "trials.csv")) == self.sizes[n]
            assert load(folder / "best_coloring.json").k == summary.best.k
            if parent := parents.get(n):
                assert parent.data.metrics["winning_trial"] == summary.winning_trial.number
                for name in "best_coloring.json", "tuned.yaml", "trials.csv":
                    assert artifact(client, parent, name, Path()).read_bytes() == (folder / name).read_bytes()
                marked = [run.data for run in self.children() if run.data.tags.get("kcolor.winner") == "true"]
                winners = {int(run.tags["kcolor.trial"]) for run in marked if run.params["n"] == str(n)}
                assert winners <= {summary.winning_trial.number} and (winners or self.deleted[n])


COMMANDS = "run", "run", "extend", "ask_for_less", "ask_for_another", "export_and_import", "deliver_late", "remove"
IN_MLFLOW = "write_note", "write_note", "delete_run", "delete_parents", "erase", "erase_parents", "erase_experiment"


@pytest.mark.parametrize("kind", [Comparison, Study])
@pytest.mark.parametrize(
    ("seed", "length"),
    [
        pytest.param(0, 3, marks=pytest.mark.slow),
        *(pytest.param(seed, 8, marks=pytest.mark.long) for seed in (1, 2, 3)),
    ],
)
def test_all_views_agree_with_the_runs_after_every_step(kind, seed, length, here, empty_store, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))  # --trust adds to it for the life of a command's process
    (here / "low.yaml").write_text("solver._target_: own.Toy")
    (here / "high.yaml").write_text("solver: {_target_: own.Toy, a: 1}")
    rng = random.Random(f"{kind.role} {seed}")
    experiment = kind(empty_store, rng)
    steps = [step for command in rng.sample(COMMANDS, length) for step in (rng.choice(IN_MLFLOW), command)]
    for step in [*steps, "remove"]:
        print(step)
        with warnings.catch_warnings(action="ignore"):
            if not experiment.sizes:
                experiment.run()
            getattr(experiment, step)()
        experiment.check()
