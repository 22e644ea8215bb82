import subprocess
import sys

import pytest

from pipeline.cli import COMMANDS

HEAVY = "numba", "numpy", "mlflow", "optuna", "hydra"


def imported_by(program, cwd):
    done = subprocess.run(
        [sys.executable, "-c", f"{program}\nimport sys; print(*sys.modules)"], cwd=cwd, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    return set(done.stdout.decode().splitlines()[-1].split())


@pytest.mark.parametrize("arguments", [["--help"], ["verify", "k4.txt"], ["sweep", "--help"], ["solve", "-h"]])
def test_quick_commands_import_nothing_heavy(arguments, tmp_path):
    (tmp_path / "k4.txt").write_text("0 1 2 3 3 3")
    program = f"import sys; from pipeline.cli import main; sys.argv[1:] = {arguments}; assert main() == 0"
    assert not imported_by(program, tmp_path) & set(HEAVY)


def test_the_library_searches_without_the_pipeline(tmp_path):
    modules = imported_by("import kcolor; assert kcolor.solve(5).k == 6", tmp_path)
    assert not modules & {"mlflow", "optuna", "hydra", "omegaconf", "pipeline"}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(kcolor, command):
    assert f"usage: kcolor {command}" in kcolor(command, "--help").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["paint"], "unknown command"),
        (["sweep", "n=[9,65]"], "n must be a whole number from 2 to 64"),
        (["solve", "--multirun", "n=9,65"], "n must be a whole number from 2 to 64"),
        (["solve", "n=9", "--config-dir", "absent"], "absent"),
        (["solve", "absent.yaml"], "no such config file"),
        (["solve", "n=9", "--seed", "3"], "--seed"),
        (["solve", "n=9", "tracking.dir=/dev/null/store"], "tracking.dir must be a folder that can be written"),
    ],
)
def test_bad_input_is_one_message_and_leaves_nothing(kcolor, tmp_path, arguments, message):
    done = kcolor(*arguments, status=2)
    assert message in done.stderr and done.stderr.count("\n") == 1 and not done.stdout
    assert list(tmp_path.iterdir()) == []


def test_cfg_job_prints_the_config_and_runs_nothing(kcolor, tmp_path):
    shown = kcolor("sweep", "solver.population=7", "--cfg", "job", "study.storage=postgresql://a:s3cret@db/x").stdout
    assert "population: 7" in shown and "s3cret" not in shown
    assert list(tmp_path.iterdir()) == []
