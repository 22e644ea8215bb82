"""Configs that `kcolor solve FILE` runs, and the `${tuned:key}` resolver that reads the shipped ones."""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from math import comb
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf

from kcolor.model.problem import DEFAULT, Problem

from .problem import problem_keys
from .solvers import TARGET, Settings, spelled_out
from .values import flatten, read_ns

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def solve_config(comment: str, n: int, settings: Settings, problem: Problem = DEFAULT, **more: Any) -> str:
    """The text of a config for `kcolor solve`. `more` are further top-level keys."""
    defaults = ["solve", {"override solver": solver_option(settings)}, "_self_"]
    solver = spelled_out(settings, problem)
    return config_text(comment, {"defaults": defaults, "n": n, **problem_keys(problem), "solver": solver, **more})


def solver_option(settings: Settings) -> str:
    """The option of the group `solver` that these settings go over."""
    return "own" if TARGET in settings else str(settings["name"])


def config_text(comment: str, values: Mapping[str, Any]) -> str:
    return f"# {comment}\n{yaml.dump(dict(values), Dumper=_DUMPER, sort_keys=False, allow_unicode=True)}"


def register_resolver() -> None:
    OmegaConf.register_new_resolver("tuned", _tuned, replace=True)


@cache
def tuned_values(n: int) -> Mapping[str, Any]:
    """The shipped winner for n, by dotted names; or that for the nearest n, with as many genes mutating."""
    folder = files("kcolor.conf") / "tuned"
    shipped = {int(found[1]): file for file in folder.iterdir() if (found := re.fullmatch(r"n(\d+)\.yaml", file.name))}
    nearest = min(sorted(shipped), key=lambda other: abs(other - n))
    winner: Any = OmegaConf.to_container(OmegaConf.create(shipped[nearest].read_text(encoding="utf-8")))
    values = flatten(winner["solver"])
    if nearest != n:
        values["max_mutation"] = min(1.0, values["max_mutation"] * comb(nearest, 2) / comb(n, 2))
    return values


def _tuned(key: str, *, _root_: DictConfig) -> Any:
    given = OmegaConf.to_container(_root_.n) if OmegaConf.is_list(_root_.n) else _root_.n
    return tuned_values(read_ns(given)[0])[key]
