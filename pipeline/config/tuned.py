"""Configs that `kcolor solve FILE` runs, and the `${tuned:key}` resolver that reads the shipped ones."""

from functools import cache
from importlib.resources import files
from math import comb
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf

from kcolor.model.problem import DEFAULT, Problem

from .ns import read_ns
from .problem_names import problem_keys
from .solvers import TARGET, Settings
from .values import flatten

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def solve_config(comment: str, n: int, settings: Settings, problem: Problem = DEFAULT, **more: Any) -> str:
    """The text of a config for `kcolor solve`. `more` are further top-level keys."""
    defaults = ["solve", {"override solver": "own" if TARGET in settings else settings["name"]}, "_self_"]
    config = {"defaults": defaults, "n": n, **problem_keys(problem), "solver": settings, **more}
    return f"# {comment}\n{yaml.dump(config, Dumper=_DUMPER, sort_keys=False, allow_unicode=True)}"


def register_resolver() -> None:
    OmegaConf.register_new_resolver("tuned", _tuned, replace=True)


def _tuned(key: str, *, _root_: DictConfig) -> Any:
    n = read_ns(OmegaConf.to_container(_root_.n) if OmegaConf.is_list(_root_.n) else _root_.n)[0]
    nearest, settings = _nearest_winner(n)
    if key == "max_mutation" and nearest != n:  # keep the number of genes that mutate
        return min(1.0, settings[key] * comb(nearest, 2) / comb(n, 2))
    return settings[key]


@cache
def _nearest_winner(n: int) -> tuple[int, dict[str, Any]]:
    shipped = {
        int(file.name[1:-5]): file for file in (files("kcolor.conf") / "tuned").iterdir() if file.name.endswith(".yaml")
    }
    nearest = min(sorted(shipped), key=lambda other: abs(other - n))
    winner: Any = OmegaConf.to_container(OmegaConf.create(shipped[nearest].read_text(encoding="utf-8")))
    return nearest, flatten(winner["solver"])
