"""A solver's settings as plain values, which is how the pipeline keeps and stores them.

Only `build_solver`, `read_solver` and `code_hashes` may import the user's code; showing a study calls none of them.
"""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any

from kcolor.catalog.solvers import SOLVERS, check_run, solver_class
from kcolor.model.checks import InputError
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.components import parts_to_search
from kcolor.search.own_code import blaming, import_own, source_file
from kcolor.search.protocols import Solver, settings_of
from kcolor.search.values import RunSpec
from kcolor.solvers.rank_ga.settings import RankGA

from .values import build

Settings = dict[str, Any]  # `name`, and the solver's own keys; `_target_` too for the user's class

TARGET = "_target_"
_CODE_KEYS = TARGET, "mutation", "fitness"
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
    at_n = (
        {key: per_gene(value, n, problem) for key, value in values.items()} if isinstance(values, Mapping) else values
    )
    solver = build_solver(at_n)
    check_run(RunSpec(n=n, solver=solver, problem=problem))
    assert isinstance(at_n, Mapping)
    if isinstance(solver, RankGA):
        solver = solver.for_n(n, _smallest_part(n, problem))
    return _plain(solver, at_n)


def checked(settings: Settings) -> Settings:
    """The settings with each value in its proper type."""
    return _plain(build_solver(settings), settings)


def from_store(settings: Settings) -> Settings:
    """Stored settings, with those that a shipped solver has gained since."""
    return settings if TARGET in settings else checked(settings)


def default_settings(name: str) -> Settings:
    return checked({"name": name}) if name in SOLVERS else {}


def genes(n: int, problem: Problem) -> int:
    """G. Where components take turns, that of the smallest, so that a rate above 1/G suits them all."""
    return _smallest_part(n, problem).edge_count(n)


def per_gene(value: Any, n: int, problem: Problem = DEFAULT) -> Any:
    """`x/G` is x divided by the number of genes, and at most 1. Any other value stays as it is."""
    share = _PER_GENE.fullmatch(value) if isinstance(value, str) else None
    return min(1.0, float(share[1]) / genes(n, problem)) if share else value


def code_names(settings: Mapping[str, Any]) -> list[str]:
    """The dotted names of the user's code in these settings."""
    return [
        settings[key]
        for key in _CODE_KEYS
        if isinstance(settings.get(key), str) and (key == TARGET or "." in settings[key])
    ]


def code_hashes(settings: Settings) -> dict[str, str]:
    """The SHA-256 of the file that holds each piece of the user's code."""
    files = {name: source_file(name) for name in code_names(settings)}
    return {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items() if path}


def _smallest_part(n: int, problem: Problem) -> Problem:
    return min(parts_to_search(problem), key=lambda part: part.edge_count(n))


def _plain(solver: Solver, given: Mapping[str, Any]) -> Settings:
    target = given.get(TARGET)
    return ({"name": target, TARGET: target} if target else {"name": given["name"]}) | settings_of(solver)
