"""An experiment that a command asks for, as the store has begun it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from ..config.experiment import Experiment, changed_helpers, check_resumes
from ..config.jobs import ExperimentJob
from ..config.values import digest
from ..store.experiments import ExperimentDatabase
from ..store.snapshot import Snapshot

Kind = TypeVar("Kind", bound=Experiment)


def named_for_helpers(experiments: Sequence[Kind], job: ExperimentJob, database: ExperimentDatabase) -> list[Kind]:
    """An edited helper begins a new unnamed experiment, as an edit to the file that it names does.

    Helpers are no part of a name's hash, since older releases left them out. So the name gains a second hash, once the
    store holds the first name with other helpers.
    """
    first = experiments[0]
    if job.is_named or not first.helpers:
        return list(experiments)
    if not any(changed_helpers(each.experiment, first) for each in database.snapshots(first.name).values()):
        return list(experiments)
    return [replace(each, name=f"{each.name}-{digest(first.helpers)}") for each in experiments]


def resumed(experiment: Kind, job: ExperimentJob, held: Mapping[int, Snapshot]) -> Kind:
    """The experiment with the target and editions that it began with. Any other change is refused."""
    if experiment.n not in held:
        return experiment
    was = held[experiment.n].experiment
    if job.target_can_move and was.budget.target:
        experiment = replace(experiment, budget=replace(experiment.budget, target=was.budget.target))
    experiment = experiment.in_editions_of(was)
    check_resumes(was, experiment)
    return experiment
