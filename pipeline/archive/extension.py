"""A study or comparison extended by its name. Its stored settings are plain values, and never go through Hydra."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from kcolor.model.checks import InputError, check_int

from ..config.compare_job import CompareJob
from ..config.experiment import Experiment, StudyPlan
from ..config.jobs import StoreJob
from ..config.options import MAX_SEEDS, Tracking
from ..config.sweep_job import SweepJob, default_margin
from ..store.snapshot import Listing
from ..tracking.client.stored_runs import StoredRuns, require_runs
from .contents import existing_database, listings_named
from .imported_code import trusted_hashes

Kind = TypeVar("Kind", bound=Experiment)


@dataclass(frozen=True, kw_only=True)
class Extension:
    """The total of trials or seeds that is wanted at each n. Without one, each n goes to where it was last asked to."""

    trials: int | None
    seeds: int | None
    workers: int
    trust: bool


def extension_job(job: StoreJob, name: str, wanted: Extension) -> SweepJob | CompareJob:
    database = existing_database(job)
    listings = listings_named(database, name)
    is_comparison = any(each.is_comparison for each in listings)
    if wanted.trials and is_comparison:
        raise InputError("a comparison has no trials; it is extended with --seeds")
    if wanted.seeds:
        check_int("--seeds", wanted.seeds, 1, MAX_SEEDS)
    with database.errors():
        held = database.snapshots(name)
    snapshots = {each.n: held[each.n] for each in listings if each.is_comparison == is_comparison}
    is_trusted = wanted.trust or not any(each.is_imported for each in listings)
    tracking = _home(job, listings)
    if not is_comparison:
        studies = {n: _as_asked_now(each.study, is_trusted) for n, each in snapshots.items()}
        return SweepJob(
            studies=list(studies.values()),
            study_at=partial(_at, studies),
            plans={n: _study_plan(each.study_plan, wanted) for n, each in snapshots.items()},
            workers=wanted.workers,
            tracking=tracking,
            storage=job.storage,
        )
    comparisons = {n: _as_asked_now(each.comparison, is_trusted) for n, each in snapshots.items()}
    plans = {n: each.comparison_plan for n, each in snapshots.items()}
    return CompareJob(
        comparisons=list(comparisons.values()),
        comparison_at=partial(_at, comparisons),
        plans={n: replace(plan, seeds=wanted.seeds or plan.seeds or 1) for n, plan in plans.items()},
        workers=wanted.workers,
        tracking=tracking,
        storage=job.storage,
    )


def _at(experiments: Mapping[int, Kind], n: int) -> Kind:
    if n not in experiments:
        raise InputError(f"it is not extended at n={n}")
    return experiments[n]


def _study_plan(plan: StudyPlan, wanted: Extension) -> StudyPlan:
    return replace(
        plan,
        trials=wanted.trials or plan.trials or 1,
        validation_seeds=wanted.seeds or plan.validation_seeds,
        margin=default_margin() if plan.margin is None else plan.margin,
    )


def _as_asked_now(experiment: Kind, is_trusted: bool) -> Kind:
    """The experiment under its name, with the hashes that its code has now, so that changed code is refused."""
    hashes = trusted_hashes(experiment.every_settings(), is_trusted)
    return replace(experiment, given_name=experiment.name, code=hashes.code, helpers=hashes.helpers)


def _home(job: StoreJob, listings: list[Listing]) -> Tracking:
    """The tracking keys, with the MLflow experiment that holds its runs, if one does."""
    require_runs(job.tracking)
    homes = StoredRuns(job.tracking).homes(listings) or [job.tracking.experiment]
    return job.tracking if job.tracking.experiment in homes else replace(job.tracking, experiment=homes[0])
