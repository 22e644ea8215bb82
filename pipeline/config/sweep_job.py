"""Reads the config of `sweep` into a study for each n."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, partial
from importlib.resources import files
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.api.solvers import SOLVERS, check_run
from kcolor.model.checks import InputError, check_choice
from kcolor.model.problem import Problem
from kcolor.search.own_code import import_own

from .budget import AskedBudget, budget_name, read_budget
from .compose import chosen_keys, default_values
from .experiment import Study, StudyPlan
from .jobs import KEYS, ExperimentJob, origin_of, plain_values, read_diagnostics, read_problem, read_start
from .models import StudyKeys
from .options import Origin, Tracking, read_name, read_storage, read_workers
from .own_code import check_workers_can_import, hashes_of
from .problem import name_part, problem_keys
from .solvers import Settings, build_solver, read_solver, values_of, with_numbers
from .space import check_grid, read_space
from .values import build, check_keys, digest, read_ns, whole

_REQUIRED = ["n", "seed", "workers", "solver", "budget", "study", "tracking"]
_OPTIONAL = ["space", "start", "diagnostics", *KEYS]
_SAMPLERS = "model", "tpe", "random", "grid"


@dataclass(frozen=True, kw_only=True)
class SweepJob(ExperimentJob):
    """`study_at` gives the study that the command asks for at any n, to be held against one in the store."""

    studies: list[Study]
    plans: Mapping[int, StudyPlan]
    study_at: Callable[[int], Study]
    origin: Origin = field(default_factory=Origin)


def read_sweep(config: DictConfig, arm_trials: int | None = None) -> SweepJob:
    """The job of a sweep. With `arm_trials` it tunes an arm of a comparison."""
    given, problem = read_problem(config)
    ns = read_ns(given)
    values_at = cache(partial(plain_values, config, _REQUIRED, _OPTIONAL))
    values = values_at(ns[0])
    keys, budget = StudyKeys.read("study", values["study"]), read_budget(values["budget"])
    every_n = ns + _read_test_ns(keys, ns, problem)
    solver = read_solver(values["solver"], ns[0], problem)["name"]
    option = [f"solver={solver}"] if solver in SOLVERS else []
    chosen = chosen_keys(config, default_values("sweep", *option))
    _check_method(keys, chosen)

    @cache
    def unnamed_at(n: int) -> Study:
        study = _read_study(values_at(n), n, problem)
        return replace(study, pool=sorted(ns) if keys.pool else [], arm_trials=arm_trials, chosen_keys=chosen)

    first = unnamed_at(ns[0])
    name = first.given_name or _new_name(first, config, _space_keys(values, first), budget)
    return SweepJob(
        studies=[replace(unnamed_at(n), name=name) for n in every_n],
        plans={n: _read_plan(values_at(n), unnamed_at(n)) for n in every_n},
        study_at=lambda n: replace(unnamed_at(n), name=name),
        workers=read_workers("workers", whole(values["workers"])),
        tracking=build(Tracking, "tracking", values["tracking"]),
        storage=read_storage(keys.storage),
        diagnostics=read_diagnostics(values),
        target_can_move=budget.target_can_move,
        origin=origin_of(config),
    )


def default_margin() -> float:
    return float(default_values("sweep")["study.margin"])


def shipped_space(solver: str) -> dict[str, Any]:
    """The keys of the space that a shipped solver has by default."""
    text = (files("kcolor.conf") / "space" / f"{solver}.yaml").read_text(encoding="utf-8")
    keys: Any = OmegaConf.to_container(OmegaConf.create(text))
    return dict(keys)


def _read_test_ns(keys: StudyKeys, ns: list[int], problem: Problem) -> list[int]:
    test_ns = [] if keys.test_n == [] else read_ns(keys.test_n, key="study.test_n")
    if test_ns and not keys.pool:
        raise InputError("study.test_n needs study.pool=true")
    if problem.host and test_ns:
        raise InputError("a host has one n, so study.test_n must be empty")
    if seen := set(ns) & set(test_ns):
        raise InputError(f"study.test_n must hold no n of the sweep itself, got {min(seen)}")
    return test_ns


def _check_method(keys: StudyKeys, chosen: list[str]) -> None:
    if keys.sampler == "grid" and keys.pruner != "none" and "study.pruner" in chosen:
        raise InputError("a grid runs every seed of every combination, so study.pruner must be none or left out")
    if keys.pool and keys.objective == "target":
        raise InputError("running times at different n have no common scale, so study.objective=target takes no pool")
    if keys.pool and keys.from_neighbor:
        raise InputError("study.pool=true tunes all n at once, so study.from_neighbor must be false")
    if keys.sampler in _SAMPLERS:
        return
    from optuna.samplers import BaseSampler

    kind = import_own(keys.sampler) if "." in keys.sampler else None
    if not (isinstance(kind, type) and issubclass(kind, BaseSampler)):
        raise InputError(
            f"study.sampler must be one of {', '.join(_SAMPLERS)}, or the import path of an Optuna sampler, "
            f"such as optuna.samplers.CmaEsSampler; got {keys.sampler!r}"
        )


def _read_study(values: dict[str, Any], n: int, problem: Problem) -> Study:
    """The study that the config's values at n give, still without its name."""
    keys = StudyKeys.read("study", values["study"])
    start, start_path = read_start(values, problem)
    study = Study(
        name="",
        given_name=read_name(keys.name),
        n=n,
        problem=problem,
        baseline=read_solver(values["solver"], n, problem),
        space={},
        budget=read_budget(values["budget"]).at(n, problem),
        seed=whole(values["seed"]),
        seeds=keys.seeds,
        sampler=keys.sampler,
        pruner="none" if keys.sampler == "grid" else keys.pruner,
        parallel=keys.parallel,
        objective=keys.objective,
        from_neighbor=keys.from_neighbor,
        start=start,
        start_path=start_path,
    )
    if study.objective == "target" and study.budget.target is None:
        raise InputError("study.objective=target needs budget.target, the k that runs are to reach")
    check_run(study.search(study.baseline, study.seed).spec())
    study = replace(study, space=read_space(_space_keys(values, study)["params"], study.baseline, n, problem))
    if study.is_grid:
        check_grid(study.search_space)
    check_workers_can_import(study.every_settings())
    hashes = hashes_of(study.every_settings())
    return replace(study, code=hashes.code, helpers=hashes.helpers)


