import re
from importlib.resources import files
from math import comb
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kcolor import Budget, InputError, RankGA, __version__, pipeline
from kcolor.api.solvers import SOLVERS, solver_class
from kcolor.model.checks import Note
from kcolor.pipeline.config.compare_job import read_compare
from kcolor.pipeline.config.compose import compose, parse
from kcolor.pipeline.config.jobs import read_solve, read_store
from kcolor.pipeline.config.passwords import hide, reveal, scrub
from kcolor.pipeline.config.repeating import study_configs
from kcolor.pipeline.config.solvers import build_solver, with_tuned_on
from kcolor.pipeline.config.sweep_job import read_sweep
from kcolor.pipeline.config.tuned import solve_config
from kcolor.pipeline.config.values import read_ns
from kcolor.pipeline.store.codec import decode_experiment, encode_experiment
from kcolor.search.protocols import settings_of

NOT_FOR_SWEEP = {"own", "rivals", "operators"}  # test_arms.py composes the last two


def index_for(name):
    if name.endswith("cycles"):
        return "index=arboricity"
    return "index=achromatic" if name.endswith("orbits") else "index=connected"


def sweep(*overrides):
    return compose("sweep", list(map(str, overrides)), read_sweep)


def solve(*overrides):
    return compose("solve", list(map(str, overrides)), read_solve).search


def options(group):
    return sorted(
        {file.name.removesuffix(".yaml") for file in (files("kcolor.conf") / group).iterdir()} - NOT_FOR_SWEEP
    )


