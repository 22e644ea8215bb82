"""The config of `compare`, read into a comparison for each n."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.api.solvers import check_run
from kcolor.model.checks import InputError, check_choice, check_int
from kcolor.model.problem import Problem

from .arms import Arm, SolverArm, StudyArm, read_arms
from .budget import AskedBudget, budget_name, read_budget
from .compose import compose
from .experiment import Comparison, ComparisonPlan
from .folders import config_folders
from .jobs import KEYS, ExperimentJob, can_write_in, plain_values, read_diagnostics, read_problem, read_start
from .options import MAX_SEEDS, Tracking, check_text, read_path, read_storage, read_workers
from .own_code import check_workers_can_import, hashes_of
from .problem import name_part, problem_keys
from .sweep_job import SweepJob, read_sweep
from .values import build, check_keys, digest, read_ns, whole

_REQUIRED = ["arms", "n", "seed", "seeds", "workers", "budget", "out", "study", "tracking"]
_OPTIONAL = ["start", "control", "tune", "diagnostics", *KEYS]


@dataclass(frozen=True, kw_only=True)
class CompareJob(ExperimentJob):
    """The arms that are studies have no settings in `comparisons` yet, since only the store knows their winners.

    arms: as the user named them; none when a stored comparison is extended by its name.
    tunings: the studies that `tune=` runs first.
    """

    comparisons: list[Comparison]
    plans: Mapping[int, ComparisonPlan]
    arms: list[Arm] = field(default_factory=list)
    tunings: list[SweepJob] = field(default_factory=list)
    out: Path | None = None


def read_compare(config: DictConfig) -> CompareJob:
    given, problem = read_problem(config)
    ns = read_ns(given)
    values = plain_values(config, _REQUIRED, _OPTIONAL, ns[0])
    study = check_keys("study", values["study"], ["name", "seeds", "storage"])
    seed, budget = whole(values["seed"]), read_budget(values["budget"])
    check_int("seed", seed, 0, 2**62 - MAX_SEEDS)
    start, start_path = read_start(values, problem)
    arms = read_arms(values["arms"], config_folders(config))
    plan = _read_plan(values, arms)
    tunings = [] if values.get("tune") is None else [_tuning(arm, values, ns, problem) for arm in arms]
    if tunings:
        arms = [StudyArm(arm.label, tuning.studies[0].name) for arm, tuning in zip(arms, tunings, strict=True)]
    comparisons = []
    for n in ns:
        shared = Comparison(
            name="", arms={}, n=n, budget=budget.at(n, problem), seed=seed, problem=problem, start=start
        )
        comparisons.append(_with_arms(replace(shared, start_path=start_path), arms))
    name = _name(comparisons[0], arms, budget) if study.get("name") is None else study["name"]
    check_text("study.name", name, 100)
    return CompareJob(
        comparisons=[replace(each, name=name) for each in comparisons],
        plans=dict.fromkeys(ns, plan),
        arms=arms,
        tunings=tunings,
        out=_read_out(values["out"]),
        workers=read_workers("workers", whole(values["workers"])),
        tracking=build(Tracking, "tracking", values["tracking"]),
        storage=read_storage(study.get("storage")),
        diagnostics=read_diagnostics(values),
        is_named=study.get("name") is not None,
        target_can_move=budget.target_can_move,
    )


def _read_plan(values: Mapping[str, Any], arms: list[Arm]) -> ComparisonPlan:
    seeds, control = whole(values["seeds"]), values.get("control")
    check_int("seeds", seeds, 1, MAX_SEEDS)
    if control is not None:
        control = str(control)
        check_choice("control", control, [arm.label for arm in arms])
    return ComparisonPlan(seeds=seeds, control=control)


def _read_out(value: object) -> Path | None:
    if value is None:
        return None
    folder = read_path("out", value)
    if not can_write_in(folder):
        raise InputError(f"out must be a folder that can be written, got {folder}")
    return folder


def _with_arms(comparison: Comparison, arms: list[Arm]) -> Comparison:
    n, problem = comparison.n, comparison.problem
    settings = {arm.label: arm.settings_at(n, problem) for arm in arms if isinstance(arm, SolverArm)}
    for each in settings.values():
        check_run(comparison.search(each, comparison.seed).spec())
    check_workers_can_import(settings.values())
    hashes = hashes_of(settings.values())
    return replace(
        comparison,
        arms=settings,
        sources={arm.label: digest(arm.as_written(), 16) for arm in arms},
        winners_of={arm.label: arm.study for arm in arms if isinstance(arm, StudyArm)},
        code=hashes.code,
        helpers=hashes.helpers,
    )


def _name(comparison: Comparison, arms: list[Arm], budget: AskedBudget) -> str:
    """A name that is the same for every n. What only some comparisons have stays out of the others' hash."""
    written = [[arm.label, arm.as_written()] for arm in arms]
    optional = problem_keys(comparison.problem), comparison.start and {"start": comparison.start.colors}
    identity = [written, budget.as_written(), comparison.seed, comparison.code, *filter(None, optional)]
    return f"compare{name_part(comparison.problem)}-{budget_name(comparison.budget)}-{digest(identity)}"


def _tuning(arm: Arm, values: Mapping[str, Any], ns: list[int], problem: Problem) -> SweepJob:
    """The arm's study: an ordinary one, whose trials use the seeds after the last that a comparison can have.

    Its name also holds its number of trials, so that the arms of one comparison always have equal runs.
    """
    trials = whole(values["tune"])
    check_int("tune", trials, 1, 1_000_000)
    if isinstance(arm, StudyArm):
        raise InputError(f"tune= needs solvers or files as arms, and {arm.study!r} is neither")
    defaults = compose("sweep", [], lambda config: config)
    study = {"trials": trials, "validation_seeds": 0, "effects": False, **values["study"], "name": None}
    shared = {key: values.get(key) for key in ("budget", "start", "workers", "tracking", "diagnostics")}
    shared |= {"index": problem.index, "host": problem_keys(problem).get("host")}
    shared |= {"n": ns, "seed": whole(values["seed"]) + MAX_SEEDS, "study": OmegaConf.merge(defaults.study, study)}
    config = deepcopy(arm.config)
    OmegaConf.set_struct(config, False)
    config.pop("out", None)
    for key, value in shared.items():
        config[key] = value
    try:
        job = read_sweep(config)
    except InputError as error:
        raise InputError(f"{arm.label}: {error}") from error
    first = job.studies[0]
    helpers = f"-{digest(first.helpers)}" if first.helpers else ""
    studies = [replace(each, name=f"{first.name}{helpers}-{trials}-trials") for each in job.studies]
    return replace(job, studies=studies, former=[], is_named=True, label=arm.label)
