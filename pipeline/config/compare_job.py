"""Reads the config of `compare` into a comparison for each n."""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.api.solvers import check_run
from kcolor.model.checks import InputError, check_choice, check_int
from kcolor.model.problem import Problem
from kcolor.search.values import Budget

from .arms import Arm, SolverArm, StudyArm, read_arms
from .budget import AskedBudget, budget_name, read_budget
from .compose import chosen_keys, compose, default_values
from .experiment import Comparison, ComparisonPlan
from .folders import config_folders
from .jobs import KEYS, ExperimentJob, can_write_in, plain_values, read_diagnostics, read_problem, read_start
from .options import MAX_SEEDS, Tracking, read_name, read_path, read_storage, read_workers
from .overrides import TYPED_KEYS
from .own_code import check_workers_can_import, hashes_of
from .problem import name_part, problem_keys
from .solvers import Settings, have_same_step
from .sweep_job import SweepJob, read_sweep
from .values import build, check_keys, digest, read_ns, whole

_REQUIRED = ["arms", "n", "seed", "seeds", "workers", "budget", "out", "study", "tracking"]
_OPTIONAL = ["start", "control", "tune", "diagnostics", *KEYS]


@dataclass(frozen=True)
class Terms:
    """The first seed, and the seconds or steps, that a comparison has where its command leaves them open."""

    seed: int
    limits: Budget

    @classmethod
    def fair(cls, arms: Iterable[Settings], tuned_on: Iterable[range]) -> "Terms":
        """Seeds that no arm was tuned on; and steps if they mean the same in all arms, or else seconds."""
        taken = list(tuned_on)
        free = (seed for seed in count(0, MAX_SEEDS) if not overlaps(range(seed, seed + MAX_SEEDS), taken))
        return cls(next(free), Budget(steps=3_000_000) if have_same_step(arms) else Budget(seconds=1.0))


@dataclass(frozen=True, kw_only=True)
class CompareJob(ExperimentJob):
    """The arms that are studies have no settings in `comparisons` yet, since only the store knows their winners.

    comparison_at: the comparison that the command asks for at any n, to be held against one in the store.
    under: the same command under other terms; None when a stored comparison is extended by its name.
    tuned_on: the seeds on which its arms say that they were tuned.
    tunings: the studies that `tune=` runs first, by the arms' labels.
    """

    comparisons: list[Comparison]
    plans: Mapping[int, ComparisonPlan]
    comparison_at: Callable[[int], Comparison]
    under: Callable[[Terms | None], "CompareJob"] | None = None
    tuned_on: list[range] = field(default_factory=list)
    tunings: Mapping[str, SweepJob] = field(default_factory=dict)
    out: Path | None = None


def read_compare(config: DictConfig, terms: Terms | None = None) -> CompareJob:
    """The job of a comparison. Without `terms`, they are fair to those arms that are no studies."""
    given, problem = read_problem(config)
    ns = read_ns(given)
    values_at = cache(partial(plain_values, config, _REQUIRED, _OPTIONAL))
    values = values_at(ns[0])
    study = check_keys("study", values["study"], ["name", "seeds", "storage"])
    arms = read_arms(_arms_as_written(config, values["arms"]), config_folders(config))
    solvers = [arm for arm in arms if isinstance(arm, SolverArm)]
    tuned_on = [seeds for arm in solvers for seeds in arm.tuned_on]
    fair = terms or Terms.fair([arm.settings_at(ns[0], problem) for arm in solvers], tuned_on)
    seed, budget = _read_seed(values["seed"], fair), _read_budget(values["budget"], fair)
    tunings = {}
    if values.get("tune") is not None:
        tunings = {arm.label: _tuning(arm, values, ns, problem, seed, budget) for arm in arms}
        arms = [StudyArm(label, tuning.studies[0].name) for label, tuning in tunings.items()]
    chosen = _chosen_keys(config, values)

    @cache
    def unnamed_at(n: int) -> Comparison:
        return replace(_read_comparison(values_at(n), n, problem, arms, fair), chosen_keys=chosen)

    first = unnamed_at(ns[0])
    name = first.given_name or _new_name(first, arms, budget)
    return CompareJob(
        comparisons=[replace(unnamed_at(n), name=name) for n in ns],
        plans={n: _read_plan(values_at(n), arms) for n in ns},
        comparison_at=lambda n: replace(unnamed_at(n), name=name),
        under=partial(read_compare, config),
        tuned_on=tuned_on,
        tunings=tunings,
        out=_read_out(values["out"]),
        workers=read_workers("workers", whole(values["workers"])),
        tracking=build(Tracking, "tracking", values["tracking"]),
        storage=read_storage(study.get("storage")),
        diagnostics=read_diagnostics(values),
        target_can_move=budget.target_can_move,
    )