def _read_plan(values: Mapping[str, Any], study: Study) -> StudyPlan:
    keys = StudyKeys.read("study", values["study"])
    for setting in keys.ablations:
        check_choice("study.ablations", setting, _can_be_zero(study))
    return StudyPlan(**{each.name: getattr(keys, each.name) for each in fields(StudyPlan) if each.name != "across"})


def _space_keys(values: Mapping[str, Any], study: Study) -> dict[str, Any]:
    """The config's space; or, for a solver file with none, that of the shipped solver which it is or extends."""
    space = values.get("space") or shipped_space(_extended_solver(with_numbers(study.baseline, study.n, study.problem)))
    return check_keys("space", space, ["name", "params"], ["params"])


def _extended_solver(baseline: Settings) -> str:
    solver = build_solver(baseline)
    name = next((name for name, kind in SOLVERS.items() if isinstance(solver, kind)), None)
    if name is None:
        raise InputError(f"{baseline['name']} has no space of its own; give 'space.params.KEY={{low:0,high:9}}'")
    return name


def _can_be_zero(study: Study) -> list[str]:
    return [name for name in values_of(study.baseline) if not study.search_space.refusal({name: 0})]


def _new_name(study: Study, config: DictConfig, space: Mapping[str, Any], budget: AskedBudget) -> str:
    """The name that an unnamed study gets if the store has none with its settings. It is the same at every n."""
    solver = study.baseline["name"]
    space_name = str(space.get("name", solver))
    label = space_name if space_name.startswith(solver) else f"{solver}-{space_name}"
    written = [OmegaConf.to_container(config.solver), space["params"], budget.as_written(), problem_keys(study.problem)]
    rest = [
        study.seed,
        study.method(),
        study.objective,
        study.pool,
        study.code,
        study.helpers,
        study.start and study.start.colors,
    ]
    pooled, trials = "-pooled" if study.pool else "", f"-{study.arm_trials}-trials" if study.arm_trials else ""
    return f"{label}{name_part(study.problem)}{pooled}-{budget_name(study.budget)}-{digest([written, rest])}{trials}"
