"""The search space: which settings a study tunes, and over what."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import comb
from typing import Any

from kcolor.model.checks import InputError, check_choice, check_real
from kcolor.search.protocols import Solver

from .values import changed, check_keys, flatten, solver_values

_PER_GENE = re.compile(r"\s*(\d+\.?\d*)\s*/\s*G\s*")


@dataclass(frozen=True)
class Dimension:
    """A list of choices, or a range. A range with whole ends holds whole numbers."""

    low: Any = None
    high: Any = None
    log: bool = False
    choices: list[Any] | None = None
    per_gene: bool = False  # its ends were given as multiples of 1/G

    def __contains__(self, value: Any) -> bool:
        if self.choices is not None:
            return value in self.choices
        return isinstance(value, int | float) and self.low <= value <= self.high

    def carry(self, value: Any, from_n: int, to_n: int) -> Any:
        """A value that won at another n, as it applies here."""
        if self.choices is not None:
            return value
        scaled = value * comb(from_n, 2) / comb(to_n, 2) if self.per_gene else value
        return min(max(scaled, self.low), self.high)


Space = dict[str, Dimension]


def read_space(params: object, solver: Solver, n: int) -> Space:
    """The space at n. Every end of a range and every choice must be a setting that the solver accepts."""
    settings = flatten(solver_values(solver))
    del settings["name"]
    space = {}
    for name, spec in _specs(params, ""):
        key = f"space.params.{name}"
        if name not in settings:
            raise InputError(f"unknown key {key}; the settings of {solver.name} are {', '.join(settings)}")
        dimension = space[name] = _dimension(key, spec, n, real=isinstance(settings[name], float))
        for value in dimension.choices or (dimension.low, dimension.high):
            try:
                changed(solver, {name: value}).check(n)
            except InputError as error:
                raise InputError(f"{key}: {error}") from error
    if not space:
        raise InputError("space.params must name at least one setting to tune")
    return space


def _specs(params: object, prefix: str) -> Iterator[tuple[str, Mapping[str, Any]]]:
    if not isinstance(params, Mapping):
        key = f"space.params.{prefix}".rstrip(".")
        raise InputError(f"{key} must be a range {{low, high, log}}, {{choices}} or a group of them, got {params!r}")
    if prefix and params.keys() & {"low", "high", "choices"}:
        yield prefix[:-1], params
        return
    for name, inner in params.items():
        if inner is not None:  # null leaves a setting at the solver's value
            yield from _specs(inner, f"{prefix}{name}.")


def _dimension(key: str, spec: Mapping[str, Any], n: int, real: bool) -> Dimension:
    if "choices" in spec:
        choices = check_keys(key, spec, ["choices"])["choices"]
        if not isinstance(choices, list) or not choices:
            raise InputError(f"{key}.choices must be a list with at least one value, got {choices!r}")
        return Dimension(choices=choices)
    check_keys(key, spec, ["low", "high", "log"], ["low", "high"])
    log = spec.get("log", False)
    check_choice(f"{key}.log", log, (True, False))
    low, high = (_end(spec[side], n) for side in ("low", "high"))
    check_real(f"{key}.low", low, 0, above=log)
    check_real(f"{key}.high", high, low)
    if real or float in (type(low), type(high)):
        low, high = float(low), float(high)
    return Dimension(low, high, log, per_gene=isinstance(spec["low"], str))


def _end(value: Any, n: int) -> Any:
    share = _PER_GENE.fullmatch(value) if isinstance(value, str) else None
    return min(1.0, float(share[1]) / comb(n, 2)) if share else value
