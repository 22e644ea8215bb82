import os
import subprocess
from pathlib import Path

import pytest
import yaml

from kcolor import InputError
from kcolor.pipeline.cli.main import COMMANDS, run_command
from tests.conftest import KCOLOR, imported_by
from tests.pipeline.harness import contents_of

HEAVY = "numba", "numpy", "mlflow", "optuna", "hydra"


@pytest.mark.parametrize("arguments", [["--help"], ["verify", "k4.txt"], ["sweep", "--help"], ["solve", "-h"]])
def test_quick_commands_import_nothing_heavy(arguments, tmp_path):
    (tmp_path / "k4.txt").write_text("0 1 2 3 3 3")
    program = f"""
from kcolor.pipeline.cli.main import run_command
try:
    status = run_command({arguments})
except SystemExit as end:
    status = end.code
assert status == 0"""
    assert not imported_by(program, tmp_path) & set(HEAVY)


def test_the_library_searches_without_the_pipeline(tmp_path):
    modules = imported_by("import kcolor; assert kcolor.solve(5).k == 6", tmp_path)
    assert not modules & {"mlflow", "optuna", "hydra", "omegaconf", "kcolor.pipeline"}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", [*COMMANDS, "studies extend", "studies export"])
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        run_command([*command.split(), "--help"])
    assert capsys.readouterr().out.startswith(f"usage: kcolor {command} ")


def test_flags_may_stand_between_files(tmp_path, capsys):
    (file := tmp_path / "k4.txt").write_text("0 1 2 3 3 3")
    assert run_command(["verify", str(file), "--index", "connected", str(file)]) == 0
    assert capsys.readouterr().out.count("n=4 k=4 valid") == 2


@pytest.mark.parametrize(
    "words", ["--store X list", "list --store X", "--csv tracking.dir=X", "show tracking.dir=X a", "--store X rm a"]
)
def test_the_store_may_be_named_anywhere(words, tmp_path):
    with pytest.raises(InputError, match="absent"):
        run_command(["studies", *words.replace("X", str(tmp_path / "absent")).split()])


@pytest.mark.slow
def test_tab_completes_commands_keys_and_options_in_bash(tmp_path):
    (tmp_path / "mine.yaml").write_text("solver: anneal\n")
    lines = "kcolor sw", "kcolor sweep study.tri", "kcolor solve n=9 solver=rank", "kcolor solve mine.yaml solver.na"
    script = """eval "$(kcolor sweep -sc install=bash)"
        for COMP_LINE; do
            typed=($COMP_LINE); COMP_CWORD=$((${#typed[@]} - 1)); hydra_bash_completion; echo "${COMPREPLY[*]}"
        done; complete -p"""
    environment = os.environ | {"PATH": f"{Path(KCOLOR).parent}:{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-c", script, "-", *lines], cwd=tmp_path, env=environment, capture_output=True)
    *offered, installed = done.stdout.decode().splitlines()
    assert offered == ["sweep", "study.trials=", "solver=rank_ga solver=rank_ga_tuned", "solver.name="]
    assert installed.endswith("hydra_bash_completion kcolor") and b"kcolor" not in done.stderr


@pytest.mark.slow
def test_hydras_own_help(kcolor):
    said = kcolor("sweep", "--hydra-help").stdout
    assert "hydra/launcher" in said and 'eval "$(kcolor -sc install=bash)"' in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["paint"], "invalid choice: 'paint'"),
        (["sweep", "n=[9,65]"], "n must be a whole number from 2 to 64"),
        (["solve", "--multirun", "n=9,65"], "n must be a whole number from 2 to 64"),
        (["solve", "n=9", "--config-dir", "absent"], "absent"),
        (["solve", "absent.yaml"], "absent.yaml: cannot read it"),
        (["solve", "n=9", "--seed", "3"], "--seed"),
        (["solve", "n=9", "tracking.dir=/dev/null/store"], "tracking.dir must be a folder that can be written"),
    ],
)
@pytest.mark.slow
def test_bad_input_is_one_message_and_leaves_nothing(kcolor, tmp_path, arguments, message):
    done = kcolor(*arguments, status=2)
    assert message in done.stderr and done.stderr.count("\n") == 1 and not done.stdout
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "encoding"), [("config.yaml", "utf-8"), ("solve.yaml", "utf-8-sig"), ("my run.v2.YML", "utf-16")]
)
@pytest.mark.slow
def test_a_config_file_counts_whatever_its_name_and_encoding(kcolor, tmp_path, name, encoding):
    (tmp_path / name).write_text("n: 12\r\nsolver:\r\n  population: 7  # größer\r\n", encoding=encoding)
    shown = yaml.safe_load(kcolor("solve", name, "seed=3", "--cfg", "job").stdout)
    assert (shown["n"], shown["seed"], shown["solver"]["population"], shown["solver"]["avg"]) == (12, 3, 7, "index")


@pytest.mark.parametrize(
    ("text", "message"),
    [("n: 9\n\tseed: 1", "line 2 is not valid YAML"), ("n=9", "key: value"), ("n: 9\nsede: 1", "unknown key sede")],
)
@pytest.mark.slow
def test_a_bad_config_file_names_its_fault(kcolor, tmp_path, text, message):
    (tmp_path / "mine.yaml").write_text(text)
    assert message in kcolor("solve", "mine.yaml", status=2).stderr


def test_a_terminal_with_ascii_alone_gets_escapes(kcolor, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert r"Zo\xeb" in kcolor("sweep", "study.name=Zoë", "--cfg", "job").stdout
    assert r"\u03c8" in kcolor("bounds", "--n", "9").stdout


def test_cfg_job_prints_the_config_and_runs_nothing(kcolor, tmp_path):
    shown = kcolor("sweep", "solver.population=7", "--cfg", "job", "study.storage=postgresql://a:s3cret@db/x").stdout
    assert "population: 7" in shown and "s3cret" not in shown
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sweep n=9 budget.steps=2e4,3e5", "budget.steps was 20000, is 300000"),
        ("compare n=9,10 arms=[ga,ea],[ga,random]", 'arms was ["ea", "ga"], is ["ga", "random"]'),
    ],
)
def test_a_multirun_that_gives_one_name_to_two_experiments_is_refused_before_job_0(kcolor, tmp_path, words, cause):
    assert cause in kcolor(*words.split(), "-m", "study.name=b", status=2).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_multirun_may_share_a_name_between_n_and_is_held_against_the_store_first(kcolor, store):
    sweep = "sweep", "-m", "study.trials=1", "study.seeds=1", "study.validation_seeds=0", "workers=1"
    kcolor(*sweep, "n=5,6", "budget.steps=100", "study.name=b")
    assert "was 100, is 200" in kcolor(*sweep, "n=5", "budget.steps=200", "study.name=a,b", status=2).stderr
    assert {row["name"] for row in contents_of(store).rows()} == {"b"}
