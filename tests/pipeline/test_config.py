from importlib.resources import files
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from omegaconf import OmegaConf

from kcolor import Budget, InputError, RankGA
from kcolor.catalog.solvers import SOLVERS, solver_class
from kcolor.pipeline.config.definition import Definition
from kcolor.pipeline.config.jobs import read_prove, read_solve, read_store, read_sweep
from kcolor.pipeline.config.launch import compose
from kcolor.pipeline.config.ns import read_ns
from kcolor.pipeline.config.passwords import hide, reveal, scrub
from kcolor.pipeline.config.values import for_n


def sweep(*overrides):
    return compose("sweep", "config", list(overrides), read_sweep)


def solve(*overrides):
    return compose("solve", "solve", list(overrides), read_solve)


def options(group):
    return sorted(file.name.removesuffix(".yaml") for file in (files("kcolor.conf") / group).iterdir())


@pytest.mark.parametrize(
    "override",
    [f"{group}={name}" for group in ("solver", "budget", "experiment", "tracking") for name in options(group)],
)
def test_every_config_composes(override, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://127.0.0.1:1")
    for definition in sweep(override, "n=[13,64]").studies:
        assert Definition.from_stored(definition.to_stored()) == definition


@pytest.mark.parametrize("name", options("space"))
def test_every_space_fits_its_solver(name):
    assert sweep(f"solver={name.removesuffix('_wide')}", f"space={name}", "n=20").studies[0].space


@pytest.mark.parametrize("name", SOLVERS)
def test_the_yaml_and_the_library_have_the_same_defaults(name):
    job = solve("n=20", f"solver={name}")
    assert (job.solver, job.budget) == (for_n(solver_class(name)(), 20), Budget())


def test_the_experiments_cover_their_ns():
    assert [each.n for each in sweep().studies] == [9, 10, 11, 12]
    paper = sweep("experiment=paper")
    assert [each.n for each in paper.studies] == list(range(8, 32))
    assert paper.options.validation_seeds == 20


def test_the_mutation_range_depends_on_n():
    for definition in sweep("n=[3,9,64]").studies:
        assert definition.space["max_mutation"].low == pytest.approx(1.1 / comb(definition.n, 2))


@pytest.mark.parametrize(("n", "nearest"), [(2, 8), (3, 8), (24, 24), (64, 31)])
def test_tuned_settings_come_from_the_nearest_n(n, nearest):
    ours = solve(f"n={n}", "solver=rank_ga_tuned").solver
    theirs = OmegaConf.load(files("kcolor.conf") / f"tuned/n{nearest}.yaml").solver
    assert (ours.population, ours.weights.pairs) == (theirs["population"], theirs["weights"]["pairs"])
    assert ours.max_mutation == pytest.approx(min(1, theirs["max_mutation"] * comb(nearest, 2) / comb(n, 2)))
    assert solve(f"n={n}", "solver=rank_ga_tuned", "solver.population=77").solver.population == 77


@pytest.mark.parametrize(
    ("read", "overrides", "budget"),
    [
        (solve, ["budget.steps=1e5"], Budget(steps=100_000)),
        (solve, ["budget.target=12"], Budget(seconds=10, target=12)),
        (solve, ["budget.steps=5", "budget.seconds=2"], Budget(steps=5, seconds=2)),
        (lambda *overrides: sweep(*overrides).studies[0], ["budget.seconds=2"], Budget(seconds=2)),
        (lambda *overrides: sweep(*overrides).studies[0], ["budget.target=9"], Budget(steps=3_000_000, target=9)),
    ],
)
def test_seconds_or_steps_replace_the_default_budget_and_a_target_does_not(read, overrides, budget):
    assert read("n=9", *overrides).budget == budget


def test_an_unnamed_study_changes_its_name_with_what_defines_it():
    def name(*overrides):
        return sweep(*overrides).studies[0].name

    changes = (
        "solver.population=9",
        "budget.steps=7",
        "space.params.population.high=9",
        "seed=1",
        "study.sampler=random",
    )
    assert len({name(), *map(name, changes)}) == len(changes) + 1
    assert name("n=20", "study.trials=99", "workers=1", "solver.selective_pressure=3") == name()
    assert name() == "rank_ga-3M-steps-67653b", "stored studies would no longer resume"


def test_ns_as_people_type_them():
    assert read_ns("9..12") == read_ns("9-12") == read_ns([9, 10.0, "11..12", 9]) == [9, 10, 11, 12]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("populaton=3", "unknown key populaton"),
        ("solver.populaton=3", "unknown key solver.populaton"),
        ("+solver.extra=3", "unknown key solver.extra; the keys are solver.population"),
        ("+extra=3", "unknown key extra"),
        ("solver=tabu", "solver must be one of .*rank_ga"),
        ("n=1", "n must be a whole number from 2 to 128"),
        ("n=65", "n must be a whole number from 2 to 64"),
        ("n=9.5", "n must be .*from 2 to 128"),
        ("n=9,10", "several values"),
        ("n=[9", "cannot read"),
        ("seed=-1", "seed must be a whole number from 0"),
        ("solver.population=2", "solver.population must be a whole number from 3 to 2048"),
        ("solver.population=many", "solver.population must be a whole number from 3 to 2048"),
        ("solver.selective_pressure=0.5", "solver.selective_pressure must be .*at least 1"),
        ("solver.max_mutation=1.5", "solver.max_mutation must be .*at most 1"),
        ("solver.max_mutation=0.01", "solver.max_mutation must be above 1/G = 1/36"),
        ("solver.weights.pairs=-1", "solver.weights.pairs must be .*at least 0"),
        ("solver.weights.std=nan", "solver.weights.std must be a finite number"),
        ("solver.weights=3", "solver.weights must be a group"),
        ("budget.seconds=0", "budget.seconds must be .*above 0"),
        ("budget.seconds=inf", "budget.seconds must be a finite"),
        ("budget.steps=0", "budget.steps must be a whole number from 1"),
        ("budget.target=30", "budget.target must be from 1 to"),
        ("tracking.uri=ftp://host", "tracking.uri must be null or a URI"),
        ("tracking.dir=", "tracking.dir must be text"),
        ("seed=${nothing}", "nothing"),
    ],
)
@pytest.mark.parametrize("read", [solve, sweep])
def test_bad_input_names_the_key_and_its_range(read, override, message):
    with pytest.raises(InputError, match=message) as error:
        read("n=9", override)
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("n=12..9", "rising range"),
        ("n=[]", "n must"),
        ("workers=0", "workers must be a whole number from 1"),
        ("study.trials=0", "study.trials must"),
        ("study.sampler=grid", "study.sampler must be one of tpe, random"),
        ("study.ablations=[population]", "study.ablations: solver.population must"),
        ("study.ablations=[nothing]", "study.ablations must be one of"),
        ("study.storage=mysql://host/db", "study.storage must"),
        ("space.params.population.low=2", "space.params.population: solver.population must"),
        ("space.params.population.low=99", "space.params.population.high must be .*at least 99"),
        ("space.params.weights.pairs.low=0", "space.params.weights.pairs.low must be .*above 0"),
        ("space=anneal", "unknown key space.params"),
    ],
)
def test_bad_studies_are_refused(override, message):
    with pytest.raises(InputError, match=message):
        sweep(override)


