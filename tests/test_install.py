"""kcolor as it is installed: in a clean environment, read-only, and run from another folder."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SWEEP = (
    "sweep",
    "n=9",
    "solver=rank_ga_tuned",
    "study.trials=2",
    "study.validation_seeds=2",
    "budget.steps=5000",
    "workers=1",
)


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def uv(*arguments):
    return run(sys.executable, "-m", "uv", "--quiet", *arguments)


def source(folder):
    """A copy of the repository's files, since setuptools builds in place and keeps what an earlier build left."""
    for name in run("git", "ls-files", cwd=ROOT).splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    uv(
        "build",
        "--wheel",
        "--no-build-isolation",
        "--python",
        sys.executable,
        "--out-dir",
        folder,
        source(folder / "source"),
    )
    return next(folder.glob("*.whl"))


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_the_wheel_holds_the_repositorys_files_under_one_name(wheel):
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    files = run("git", "ls-files", "kcolor", "pipeline", "conf", cwd=ROOT).splitlines()
    assert packed == {name if name.startswith("kcolor/") else f"kcolor/{name}" for name in files}


@pytest.mark.skipif(not os.environ.get("CI"), reason="installing needs a package index; CI=true runs it")
@pytest.mark.slow
def test_the_wheel_works_in_another_folder_and_writes_nothing_into_itself(wheel, tmp_path):
    """On the Python that KCOLOR_TEST_PYTHON names, which .ci/run sets to the newest that kcolor supports."""
    home, work = tmp_path / "environment", tmp_path / "work"
    for decoy in "conf/__init__.py", "pipeline.py":  # the user's own, which must not replace ours
        (work / decoy).parent.mkdir(parents=True, exist_ok=True)
        (work / decoy).write_text("raise SystemExit('the wrong module')")
    uv("venv", "--python", os.environ.get("KCOLOR_TEST_PYTHON", sys.executable), home)
    uv("pip", "install", "--python", home, "--constraint", ROOT / "requirements.lock", wheel)
    installed, kcolor = contents(home), home / "bin/kcolor"
    variables = {"PYTHONPYCACHEPREFIX": str(tmp_path / "bytecode"), "PYTHONDONTWRITEBYTECODE": "", "PYTHONPATH": "."}
    options = {"cwd": work, "env": os.environ | variables}

    assert "Run a winner" in run(kcolor, *SWEEP, "--multirun", **options)
    run(kcolor, "records", "--n", "13", "--out", "records", **options)
    assert run(kcolor, "verify", "records/n13.json", **options) == "n=13 k=26 valid\n"
    run(kcolor, "report", "--out", "report", **options)
    assert list(work.glob("report/studies/*/index.html"))
    assert contents(home) == installed


@pytest.mark.long
def test_the_lowest_versions_that_pyproject_allows_work(tmp_path):
    home = tmp_path / "environment"
    uv("venv", "--python", sys.executable, home)
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    uv("pip", "install", "--python", home, "--resolution", "lowest-direct", *needs, source(tmp_path / "source"))
    for command in (
        SWEEP,
        ("compare", "arms=[rank_ga,rank_ga_tuned]", "n=9", "seeds=2", "budget.steps=5000"),
        ("report", "--out", "site"),
    ):
        run(home / "bin/kcolor", *command, cwd=tmp_path)
    assert list(tmp_path.glob("site/studies/*/index.html")) and list(tmp_path.glob("site/comparisons/*/index.html"))


@pytest.mark.long
def test_a_git_url_installs(tmp_path):
    uv("pip", "install", "--python", sys.executable, "--no-deps", "--target", tmp_path, f"git+{ROOT.as_uri()}")
    assert (tmp_path / "kcolor/conf/config.yaml").exists() and (
        tmp_path / "kcolor/pipeline/report/pages/proofs.md"
    ).read_text()
