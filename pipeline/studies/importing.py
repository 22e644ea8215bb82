"""Bringing an export into a store.

All of it is checked before anything is written, and no code that it names is run.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kcolor.formats import load
from kcolor.formats.atomic import write_atomically
from kcolor.model.checks import MAX_FILE_N, InputError, check_int
from kcolor.model.verify import verify

from ..comparisons.results import Section
from ..config.experiment import Comparison, stored_name
from ..config.jobs import StoreJob
from ..config.options import check_text
from ..experiments.folders import folder_of, our_files
from ..experiments.publishing import Place
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.folder import Store
from ..store.run_records import RunRecord
from ..store.snapshot import HalfDone, Listing, Snapshot
from ..store.trials import Trial
from ..tracking.connection import experiment_id
from ..tracking.delivery import DESCRIPTION, merged_description
from ..tracking.records import Records
from .archive import frozen_trial, unpacked
from .contents import page_of
from .removal import remove


def import_file(job: StoreJob, path: Path) -> tuple[str, int]:
    """Returns the study's name and the number of its runs."""
    store = Store(job.tracking.dir)
    database = ExperimentDatabase(store, job.storage)
    with unpacked(path) as (document, folder):
        try:
            name = _check(document, folder)
        except InputError as error:
            raise InputError(f"{path}: {error}; nothing was imported") from error
        except (KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError, OSError) as error:
            raise InputError(
                f"{path} is damaged ({type(error).__name__}: {str(error)[:100]}); nothing was imported"
            ) from error
        _check_is_new(database, name, [_listing(each) for each in document["studies"]])
        store.open()
        records = Records(job.tracking)
        experiment = experiment_id(records.mlflow, job.tracking, job.tracking.experiment)
        database.create()
        try:
            return name, _write(database, records, experiment, document, folder)
        except Exception as error:
            remove(job, name)
            raise InputError(f"{path} could not be imported, and nothing of it is kept: {str(error)[:200]}") from error


def _check(document: dict[str, Any], folder: Path) -> str:
    """Verify every colouring, and that none of the study's runs claims more than its best one has."""
    name: str = document["name"]
    check_text("the study's name", name, 200)
    ns = [_listing(each).n for each in document["studies"]]
    if not ns or len(set(ns)) < len(ns):
        raise InputError("it must hold each of its n once")
    for each, n in zip(document["studies"], ns, strict=True):
        snapshot = Snapshot(each["notes"], [Trial(frozen_trial(trial)) for trial in each["trials"]])
        check_int("n", n, 2, MAX_FILE_N)
        if snapshot.experiment.name != name or not str(_listing(each).key).isalnum():
            raise InputError(f"its part for n={n} belongs to another study")
        if isinstance(snapshot.experiment, Comparison):
            Section.of(snapshot).arms  # noqa: B018 (it raises if a run is of no arm)
        best, problem = snapshot.best, snapshot.experiment.problem
        if best and not (best.n == n and snapshot.verified_best):
            raise InputError(f"its best colouring for n={n} is invalid")
        claims = [outcome.k for outcome in snapshot.outcomes.values() if isinstance(outcome, RunRecord)]
        claims += [run.k for trial in snapshot.trials for run in trial.records]
        if max(claims, default=0) > (best.k if best else 0):
            raise InputError(f"a run at n={n} claims more colours than its best colouring has")
        for _, plain, artifacts in _runs(folder, n):
            claims = [value for key, value, *_ in plain["metrics"] if key in ("k_verified", "k_curve", "k_best")]
            found = artifacts / "best_coloring.json"
            held = load(found) if found.exists() else None
            if held and held.problem not in problem.parts():
                raise InputError(f"the run {plain['name']!r} holds a colouring for another problem")
            if plain["status"] == "FINISHED" and max(claims, default=0) > (held.k if held else 0):
                raise InputError(f"the run {plain['name']!r} claims more colours than its colouring has")
    for file in folder.rglob("*_coloring.json"):
        if not verify(load(file)):
            raise InputError(f"the colouring {file.relative_to(folder)} is invalid")
    return name


def _listing(study: dict[str, Any]) -> Listing:
    listing = Listing.of("", study["notes"])
    if listing is None:
        raise InputError("it holds a part that is no study and no comparison")
    return listing


def _check_is_new(database: ExperimentDatabase, name: str, listings: list[Listing]) -> None:
    existing = database.listings()
    taken = any(each.name == name for each in existing)
    for listing in listings:
        taken |= stored_name(name, listing.n) in database.stored_names()
        taken |= listing.key in {each.key for each in existing}
        taken |= bool(our_files(folder_of(database.store, name, listing.n, listing.is_comparison)))
    if taken:
        raise InputError(f"the store already has {name!r}, or part of it; remove that, or import into another --store")


def _write(
    database: ExperimentDatabase, records: Records, experiment: str, document: dict[str, Any], folder: Path
) -> int:
    """Until the end its notes say `removing`, so that a kill leaves a hidden study which `rm` clears."""
    name, count, made = document["name"], 0, []
    for each in document["studies"]:
        notes, n = each["notes"], _listing(each).n
        marks = {"imported": True, "removing": HalfDone.IMPORT.value}
        stored = StoredExperiment.create(database, stored_name(name, n), notes | marks)
        stored.optuna.add_trials(map(frozen_trial, each["trials"]))
        parent = ""
        for index, plain, artifacts in _runs(folder, n):
            tags = {"kcolor.imported": str(plain["id"]), "kcolor.study": name}
            tags |= {"mlflow.parentRunId": parent} if index else {"kcolor.key": stored.key}
            run_id, count = records.create(experiment, plain, tags, artifacts), count + 1
            parent = parent or run_id
        for file in our_files(source := folder / f"files/{n}"):
            target = folder_of(database.store, name, n, _listing(each).is_comparison) / file.relative_to(source)
            write_atomically(target, file.read_bytes())
        made.append((stored, parent, n))
    for stored, parent, _ in made:  # the links on its page hold ids, which have changed
        page = page_of(stored, Place(experiment, parent))
        views, text = {k: v for view in page.views for k, v in view.tag().items()}, page.description
        for key, view in views.items():
            records.mlflow.set_experiment_tag(experiment, key, view)
        current = records.mlflow.get_run(parent).data.tags.get(DESCRIPTION, "")
        records.mlflow.set_tag(parent, DESCRIPTION, merged_description(text, current))
    for stored, _, _ in made:
        stored.write_half_done(None)
    return count


def _runs(folder: Path, n: int) -> Iterator[tuple[int, dict[str, Any], Path]]:
    """Each run's index, its record and the folder of its artifacts, with the parent first."""
    for index in range(max(1, len(list(folder.glob(f"runs/{n}/*.json"))))):
        yield index, json.loads((folder / f"runs/{n}/{index}.json").read_bytes()), folder / f"runs/{n}/{index}"
