"""Checking an experiment of an export against its own colourings. This runs no code that it names."""

from kcolor.io import load
from kcolor.model.checks import MAX_FILE_N, InputError, check_int
from kcolor.model.verify import verify

from ..config.experiment import Comparison, Experiment
from ..store.records import RunRecord, TrialKey
from ..store.snapshot import Snapshot
from ..study.comparison.results import Section
from .export_file import Packed


def check_claims(packed: Packed) -> None:
    """Every colouring is valid, and no run claims more colours than one of them has."""
    snapshots = [part.snapshot() for part in packed.parts]
    ns = [each.experiment.n for each in snapshots]
    if not ns or len(set(ns)) < len(ns):
        raise InputError("it must hold each of its n once")
    for snapshot in snapshots:
        experiment = snapshot.experiment
        check_int("n", experiment.n, 2, MAX_FILE_N)
        if experiment.name != packed.name:
            raise InputError(f"its part for n={experiment.n} belongs to another study")
        _check_experiment(snapshot)
        _check_runs(packed, experiment)
    best_k = {each.experiment.n: each.best.k if each.best else 0 for each in snapshots}
    for snapshot in snapshots:
        for key, outcome in snapshot.outcomes.items():
            n = key.n if isinstance(key, TrialKey) else snapshot.experiment.n  # the lead of a pool holds other n too
            if isinstance(outcome, RunRecord) and outcome.k > best_k.get(n, 0):
                raise InputError(f"a run at n={n} claims more colours than its best colouring has")
    for file in packed.folder.rglob("*_coloring.json"):
        if not verify(load(file)):
            raise InputError(f"the colouring {file.relative_to(packed.folder)} is invalid")


def _check_experiment(snapshot: Snapshot) -> None:
    experiment, best = snapshot.experiment, snapshot.best
    if isinstance(experiment, Comparison):
        Section.of(snapshot).arms  # noqa: B018 (it raises if a run is of no arm)
    if best and not (best.n == experiment.n and snapshot.verified_best):
        raise InputError(f"its best colouring for n={experiment.n} is invalid")
    if experiment.start and not verify(experiment.start):
        raise InputError(f"the colouring that it starts from at n={experiment.n} is invalid")


def _check_runs(packed: Packed, experiment: Experiment) -> None:
    for run, artifacts in packed.runs(experiment.n):
        file = artifacts / "best_coloring.json"
        held = load(file) if file.exists() else None
        if held and held.problem not in experiment.problem.parts():
            raise InputError(f"the run {run.name!r} holds a colouring for another problem")
        if run.claimed_k > (held.k if held else 0):
            raise InputError(f"the run {run.name!r} claims more colours than its colouring has")
