"""Configs that `kcolor solve FILE` runs, and the resolver by which a value follows n."""

import json
from collections.abc import Mapping
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf

from kcolor.model.checks import InputError
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.rates import genes_changed

from .dimension import per_gene
from .problem import problem_keys
from .solvers import TARGET, Settings
from .values import read_ns

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def solve_config(comment: str, n: int | None, settings: Settings, problem: Problem = DEFAULT, **more: Any) -> str:
    """The text of a config for `kcolor solve`, which without n serves any. `more` are further top-level keys."""
    defaults = ["solve", {"override solver": solver_option(settings)}, "_self_"]
    where = problem_keys(problem) if n is None else {"n": n, **problem_keys(problem)}
    return config_text(comment, {"defaults": defaults, **where, "solver": settings, **more})


def solver_option(settings: Settings) -> str:
    """The option of the group `solver` that these settings go over."""
    return "own" if TARGET in settings else str(settings["name"])


def config_text(comment: str, values: Mapping[str, Any]) -> str:
    text = yaml.dump(dict(values), Dumper=_DUMPER, sort_keys=False, width=2**30, allow_unicode=True)
    return "".join(f"# {line}\n" for line in comment.splitlines()) + text


def register_resolver() -> None:
    OmegaConf.register_new_resolver("by_n", _by_n, replace=True)


def by_n(values: Mapping[int, Any], log: bool = False) -> Any:
    """A config's value that is these at their n, and `value_at_n` at any other."""
    first = next(iter(values.values()))
    if all(value == first for value in values.values()):
        return first
    table = ", ".join(f"{n}: {json.dumps(value, ensure_ascii=False)}" for n, value in sorted(values.items()))
    return "${by_n:{" + table + ("}, log}" if log else "}}")


def value_at_n(values: Mapping[int, Any], n: int, log: bool = False) -> Any:
    """The value on the straight line between those of the n on either side; or else that of the nearest n.

    With `log` the line is straight on a logarithmic scale. Whole numbers stay whole, and x/G stays x/G.
    """
    nearest = values[min(values, key=lambda other: (abs(other - n), -other))]
    if n in values or not min(values) < n < max(values):
        return nearest
    below, above = max(each for each in values if each < n), min(each for each in values if each > n)
    ends = [values[below], values[above]]
    is_rate = all(genes_changed(end) is not None for end in ends)
    low, high = map(genes_changed, ends) if is_rate else ends
    if not (isinstance(low, int | float) and isinstance(high, int | float)) or isinstance(low, bool):
        return nearest
    share = (n - below) / (above - below)
    number = low * (high / low) ** share if log and min(low, high) > 0 else low + (high - low) * share
    if isinstance(low, int) and isinstance(high, int):
        return round(number)
    return per_gene(float(f"{number:.4g}")) if is_rate else float(f"{number:.4g}")


def _by_n(values: Mapping[int, Any], scale: str = "linear", *, _root_: DictConfig) -> Any:
    if not (isinstance(values, Mapping) and values and all(isinstance(n, int) for n in values)):
        raise InputError("by_n needs a value for each of some n, as in ${by_n:{9: 4, 12: 6}}")
    ns = read_ns(OmegaConf.to_container(_root_.n) if OmegaConf.is_list(_root_.n) else _root_.n)
    return value_at_n(values, ns[0], log=scale == "log")
