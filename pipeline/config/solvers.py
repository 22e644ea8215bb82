"""A solver's settings as plain values, which is how the pipeline keeps and stores them.

Only `build_solver`, `read_solver` and `checked` may import the user's code; showing a study never does.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import is_dataclass
from functools import cache
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.api.solvers import SOLVERS, check_run, solver_class
from kcolor.model.checks import InputError
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.components import parts_to_search
from kcolor.search.own_code import blaming, import_own
from kcolor.search.protocols import Solver, all_settings_of, as_hashed, settings_of
from kcolor.search.values import RunSpec
from kcolor.solvers.auto import Auto
from kcolor.solvers.genetic.settings import Genetic

from .values import build, changed, flatten

Settings = dict[str, Any]  # `name`, and the solver's own keys; `_target_` too for the user's class

TARGET = "_target_"
RATES = "max_mutation", "mutation_rate"  # the shipped settings that are a chance for each gene
_PER_GENE = re.compile(r"\s*(\d+\.?\d*(?:e-?\d+)?)\s*/\s*G\s*")


def build_solver(values: object) -> Solver:
    if not isinstance(values, Mapping) or not (values.get("name") or values.get(TARGET)):
        raise InputError("solver.name is required; a solver file can begin with `defaults: [rank_ga]`")
    own = {key: value for key, value in values.items() if key not in ("name", TARGET)}
    if not values.get(TARGET):
        return build(solver_class(values["name"]), "solver", own)
    kind: Any = import_own(values[TARGET])
    if not (isinstance(kind, type) and is_dataclass(kind) and hasattr(kind, "begin")):
        raise InputError(f"solver._target_ must name a dataclass with a method `begin`, which {values[TARGET]} is not")
    with blaming(values[TARGET]):
        solver: Any = build(kind, "solver", own)
    return solver


def read_solver(values: object, n: int, problem: Problem = DEFAULT) -> Settings:
    """A config's `solver` at n, checked, with every default and every choice that depends on n filled in."""
    given = values if isinstance(values, Mapping) else {}
    at_n = {key: per_gene(value, n, problem) for key, value in given.items()}
    solver = build_solver(at_n)
    check_run(RunSpec(n=n, solver=solver, problem=problem))
    if isinstance(solver, Genetic):
        solver = solver.for_n(n, _smallest_part(n, problem))
    if isinstance(solver, Auto):
        solver = solver.to_store(problem)
    return _plain(solver, at_n)


def spelled_out(settings: Settings, problem: Problem) -> Settings:
    """Stored settings as a config or the library must be given them.

    On a host, stored settings of `auto` without an edition are of the first, and elsewhere that would mean the latest.
    """
    if settings.get("name") != Auto.name or TARGET in settings:
        return settings
    solver = build_solver(settings)
    assert isinstance(solver, Auto)
    return _plain(solver.as_stored(problem), settings)


def in_edition_of(stored: Settings, settings: Settings) -> Settings:
    """The settings for carrying on what began under `stored`. A command that began `auto` keeps its method."""
    if stored.get("name") == settings.get("name") == Auto.name and "edition" not in stored:
        return {name: value for name, value in settings.items() if name != "edition"}
    return settings


def solver_as_written(config: DictConfig) -> dict[str, Any]:
    """A config's `solver` before anything that depends on n is filled in, for the hash in a name."""
    written: Any = OmegaConf.to_container(config.solver) if OmegaConf.is_dict(config.solver) else {}
    if written.get("name") in SOLVERS and not written.get(TARGET):
        return as_hashed(SOLVERS[written["name"]], written)
    return dict(written)


def checked(settings: Settings) -> Settings:
    """The settings with each value in its proper type."""
    return _plain(build_solver(settings), settings)


def from_store(settings: Settings) -> Settings:
    """Stored settings, with those that a shipped solver has gained since."""
    return settings if TARGET in settings else checked(settings)


def values_of(settings: Settings) -> dict[str, Any]:
    """Each setting under its dotted name, without those that say which solver it is.

    That includes the settings which are not stored while they have their default.
    """
    values = {name: value for name, value in flatten(settings).items() if name not in ("name", TARGET)}
    return values | {name: value for name, value in unstored_defaults(settings).items() if name not in values}


def with_values(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """The settings with those under some dotted names replaced, in the form in which they are stored."""
    result = changed(settings, values)
    for name, default in unstored_defaults(settings).items():
        may_have_own_default = TARGET in settings and name in settings
        if name in result and result[name] == default and not may_have_own_default:
            del result[name]
    return result


def unstored_defaults(settings: Settings) -> Mapping[str, Any]:
    """A solver's later settings, which are stored only where they differ from these values, so that names stay.

    The user's class has those of the shipped solver that it extends, which shows in its having all of that one's keys.
    """
    if TARGET not in settings:
        return _unstored_defaults(settings.get("name"))
    extended = (name for name in SOLVERS if _default_keys(name) <= settings.keys())
    return _unstored_defaults(next(extended, None))


def default_settings(name: str) -> Settings:
    return checked({"name": name}) if name in SOLVERS else {}


def shipped_settings(name: str, n: int, problem: Problem) -> Settings:
    """The defaults at n of the shipped solver with this name. There are none for another name, or another n."""
    try:
        return read_solver({"name": name}, n, problem)
    except InputError:
        return {}


def have_same_step(names: Iterable[str]) -> bool:
    """Whether a step means the same in the solvers with these names."""
    return all(name in SOLVERS and issubclass(SOLVERS[name], Genetic) for name in names)


def genes(n: int, problem: Problem) -> int:
    """G. Where components take turns, that of the smallest, so that a rate above 1/G suits them all."""
    return _smallest_part(n, problem).edge_count(n)


def per_gene(value: Any, n: int, problem: Problem = DEFAULT) -> Any:
    """`x/G` is x divided by the number of genes, and at most 1. Any other value stays as it is."""
    share = _PER_GENE.fullmatch(value) if isinstance(value, str) else None
    return min(1.0, float(share[1]) / genes(n, problem)) if share else value


def _smallest_part(n: int, problem: Problem) -> Problem:
    return min(parts_to_search(problem), key=lambda part: part.edge_count(n))


def _plain(solver: Solver, given: Mapping[str, Any]) -> Settings:
    target = given.get(TARGET)
    which = {"name": target, TARGET: target} if target else {"name": given["name"]}
    return which | settings_of(solver)


@cache
def _default_keys(name: str) -> frozenset[str]:
    return frozenset(settings_of(SOLVERS[name]()))


@cache
def _unstored_defaults(name: str | None) -> Mapping[str, Any]:
    if name not in SOLVERS:
        return {}
    return {key: value for key, value in all_settings_of(SOLVERS[name]()).items() if key not in _default_keys(name)}