@pytest.mark.parametrize(
    "override",
    [f"{group}={name}" for group in ("solver", "budget", "experiment", "tracking") for name in options(group)],
)
def test_every_config_composes(override, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://127.0.0.1:1")
    for definition in sweep(override, "n=[13,64]", index_for(override)).studies:
        assert decode_experiment(encode_experiment(definition)) == definition


@pytest.mark.parametrize("name", options("space"))
def test_every_space_fits_its_solver(name):
    solver = name.removesuffix("_wide") if name.removesuffix("_wide") in SOLVERS else "rank_ga"
    assert sweep(f"solver={solver}", f"space={name}", "n=20", index_for(name)).studies[0].space


@pytest.mark.parametrize("name", SOLVERS)
def test_the_yaml_and_the_library_have_the_same_defaults(name):
    job = solve("n=20", f"solver={name}", index_for(name))
    default = solver_class(name)()
    assert (job.spec().solver, job.budget) == (default.for_n(20) if hasattr(default, "for_n") else default, Budget())


def test_the_experiments_cover_their_ns():
    assert [each.n for each in sweep().studies] == [9, 10, 11, 12]
    paper = sweep("experiment=paper")
    assert [each.n for each in paper.studies] == list(range(8, 32))
    assert paper.plans[8].validation_seeds == 20


def test_the_mutation_range_depends_on_n():
    for definition in sweep("n=[3,9,64]").studies:
        dimension = definition.space["max_mutation"]
        assert dimension.for_solver(dimension.value_at(0)) == pytest.approx(1.1 / comb(definition.n, 2))


@pytest.mark.parametrize("n", [2, 3, 24, 64])
def test_the_tuned_settings_serve_every_n(n):
    tuned = solve(f"n={n}", "solver=rank_ga_tuned").spec().solver
    assert (tuned.population, tuned.max_mutation) == (4, pytest.approx(min(1, 1.9 / comb(n, 2))))
    assert solve(f"n={n}", "solver=rank_ga_tuned", "solver.population=77").settings["population"] == 77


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
    assert name("n=20", "study.trials=99", "workers=1") == name()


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
        ("study.sampler=bayes", "study.sampler must be one of model, tpe, random, grid"),
        ("study.sampler=grid", "grid needs `choices` or a `step` for space.params.population"),
        ("study.test_n=[16]", "needs study.pool=true"),
        ("space.params.weights.std.high=1", "has choices and a range"),
        ("solver.mutation=absent.f", "no absent.py"),
        ("solver._target_=json.dumps", "must name a dataclass"),
        ("study.ablations=[population]", "study.ablations must be one of weights.pairs, "),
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


def test_a_setting_can_be_left_out_of_the_space():
    definition = sweep("space.params.population=null", "solver.population=9").studies[0]
    assert "population" not in definition.space
    assert build_solver(definition.baseline) == RankGA(population=9, max_mutation=0.1)


@pytest.mark.slow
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
    assert compose("ui", [f"study.storage={uri}"], read_store).storage == hide(uri) == hidden
    assert reveal(hidden) == uri
    assert "s3cr" not in scrub(f"cannot reach {uri}")


@pytest.mark.parametrize(
    ("text", "overrides"),
    [
        ("n: 12\nbudget:\n  steps: 100000000", "n=12 budget.steps=100000000"),
        ('n: "12"\nsolver: anneal\nbudget.steps: 5e3', "n=12 solver=anneal budget.steps=5000"),
        ("n:\xa012\nbudget:\n\xa0\xa0steps:\xa07", "n=12 budget.steps=7"),
        ("n: 012\nseed: 010\nbudget: long", "n=012 seed=010 budget=long"),
        ("n: 12\nsolver: anneal\nsolver.temperature: '0.3'", "n=12 solver=anneal solver.temperature=0.3"),
        (
            "n: 12\nsolver: {max_mutation: 5/G, weights.std: 0, grow_palette: no}",
            "n=12 solver.max_mutation=5/G solver.weights.std=0 solver.grow_palette=false",
        ),
        ("n: 12\nbudget: {seconds: 2, steps: 9}", "n=12 budget.seconds=2 budget.steps=9"),
    ],
)
def test_a_file_means_what_the_command_line_means(text, overrides, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    assert solve(tmp_path / "mine.yaml") == solve(*overrides.split())
    assert solve(tmp_path / "mine.yaml").n == 12
    assert sweep(tmp_path / "mine.yaml").studies == sweep(*overrides.split()).studies


@pytest.mark.parametrize("name", ["012", "1e3", "no", "12:30", "2026-01-01"])
def test_a_name_in_a_file_stays_text(name, tmp_path):
    (tmp_path / "mine.yaml").write_text(f"n: 9\nstudy:\n  name: {name}")
    assert sweep(tmp_path / "mine.yaml").studies[0].name == name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n: " + "[" * 2000 + "]" * 2000, "nested too deeply"),
        (
            "a: &a [1,1,1,1,1,1,1,1,1]\n"
            + "".join(f"{b}: &{b} [{f'*{a},' * 9}]\n" for a, b in zip("abcdefgh", "bcdefghi", strict=True)),
            "more than 10,000",
        ),
        ("n: 9\nn: 10", "repeats a key"),
        ("n: 9\nbudget.steps: 5\nbudget: {steps: 6}", "budget.steps is given twice"),
        ("n: 9\nsolver: tabu", "solver must be one of"),
        ("n: 9\ndefaults: 3", "defaults must be a list"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_read_says_why(text, message, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        solve(tmp_path / "mine.yaml")


def test_a_winner_is_a_baseline_an_arm_and_a_settings_object(tmp_path):
    winner = tmp_path / "tuned.yaml"
    winner.write_text(solve_config("The winner.", 9, solve("n=9", "solver.population=5").settings))
    (study,) = sweep(winner).studies
    assert build_solver(study.baseline) == pipeline.settings(winner) != RankGA()
    (comparison,) = compose("compare", [f"arms=[rank_ga, {winner}]", "n=9"], read_compare).comparisons
    assert comparison.arms[str(winner)] == study.baseline


def test_a_rate_per_gene_holds_at_each_n():
    assert [each.baseline["max_mutation"] for each in sweep("n=[9,12]", "solver.max_mutation=5/G").studies] == [
        "5/G"
    ] * 2
    assert solve("n=12", "solver.max_mutation=5/G").spec().solver.max_mutation == 5 / 66


def test_a_range_with_both_ends_is_as_it_is_written():
    def rates(*words):
        return sweep("n=9", "solver=ga", *words).studies[0].space["mutation_rate"].as_config()

    assert rates("space.params.mutation_rate={low:0.0,high:0.2}") == {"low": 0, "high": 0.2, "log": False}
    assert rates("space.params.mutation_rate.high=4/G") == {"low": "0.3/G", "high": "4/G", "log": True}


@pytest.mark.parametrize("name", SOLVERS)
def test_a_shipped_solvers_config_has_every_key(name):
    keys = compose("solve", ["n=20", f"solver={name}"], lambda config: set(config.solver))
    assert keys == {"name", *settings_of(solver_class(name)())}


def test_the_version_is_one():
    root = Path(__file__).parents[2]
    assert f"version: {__version__}\n" in (root / "CITATION.cff").read_text("utf-8")
    assert re.search("(?m)^## (.*)", (root / "CHANGELOG.md").read_text("utf-8"))[1] == __version__


def test_a_users_folder_adds_options(tmp_path):
    (tmp_path / "it's mine/solver").mkdir(parents=True)
    (tmp_path / "it's mine/solver/hot.yaml").write_text("defaults: [anneal]\ntemperature: 0.9")
    assert solve("n=9", "--config-dir", tmp_path / "it's mine", "solver=hot").settings["temperature"] == 0.9


def test_a_users_config_named_like_a_shipped_one_wins_with_a_note(tmp_path):
    (tmp_path / "solver").mkdir()
    (tmp_path / "solver/ga.yaml").write_text("defaults: [rank_ga]\npopulation: 7")
    with pytest.warns(Note, match=r"ga\.yaml is used in place of kcolor's own"):
        (study,) = sweep("n=9", "--config-dir", tmp_path, "solver=ga").studies
    assert study.baseline["population"] == 7 and "selective_pressure" in study.space
    (comparison,) = compose("compare", ["n=9", f"--config-dir={tmp_path}", "arms=[ga,ea]"], read_compare).comparisons
    assert [arm["name"] for arm in comparison.arms.values()] == ["rank_ga", "ea"]
    assert solve("n=9", "solver=ga").settings["name"] == "ga"


def test_the_config_that_repeats_a_study_gives_that_study(tmp_path):
    space = "space.params.population=null", "space.params.crossover={choices:[uniform,none]}"
    job = sweep("n=[4,9,30]", "solver=rank_ga_tuned", *space, "seed=3", "budget.target={4:3,9:9,30:9}")
    (tmp_path / "again.yaml").write_text(study_configs(job.studies, job.plans)["sweep.yaml"])
    again = sweep(tmp_path / "again.yaml")
    assert [each.config_values() for each in again.studies] == [each.config_values() for each in job.studies]
    assert again.plans == job.plans


@pytest.mark.parametrize(("n", "population", "rate"), [(8, 4, "2/G"), (15, 8, "4/G"), (20, 16, "8/G"), (40, 16, "8/G")])
def test_a_value_by_n_follows_its_scale_between_its_n_and_stays_beyond_them(n, population, rate):
    words = "solver.population='${by_n:{10: 4, 20: 16}, log}'", "solver.max_mutation='${by_n:{10: 2/G, 20: 8/G}, log}'"
    found = solve(f"n={n}", *words).settings
    assert (found["population"], found["max_mutation"]) == (population, rate)


def test_each_path_of_a_multirun_is_text():
    assert parse("solve", ["-m", "tracking.dir=jé1,j (2)"]).overrides[0] == "tracking.dir='jé1','j (2)'"


def test_the_keys_of_the_manuals_own_code(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/reference/own-code.md").read_text()
    (tmp_path / "own.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
    (tmp_path / "swap.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    monkeypatch.chdir(tmp_path)
    (study,) = sweep("swap.yaml").studies
    assert study.space["params.rate"].high == 1 and list(study.code) == ["own.swap"]
    assert solve("n=12", "solver._target_=own.Mine", "solver.fresh=0.2").spec().solver.fresh == 0.2
    small = sweep("n=12", "solver._target_=own.Small").studies[0]
    assert small.baseline["population"] == 4 and "selective_pressure" in small.space
    with pytest.raises(InputError, match=r"unknown key solver\.population; the keys are solver\.fresh"):
        solve("n=12", "solver._target_=own.Mine", "solver.population=4")
    (tmp_path / "own.py").write_text((tmp_path / "own.py").read_text() + "\n# edited")
    assert sweep("swap.yaml").studies[0].name != study.name


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("arms=[]", "arms must list 1 to 20"),
        ("arms=[anneal,anneal]", "anneal twice"),
        ("arms=[absent.yaml]", "absent.yaml: cannot read"),
        ("arms=[planes]", "planes: n must be from 7"),
        ("seeds=0", "seeds must"),
        ("out=/dev/null/x", "out must be a folder"),
    ],
)
def test_bad_comparisons_are_refused(override, message):
    with pytest.raises(InputError, match=message):
        compose("compare", ["n=5", "arms=[anneal]", override], read_compare)


@pytest.mark.parametrize("read", [solve, sweep])
def test_seeds_that_are_no_list_of_ranges_are_refused(read):
    with pytest.raises(InputError, match=r"solver\.tuned_on must list ranges"):
        read("n=9", "solver=rank_ga_tuned", "solver.tuned_on=5")


def test_seeds_that_several_studies_were_tuned_on_are_listed_once():
    assert with_tuned_on({}, [range(8), range(100, 108), range(20)]) == {"tuned_on": ["0..19", "100..107"]}
