"""kcolor as it is installed: in a clean environment, read-only, and run from another folder."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.pipeline.harness import background, client_of, free_port, listening, runs_of, wait_for

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(not os.environ.get("CI"), reason="installing needs a package index; CI=true runs it")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def uv(*arguments):
    return run(sys.executable, "-m", "uv", "--quiet", *arguments)


def wheel(folder):
    uv("build", "--wheel", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_the_wheel_works_in_another_folder_and_writes_nothing_into_itself(tmp_path):
    home, work, port = tmp_path / "environment", tmp_path / "work", free_port()
    work.mkdir()
    uv("venv", "--python", sys.executable, home)
    uv("pip", "install", "--python", home, "--constraint", ROOT / "requirements.lock", wheel(tmp_path))
    installed, kcolor = contents(home), home / "bin/kcolor"
    bytecode = {"PYTHONPYCACHEPREFIX": str(tmp_path / "bytecode"), "PYTHONDONTWRITEBYTECODE": ""}
    options = {"cwd": work, "env": os.environ | bytecode}

    study = "study.trials=2", "study.validation_seeds=2", "budget.steps=5000", "workers=1"
    run(kcolor, "sweep", "n=9", "solver=rank_ga_tuned", *study, **options)
    run(kcolor, "records", "--out", "records", **options)
    assert run(kcolor, "verify", "records/n13.json", **options) == "n=13 k=26 valid\n"
    run(kcolor, "view", "records/n13.json", "--out", "k13.html", **options)
    run(kcolor, "report", "--out", "report", **options)
    assert (work / "k13.html").exists() and list(work.glob("report/studies/*/index.html"))
    (parent,) = runs_of(client_of(work / "mlruns"), "study")
    with background(kcolor, "ui", "--port", port, **options):
        wait_for(lambda: listening(port))
        query = {"run_uuid": parent.info.run_id, "path": "best_coloring.json"}
        assert requests.get(f"http://127.0.0.1:{port}/get-artifact", query, timeout=120).json()["n"] == 9
    assert contents(home) == installed


def test_a_git_url_installs_the_same_files_as_the_repository_holds(tmp_path):
    uv("pip", "install", "--python", sys.executable, "--no-deps", "--target", tmp_path, f"git+{ROOT.as_uri()}")
    packages = "kcolor", "pipeline", "conf"
    installed = {str(path.relative_to(tmp_path)) for name in packages for path in (tmp_path / name).rglob("*.*")}
    assert installed == set(run("git", "ls-tree", "-r", "--name-only", "HEAD", *packages, cwd=ROOT).split())