def test_other_refusals(tmp_path):
    with pytest.raises(InputError, match="n is required"):
        solve()
    with pytest.raises(InputError, match=r"best\.docx"):
        solve("n=9", "out=best.docx")
    with pytest.raises(InputError, match=r"absent\.json"):
        solve("n=9", f"start={tmp_path / 'absent.json'}")
    with pytest.raises(InputError, match="k is required"):
        compose("prove", "prove", ["n=9"], read_prove)


def test_a_setting_can_be_left_out_of_the_space():
    definition = sweep("space.params.population=null", "solver.population=9").studies[0]
    assert "population" not in definition.space
    assert definition.baseline == RankGA(population=9, max_mutation=0.1)


@settings(max_examples=25)
@given(
    st.text("aé7 .,=()[]'\"\\/%#;*", min_size=1, max_size=9).filter(lambda text: text.strip() and text[0] not in "'\"")
)
def test_names_stay_text(name):
    definition = sweep("n=9", f"study.name={name}").studies[0]
    assert definition.name == name
    assert "/" not in definition.folder_name and not definition.folder_name.startswith(".")


@pytest.mark.parametrize(
    ("uri", "hidden"),
    [
        ("postgresql://me:s3cr%40t@db:5432/x", "postgresql://me:***@db:5432/x"),
        ("postgresql://me:s3cr@/t@db/x", "postgresql://me:***@db/x"),
        ("postgresql://me@db/x?password=s3cr&sslmode=require", "postgresql://me@db/x?password=***&sslmode=require"),
    ],
)
def test_passwords_are_hidden_and_come_back(uri, hidden):
    assert compose("ui", "store", [f"study.storage={uri}"], read_store).storage == hide(uri) == hidden
    assert reveal(hidden) == uri
    assert "s3cr" not in scrub(f"cannot reach {uri}")
