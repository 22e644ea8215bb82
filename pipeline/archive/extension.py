"""A study or comparison extended by its name. Its stored settings are plain values, and never go through Hydra."""

from dataclasses import dataclass, replace
from typing import TypeVar

from kcolor.model.checks import InputError, check_int

from ..config.compare_job import CompareJob
from ..config.experiment import Experiment, StudyPlan
from ..config.jobs import StoreJob
from ..config.options import MAX_SEEDS, Tracking
from ..config.sweep_job import SweepJob
from ..store.snapshot import Snapshot
from ..tracking.client.stored_runs import StoredRuns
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
    if wanted.trials if is_comparison else wanted.seeds:
        raise InputError("a study is extended with --trials, and a comparison with --seeds")
    with database.errors():
        held = database.snapshots(name)
    snapshots = {each.n: held[each.n] for each in listings if each.is_comparison == is_comparison}
    is_trusted = wanted.trust or not any(each.is_imported for each in listings)
    tracking = _home(job, listings[0].key)
    if not is_comparison:
        return SweepJob(
            studies=[_with_code_now(each.study, is_trusted) for each in snapshots.values()],
            plans={n: _study_plan(each, wanted.trials) for n, each in snapshots.items()},
            workers=wanted.workers,
            tracking=tracking,
            storage=job.storage,
        )
    if wanted.seeds:
        check_int("--seeds", wanted.seeds, 1, MAX_SEEDS)
    plans = {n: each.comparison_plan for n, each in snapshots.items()}
    return CompareJob(
        comparisons=[_with_code_now(each.comparison, is_trusted) for each in snapshots.values()],
        plans={n: replace(plan, seeds=wanted.seeds or plan.seeds or 1) for n, plan in plans.items()},
        workers=wanted.workers,
        tracking=tracking,
        storage=job.storage,
    )


def _study_plan(snapshot: Snapshot, trials: int | None) -> StudyPlan:
    """The first release measured no effects, and stored no plan that could say not to."""
    plan = snapshot.study_plan
    return replace(plan, trials=trials or plan.trials or 1, effects=plan.effects or snapshot.is_of_first_release)


def _with_code_now(experiment: Kind, is_trusted: bool) -> Kind:
    """So that the driver refuses code that has changed."""
    hashes = trusted_hashes(experiment.every_settings(), is_trusted)
    return replace(experiment, code=hashes.code, helpers=hashes.helpers)


def _home(job: StoreJob, key: str) -> Tracking:
    """The tracking keys, with the MLflow experiment that holds the parent run."""
    runs = StoredRuns(job.tracking)
    homes = [runs.experiment_name(run) for run in runs.parents(key, deleted_too=True)]
    if not homes:
        raise InputError("its runs are not in this store's MLflow; give the tracking.uri that it was run with")
    return job.tracking if job.tracking.experiment in homes else replace(job.tracking, experiment=homes[0])
