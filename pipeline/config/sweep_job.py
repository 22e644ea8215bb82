"""The config of `sweep`, read into the definitions of its studies."""

from dataclasses import dataclass, field, replace
from importlib.resources import files
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.catalog.solvers import SOLVERS, check_run
from kcolor.model.checks import InputError, check_choice
from kcolor.model.problem import Problem
from kcolor.search.values import Budget

from .definition import Definition, describe
from .jobs import SearchJob, plain_values, read_diagnostics
from .multirun import origin_of
from .ns import read_ns
from .options import Origin, StudyOptions, Tracking, read_workers
from .problem import KEYS, read_problem
from .problem_names import name_part, problem_keys
from .solvers import TARGET, Settings, build_solver, code_hashes, default_settings, read_solver
from .space import check_grid, read_space, tunable
from .values import build, changed, check_keys, digest, flatten, whole

_DEFAULT_METHOD = "model", "race"
_FIRST_METHOD = "tpe", "median"  # the defaults of the first release


@dataclass(frozen=True, kw_only=True)
class SweepJob:
    """`former` holds the same studies under the first release's defaults, which a store may have begun them with."""

    studies: list[Definition]
    options: StudyOptions
    workers: int
    tracking: Tracking
    diagnostics: bool = False
    former: list[Definition] = field(default_factory=list)
    origin: Origin = field(default_factory=Origin)


def read_sweep(config: DictConfig) -> SweepJob:
    given, problem = read_problem(config)
    ns = read_ns(given)

    def values_at(n: int) -> dict[str, Any]:
        keys = ["n", "seed", "workers", "solver", "budget", "study", "tracking"]
        return plain_values(config, keys, ["space", "diagnostics", *KEYS], n)

    first = values_at(ns[0])
    options = build(StudyOptions, "study", first["study"])
    if problem.host and options.test_n:
        raise InputError("a host has one n, so study.test_n must be empty")
    if seen := set(ns) & set(options.test_n):
        raise InputError(f"study.test_n must hold no n of the sweep itself, got {min(seen)}")
    unresolved: Any = OmegaConf.to_container(config.solver) if OmegaConf.is_dict(config.solver) else {}
    pool = sorted(ns) if options.pool else []
    read = [_definition(values_at(n), problem, options, pool) for n in ns + options.test_n]

    def under(method: tuple[str, str]) -> list[Definition]:
        sampler = options.sampler or method[0]
        pruner = options.pruner or ("none" if sampler == "grid" else method[1])
        studies = [(replace(study, sampler=sampler, pruner=pruner), space) for study, space in read]
        return [replace(each, name=options.name or _name(each, unresolved, space, options)) for each, space in studies]

    return SweepJob(
        studies=under(_DEFAULT_METHOD),
        former=under(_FIRST_METHOD),
        options=options,
        workers=read_workers("workers", whole(first["workers"])),
        tracking=build(Tracking, "tracking", first["tracking"]),
        diagnostics=read_diagnostics(first),
        origin=origin_of(config),
    )


def _definition(
    values: dict[str, Any], problem: Problem, options: StudyOptions, pool: list[int]
) -> tuple[Definition, dict[str, Any]]:
    """The study at one n, still without its name and method; and its space as the config gives it."""
    n, seed, budget = values["n"], whole(values["seed"]), build(Budget, "budget", values["budget"])
    baseline = read_solver(values["solver"], n, problem)
    check_run(SearchJob(n=n, problem=problem, settings=baseline, seed=seed, budget=budget).spec())
    given = check_keys("space", values.get("space") or _own_space(baseline), ["name", "params"], ["params"])
    space = read_space(given["params"], baseline, n, problem)
    if options.sampler == "grid":
        check_grid(space)
    for key in options.ablations:
        check_choice("study.ablations", key, tunable(baseline))
        try:
            read_solver(changed(baseline, {key: 0}), n, problem)
        except InputError as error:
            raise InputError(f"study.ablations: {error}") from error
    code = code_hashes(baseline)
    for name, dimension in space.items():  # a space may choose among the user's functions
        for choice in dimension.choices or ():
            code |= code_hashes({name: choice})
    common = {
        "n": n,
        "seed": seed,
        "seeds": options.seeds,
        "budget": budget,
        "code": code,
        "pool": pool,
        "problem": problem,
    }
    return Definition(baseline=baseline, space=space, name="", sampler="", pruner="", **common), given


def _own_space(baseline: Settings) -> Any:
    """For a solver file with no space under its own name: that of the shipped solver which it is or extends."""
    solver = build_solver(baseline)
    name = next((name for name, kind in SOLVERS.items() if isinstance(solver, kind)), None)
    if name is None:
        raise InputError(f"{baseline['name']} has no space of its own; give 'space.params.KEY={{low:0,high:9}}'")
    text = (files("kcolor.conf") / "space" / f"{name}.yaml").read_text(encoding="utf-8")
    return OmegaConf.to_container(OmegaConf.create(text))


def _name(study: Definition, solver: dict[str, Any], space: dict[str, Any], options: StudyOptions) -> str:
    """A name that is the same for every n, and changes with anything that would make it another study.

    Whatever has its default is left out, so that a solver or a study can gain a setting and keep its names.
    """
    name, budget = study.baseline["name"], study.budget
    defaults = {} if TARGET in study.baseline else flatten(default_settings(name))
    own = {key: value for key, value in flatten(solver).items() if value != defaults.get(key)}
    method = [study.seed, study.seeds, study.sampler, study.pruner, options.from_neighbor]
    later = [each for each in (study.code, study.pool, problem_keys(study.problem)) if each]
    code = digest([own, space["params"], [budget.seconds, budget.steps, budget.target], method, *later])
    space_name = str(space.get("name", name))
    label = space_name if space_name.startswith(name) else f"{name}-{space_name}"
    return f"{label}{name_part(study.problem)}{'-pooled' if study.pool else ''}-{describe(budget)}-{code}"
