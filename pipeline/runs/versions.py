"""The tags that say which code made a run."""

import platform
import subprocess
from functools import cache
from importlib.metadata import distribution, version
from json import loads
from pathlib import Path

import kcolor

from ..tracking import names

_PACKAGES = "kcolor", "numba", "numpy", "hydra-core", "optuna", "mlflow"


@cache
def version_tags() -> dict[str, str]:
    versions = {package: version(package) for package in _PACKAGES}
    versions["python"] = platform.python_version()
    return {names.version(of): number for of, number in versions.items()} | _git_tags()


def _git_tags() -> dict[str, str]:
    """The commit of kcolor itself, never that of the folder it runs in."""
    root = Path(kcolor.__file__).parent.parent
    if not (root / ".git").exists():
        origin = loads(distribution("kcolor").read_text("direct_url.json") or "{}")
        return {names.COMMIT: origin["vcs_info"]["commit_id"]} if "vcs_info" in origin else {}
    command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        described = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return {}
    commit, _, dirty = described.partition("-")
    return {names.COMMIT: commit, names.version("uncommitted_changes"): str(bool(dirty)).lower()}