def overlaps(seeds: range, others: Iterable[range]) -> bool:
    """Whether any of these seeds is in one of the other ranges."""
    return any(seeds.start < each.stop and each.start < seeds.stop for each in others)


def _read_seed(value: object, terms: Terms) -> int:
    seed = terms.seed if value is None else whole(value)
    check_int("seed", seed, 0, 2**62 - MAX_SEEDS)
    return int(seed)


def _read_budget(values: Any, terms: Terms) -> AskedBudget:
    budget = read_budget(values)
    return budget if _has_limits(values) else replace(budget, limits=terms.limits)


def _has_limits(budget: Mapping[str, Any]) -> bool:
    return budget.get("seconds") is not None or budget.get("steps") is not None


def _chosen_keys(config: DictConfig, values: Mapping[str, Any]) -> list[str]:
    """The arms always count as chosen, and the seconds and steps only together."""
    keys = chosen_keys(config, default_values("compare"))
    limits = ["budget.seconds", "budget.steps"] if _has_limits(values["budget"]) else []
    return sorted({"arms", *keys, *limits})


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


def _arms_as_written(config: DictConfig, resolved: Any) -> object:
    """The arms, where the keys of a mapping are left to be worked out at each n."""
    if not isinstance(resolved, Mapping):
        return resolved
    return {
        label: OmegaConf.to_container(config.arms[label]) if isinstance(arm, Mapping) else arm
        for label, arm in resolved.items()
    }


def _read_comparison(values: dict[str, Any], n: int, problem: Problem, arms: list[Arm], terms: Terms) -> Comparison:
    """The comparison that the config's values at n give, still without its name."""
    start, start_path = read_start(values, problem)
    settings = {arm.label: arm.settings_at(n, problem) if isinstance(arm, SolverArm) else {} for arm in arms}
    check_workers_can_import(settings.values())
    hashes = hashes_of(settings.values())
    comparison = Comparison(
        name="",
        given_name=read_name(values["study"].get("name")),
        n=n,
        problem=problem,
        arms=settings,
        winners_of={arm.label: arm.study for arm in arms if isinstance(arm, StudyArm)},
        budget=_read_budget(values["budget"], terms).at(n, problem),
        seed=_read_seed(values["seed"], terms),
        start=start,
        start_path=start_path,
        code=hashes.code,
        helpers=hashes.helpers,
    )
    for each in filter(None, settings.values()):
        check_run(comparison.search(each, comparison.seed).spec())
    return comparison


def _new_name(comparison: Comparison, arms: list[Arm], budget: AskedBudget) -> str:
    """The name that an unnamed comparison gets if the store has none with its settings. It is the same at every n."""
    written = [[arm.label, arm.as_written()] for arm in arms]
    problem, start = problem_keys(comparison.problem), comparison.start and comparison.start.colors
    identity = [written, budget.as_written(), comparison.seed, comparison.code, comparison.helpers, problem, start]
    return f"compare{name_part(comparison.problem)}-{budget_name(comparison.budget)}-{digest(identity)}"


def _tuning(
    arm: Arm, values: Mapping[str, Any], ns: list[int], problem: Problem, seed: int, budget: AskedBudget
) -> SweepJob:
    """The arm's study: an ordinary one, whose trials use the seeds after the last that the comparison can have."""
    trials = whole(values["tune"])
    check_int("tune", trials, 1, 1_000_000)
    if isinstance(arm, StudyArm):
        raise InputError(f"tune= needs solvers or files as arms, and {arm.study!r} is neither")
    defaults = compose("sweep", [], lambda config: config)
    study = {"trials": trials, "validation_seeds": 0, "effects": False, **values["study"], "name": None}
    shared = {key: values.get(key) for key in ("start", "workers", "tracking", "diagnostics")}
    shared |= {"index": problem.index, "host": problem_keys(problem).get("host"), "budget": budget.as_written()}
    shared |= {"n": ns, "seed": seed + MAX_SEEDS, "study": OmegaConf.merge(defaults.study, study)}
    config = deepcopy(arm.config)
    OmegaConf.set_struct(config, False)
    config.pop("out", None)
    for key, value in shared.items():
        config[key] = value
    for_fairness = ["budget", "seed", "study.seeds"]  # so that no stored study with other values stands in
    OmegaConf.update(config, TYPED_KEYS, [*OmegaConf.select(config, TYPED_KEYS), *for_fairness])
    try:
        return replace(read_sweep(config, arm_trials=trials), label=arm.label)
    except InputError as error:
        raise InputError(f"{arm.label}: {error}") from error
