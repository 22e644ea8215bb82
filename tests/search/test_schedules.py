"""`generation`, `progress` and `memory` in own operators."""

import csv
import re
import shlex
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from kcolor import EA, GA, Budget, RandomSearch, RankGA, load, solve
from kcolor.api.solvers import run
from kcolor.records.replay import with_command
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.own_code import import_own
from kcolor.search.values import RunSpec
from tests.search.test_own_code import MANUAL, examples
from tests.solvers.genetic.test_rivals import advanced
from tests.solvers.test_every_solver import cut_short

__all__ = ["examples"]
pytestmark = pytest.mark.slow  # each function takes a second to compile

DECAYING = EA(mutation="own.decaying", params={"first": "8/G", "last": "0.5/G"})
ADAPTING = EA(mutation="own.adapting", fitness="own.one_fifth", params={"step": 0.1})


def progress_as_fitness(x):
    return x.progress


def generation_as_fitness(x):
    return x.generation


def curve(solver, budget, **problem):
    """The fitness of the latest sample at each report, given that it never falls."""
    reports = []
    solve(solver=solver, budget=budget, progress=reports.append, **(problem or {"n": 9}))
    return reports[1:]


def test_progress_is_the_share_of_the_steps_even_with_seconds():
    reports = curve(RandomSearch(fitness=progress_as_fitness), Budget(steps=1000, seconds=500))
    assert [each.metrics["fitness_best"] for each in reports] == [(each.steps - 1) / 1000 for each in reports]
    assert reports[-1].steps == 1000


def test_under_seconds_alone_it_is_their_share_and_no_command_repeats_the_run():
    reports = curve(RandomSearch(fitness=progress_as_fitness), Budget(seconds=0.3))
    for before, after in pairwise(reports):
        assert before.seconds / 0.3 <= after.metrics["fitness_best"] <= min(1, after.seconds / 0.3)
    found = with_command(reports[-1].coloring).provenance
    assert len(reports) > 3 and found["planned_steps"] is None and "command" not in found


def test_on_components_it_is_of_the_whole_run():
    host = nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(9))
    reports = curve(RandomSearch(fitness=progress_as_fitness), Budget(steps=40_000), host=host)
    assert reports[-1].metrics["fitness_best"] in (29_999 / 40_000, 39_999 / 40_000)  # each one's last turn


def test_a_run_that_reads_no_progress_is_recorded_as_ever():
    found = solve(9, RandomSearch(fitness=generation_as_fitness), budget=Budget(steps=50)).coloring
    assert "planned_steps" not in found.provenance and "target" not in with_command(found).provenance["command"]


def note(x, role):
    x.memory[role] += 1
    x.memory[5 + role] = x.generation


def selects(x):
    note(x, 0)


def crosses(x):
    note(x, 1)


def mutates(x):
    note(x, 2)
    x.colors[0] = 1 - x.colors[0]


def begins(x):
    note(x, 3)


def scores(x):
    note(x, 4)
    return 0.0


def test_all_operators_share_one_memory_and_count_generations():
    solver = GA(population=5, selection=selects, crossover=crosses, mutation=mutates, init=begins, fitness=scores)
    memory = advanced(replace(solver, crossover_rate=1.0, grow_palette=False), 9, 0, 10).state.memory
    assert memory.tolist() == [10, 20, 40, 5, 45, 9, 9, 9, 0, 9, *[0] * 6]
    assert not RankGA().begin(9, 0, None).state.memory.any()


@pytest.mark.parametrize("solver", [DECAYING, ADAPTING])
def test_a_checkpoint_keeps_memory_and_progress(solver, examples):
    spec, checkpoint = RunSpec(n=14, solver=solver, budget=Budget(steps=20_000)), Checkpoint(Path("run.npz"))
    whole = run(spec, Observer())
    assert cut_short(spec, checkpoint, 300).steps < whole.found_at_steps
    resumed = run(spec, Observer(checkpoint=checkpoint))
    assert (resumed.coloring, resumed.evaluations) == (whole.coloring, whole.evaluations)


def test_fewer_steps_repeat_a_run_only_if_they_name_its_budget(examples, kcolor):
    spec = RunSpec(n=14, solver=DECAYING, budget=Budget(steps=20_000))
    first = run(spec, Observer())
    shorter = replace(spec, budget=Budget(steps=first.found_at_steps))
    assert run(replace(shorter, planned_steps=20_000), Observer()).coloring == first.coloring
    assert run(shorter, Observer()).coloring != first.coloring
    kcolor(*shlex.split(with_command(first.coloring).provenance["command"])[1:], "out=again.json")
    assert load("again.json") == first.coloring


def test_the_decaying_rate_goes_from_first_to_last(examples):
    def changed(progress):
        colors, params = np.full(20_000, -1), SimpleNamespace(first=0.4, last=0.1)
        rng = np.random.default_rng(0)
        import_own("own.decaying")(SimpleNamespace(colors=colors, palette=2, rng=rng, params=params, progress=progress))
        return (colors >= 0).mean()

    assert [changed(0), changed(0.5), changed(1)] == pytest.approx([0.4, 0.2, 0.1], abs=0.01)


@pytest.mark.parametrize(("every", "change"), [(2, 0.75), (5, 0), (10, -0.25)])
def test_the_one_fifth_rule_holds_still_at_one_success_in_five(every, change, examples):
    x = SimpleNamespace(memory=np.array([1.0, 5.0]), params=SimpleNamespace(step=0.1), unmet_pairs=0, split_classes=0)
    for call in range(20):
        x.used = 4 if call % every else 5
        import_own("own.one_fifth")(x)
    assert x.memory[0] == pytest.approx(1 + change)


def test_the_manuals_studies_tune_the_params(examples, kcolor):
    commands = re.findall(r"kcolor (sweep n=12 solver=ea .*)", MANUAL.read_text("utf-8").replace("\\\n", ""))
    for command, param in zip(commands, ("first", "step"), strict=True):
        small = "study.trials=4", "study.validation_seeds=0", "study.effects=false", "budget.steps=2000", "workers=1"
        kcolor(*shlex.split(command), *small, f"study.name={param}")
        [trials] = Path("mlruns").rglob(f"{param}-n12/trials.csv")
        header, *rows = csv.reader(trials.read_text("utf-8").splitlines())
        [column] = (place for place, name in enumerate(header) if name.endswith(f"params.{param}"))
        assert len({row[column] for row in rows}) > 2
