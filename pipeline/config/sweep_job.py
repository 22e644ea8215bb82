"""The config of `sweep`, read into a study for each n."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from importlib.resources import files
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.api.solvers import SOLVERS, check_run
from kcolor.model.checks import InputError, check_choice
from kcolor.model.problem import Problem

from .budget import AskedBudget, budget_name, read_budget
from .experiment import Study, StudyPlan, settings_in_space
from .jobs import KEYS, ExperimentJob, SearchJob, origin_of, plain_values, read_diagnostics, read_problem, read_start
from .options import Origin, StudyOptions, Tracking, read_workers
from .own_code import check_workers_can_import, hashes_of
from .problem import name_part, problem_keys
from .solvers import TARGET, Settings, build_solver, default_settings, read_solver, solver_as_written, values_of
from .space import check_grid, read_space
from .values import build, changed, check_keys, digest, flatten, read_ns, whole

_REQUIRED = ["n", "seed", "workers", "solver", "budget", "study", "tracking"]
_OPTIONAL = ["space", "start", "diagnostics", *KEYS]


@dataclass(frozen=True)
class Method:
    sampler: str
    pruner: str


_DEFAULT_METHOD = Method("model", "race")
_FIRST_METHOD = Method("tpe", "median")  # the defaults of the first release


@dataclass(frozen=True, kw_only=True)
class SweepJob(ExperimentJob):
    """`former` holds the same studies under the first release's defaults, which a store may have begun them with."""

    studies: list[Study]
    plans: Mapping[int, StudyPlan]
    former: list[Study] = field(default_factory=list)
    origin: Origin = field(default_factory=Origin)


@dataclass(frozen=True, kw_only=True)
class _Written:
    """The parts of a config that are the same at every n, as the user wrote them. A study's name is made of these."""

    solver: Mapping[str, Any]
    space: Mapping[str, Any]
    budget: AskedBudget
    options: StudyOptions


def read_sweep(config: DictConfig) -> SweepJob:
    given, problem = read_problem(config)
    ns = read_ns(given)
    values = plain_values(config, _REQUIRED, _OPTIONAL, ns[0])
    options, budget = build(StudyOptions, "study", values["study"]), read_budget(values["budget"])
    _check_test_ns(options.test_n, ns, problem)
    start, start_path = read_start(values, problem)
    written = _Written(
        solver=solver_as_written(config), space=_space_of(values, ns[0], problem), budget=budget, options=options
    )
    studies = []
    for n in ns + options.test_n:
        at_n = plain_values(config, _REQUIRED, _OPTIONAL, n)
        baseline = SearchJob(
            n=n,
            problem=problem,
            settings=read_solver(at_n["solver"], n, problem),
            seed=whole(at_n["seed"]),
            budget=read_budget(at_n["budget"]).at(n, problem),
            start=start,
            start_path=start_path,
        )
        study = _unnamed_study(baseline, _space_of(at_n, n, problem), options)
        studies.append(replace(study, pool=sorted(ns)) if options.pool else study)
    plan = StudyPlan(**{each.name: getattr(options, each.name) for each in fields(StudyPlan)})
    return SweepJob(
        studies=[_under(_DEFAULT_METHOD, study, written) for study in studies],
        former=[_under(_FIRST_METHOD, study, written) for study in studies],
        plans={study.n: plan for study in studies},
        workers=read_workers("workers", whole(values["workers"])),
        tracking=build(Tracking, "tracking", values["tracking"]),
        storage=options.storage,
        diagnostics=read_diagnostics(values),
        is_named=options.name is not None,
        target_can_move=budget.target_can_move,
        origin=origin_of(config),
    )


def _check_test_ns(test_ns: list[int], ns: list[int], problem: Problem) -> None:
    if problem.host and test_ns:
        raise InputError("a host has one n, so study.test_n must be empty")
    if seen := set(ns) & set(test_ns):
        raise InputError(f"study.test_n must hold no n of the sweep itself, got {min(seen)}")


def _space_of(values: Mapping[str, Any], n: int, problem: Problem) -> dict[str, Any]:
    space = values.get("space") or _shipped_space(read_solver(values["solver"], n, problem))
    return check_keys("space", space, ["name", "params"], ["params"])


def _shipped_space(baseline: Settings) -> Any:
    """For a solver file with no space under its own name: that of the shipped solver which it is or extends."""
    solver = build_solver(baseline)
    name = next((name for name, kind in SOLVERS.items() if isinstance(solver, kind)), None)
    if name is None:
        raise InputError(f"{baseline['name']} has no space of its own; give 'space.params.KEY={{low:0,high:9}}'")
    text = (files("kcolor.conf") / "space" / f"{name}.yaml").read_text(encoding="utf-8")
    return OmegaConf.to_container(OmegaConf.create(text))


def _unnamed_study(baseline: SearchJob, given_space: Mapping[str, Any], options: StudyOptions) -> Study:
    """The study that begins with this run, still without its name and method."""
    check_run(baseline.spec())
    space = read_space(given_space["params"], baseline.settings, baseline.n, baseline.problem)
    if options.sampler == "grid":
        check_grid(space)
    for setting in options.ablations:
        check_choice("study.ablations", setting, _can_be_zero(baseline))
    every_settings = settings_in_space(baseline.settings, space)
    check_workers_can_import(every_settings)
    hashes = hashes_of(every_settings)
    return Study(
        name="",
        sampler="",
        pruner="",
        n=baseline.n,
        problem=baseline.problem,
        baseline=baseline.settings,
        space=space,
        budget=baseline.budget,
        seed=baseline.seed,
        seeds=options.seeds,
        start=baseline.start,
        start_path=baseline.start_path,
        code=hashes.code,
        helpers=hashes.helpers,
    )


def _can_be_zero(baseline: SearchJob) -> list[str]:
    """The settings for which the solver accepts 0."""
    settings = []
    for name in values_of(baseline.settings):
        try:
            read_solver(changed(baseline.settings, {name: 0}), baseline.n, baseline.problem)
        except InputError:
            continue
        settings.append(name)
    return settings


def _under(defaults: Method, study: Study, written: _Written) -> Study:
    """The study with its name, and with these defaults for the parts of its method that the user left open."""
    options = written.options
    sampler = options.sampler or defaults.sampler
    pruner = options.pruner or ("none" if sampler == "grid" else defaults.pruner)
    study = replace(study, sampler=sampler, pruner=pruner)
    return replace(study, name=options.name or _name(study, written))


def _name(study: Study, written: _Written) -> str:
    """A name that is the same for every n, and changes with anything that would make it another study."""
    solver = study.baseline["name"]
    space = str(written.space.get("name", solver))
    label = space if space.startswith(solver) else f"{solver}-{space}"
    pooled = "-pooled" if study.pool else ""
    return f"{label}{name_part(study.problem)}{pooled}-{budget_name(study.budget)}-{_hash(study, written)}"


def _hash(study: Study, written: _Written) -> str:
    """Whatever has its default is left out, so that a solver or a study can gain a setting and keep its names."""
    defaults = {} if TARGET in study.baseline else flatten(default_settings(study.baseline["name"]))
    solver = {key: value for key, value in flatten(written.solver).items() if value != defaults.get(key)}
    budget = list(written.budget.as_written().values())
    method = [study.seed, study.seeds, study.sampler, study.pruner, written.options.from_neighbor]
    optional = study.code, study.pool, problem_keys(study.problem), study.start and {"start": study.start.colors}
    return digest([solver, written.space["params"], budget, method, *filter(None, optional)])
