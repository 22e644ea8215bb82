"""A stored run repeated by its id. Its settings are plain values, and never go through Hydra."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from kcolor import __version__
from kcolor.io import load
from kcolor.io.hosts import from_key
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Problem
from kcolor.search.loop import Observer
from kcolor.search.values import Budget, Progress, Result

from ..config.jobs import SearchJob
from ..config.options import Tracking
from ..config.own_code import CodeHashes
from ..config.problem import heading
from ..run.search import run_search
from ..run.session import Session
from ..store.folder import Store
from ..store.migrate import current_settings
from ..tracking import names
from ..tracking.client.stored_runs import StoredRuns
from .imported_code import ImportFolder, trusted_hashes


@dataclass(frozen=True)
class Rerun:
    """A stored run, the search that should give its colouring again, and the user's code that has changed since.

    made_by: the version of kcolor that ran it.
    """

    run_id: str
    search: SearchJob
    coloring: Coloring
    changed_code: list[str]
    made_by: str

    @property
    def reads_clock(self) -> bool:
        return self.coloring.provenance.get("planned_steps", 0) is None

    @property
    def why_it_may_differ(self) -> str | None:
        """What is known to keep the search from giving the same colouring, besides changed code."""
        if self.reads_clock:
            return "its operator read `progress` from the clock, so it cannot be repeated; a run with budget.steps can"
        if self.made_by != __version__:
            return f"kcolor {self.made_by} made that run, and this is {__version__}; install that version to repeat it"
        return None


def find_rerun(tracking: Tracking, prefix: str, trust: bool) -> Rerun:
    runs = StoredRuns(tracking)
    run = runs.by_prefix(prefix)
    run_id, tags = run.info.run_id, run.data.tags
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "run")
        runs.download(run, folder)
        if not (folder / "config.yaml").exists() or not (folder / "best_coloring.json").exists():
            why = "it is not a search with a colouring"
            if "k_verified" in run.data.metrics and not any(folder.iterdir()):
                why = f"its artifacts are not at {run.info.artifact_uri}"
            raise InputError(f"run {run_id} ({run.info.run_name}) cannot be repeated: {why}")
        coloring = load(folder / "best_coloring.json")
        try:
            search = _search_in(folder, coloring)
        except (yaml.YAMLError, AttributeError, KeyError, TypeError, ValueError, RecursionError) as error:
            raise InputError(f"run {run_id} cannot be repeated: its config.yaml or its colouring is damaged") from error
    is_imported = names.IMPORTED in tags
    if names.STUDY in tags and (imported := ImportFolder(Store(tracking.dir), tags[names.STUDY])).code():
        is_imported = True  # though the run itself may be of an extension here
        if trust:
            imported.trust()
    hashes = trusted_hashes([search.settings], trust or not is_imported)
    return Rerun(run_id, search, coloring, _changed_code(hashes, tags), tags.get(names.version("kcolor"), "unknown"))


def rerun(found: Rerun, session: Session) -> Result:
    """Repeat the search as a new tracked run."""
    session.open()
    search, tags = found.search, {names.ROLE: "rerun", names.RERUN_OF: found.run_id}

    def watch(progress: Progress) -> None:
        session.show(f"n={search.n}", search.budget.spent(progress.steps, 0), f"k={progress.k}")

    name = f"{heading(search.n, search.problem)} rerun of {found.run_id[:8]} seed {search.seed}"
    return run_search(session.outbox, search, name, tags, Observer(progress=watch, interrupted=session.stop.is_set))


def _search_in(folder: Path, coloring: Coloring) -> SearchJob:
    """The budget becomes the steps that the run took, so that one which was limited by time repeats too."""
    config: dict[str, Any] = yaml.safe_load((folder / "config.yaml").read_bytes())
    host = from_key(config["host"]) if "host" in config else None
    start = folder / "start_coloring.json"
    return SearchJob(
        n=config["n"],
        problem=Problem(config.get("index", CONNECTED), host),
        settings=current_settings(config["solver"]),
        seed=config["seed"],
        budget=Budget(steps=max(1, int(coloring.provenance["steps"]))),
        planned_steps=config["budget"].get("steps"),
        start=load(start) if start.exists() else None,
    )


def _changed_code(hashes: CodeHashes, tags: Mapping[str, str]) -> list[str]:
    named = [name for name, hashed in hashes.code.items() if tags.get(names.code(name)) != hashed]
    helpers = [path for path, hashed in hashes.helpers.items() if tags.get(names.helper(path), hashed) != hashed]
    return [*(f"the file of {name}" for name in named), *helpers]
