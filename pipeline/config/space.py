"""The search space: which settings a study tunes, and over what."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb, prod
from typing import Any

from kcolor.model.checks import InputError, check_choice, check_real
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.own_code import OwnCodeError

from .solvers import TARGET, Settings, per_gene, read_solver
from .values import changed, check_keys, flatten, real, whole

MAX_GRID = 100_000


@dataclass(frozen=True)
class Dimension:
    """A list of choices, or a range. A range with whole ends holds whole numbers."""

    low: Any = None
    high: Any = None
    log: bool = False
    choices: list[Any] | None = None
    per_gene: bool = False  # its ends or choices were given as multiples of 1/G

    def __contains__(self, value: Any) -> bool:
        if self.choices is not None:
            return value in self.choices
        return isinstance(value, int | float) and self.low <= value <= self.high

    def carry(self, value: Any, from_n: int, to_n: int) -> Any:
        """A value that won at another n, as it applies here."""
        scaled = value * comb(from_n, 2) / comb(to_n, 2) if self.per_gene else value
        if self.choices is not None:
            return min(self.choices, key=lambda choice: abs(choice - scaled)) if self.per_gene else value
        return min(max(scaled, self.low), self.high)

    @property
    def values(self) -> Sequence[Any] | None:
        """All that it holds, unless it is a range of real numbers."""
        if self.choices is None and isinstance(self.low, int):
            return range(self.low, self.high + 1)
        return [self.low] if self.choices is None and self.low == self.high else self.choices


Space = dict[str, Dimension]


def read_space(params: object, baseline: Settings, n: int, problem: Problem = DEFAULT) -> Space:
    """The space at n. Every end of a range and every choice must be a setting that the solver accepts."""
    settings, space = tunable(baseline), {}
    for name, spec in _specs(params, ""):
        key = f"space.params.{name}"
        if name not in settings:
            raise InputError(f"unknown key {key}; the settings of {baseline['name']} are {', '.join(settings)}")
        # The user's own numbers have no declared type, so there the range's ends decide.
        is_real = isinstance(settings[name], float) and not name.startswith("params.")
        dimension = space[name] = _dimension(key, spec, n, problem, is_real)
        for value in dimension.choices or (dimension.low, dimension.high):
            try:
                read_solver(changed(baseline, {name: value}), n, problem)
            except InputError as error:
                raise InputError(f"{key}: {error}") from error
            except OwnCodeError:  # that fails the trials which meet it, and no others
                pass
    if not space:
        raise InputError("space.params must name at least one setting to tune")
    return space


def tunable(settings: Settings) -> dict[str, Any]:
    """The settings under their dotted names, without those that say which solver it is."""
    return {name: value for name, value in flatten(settings).items() if name not in ("name", TARGET)}


def combinations(space: Space) -> list[dict[str, Any]] | None:
    """Every point of the space, or None if it has more than `MAX_GRID`."""
    sides = [dimension.values for dimension in space.values()]
    if any(side is None or len(side[: MAX_GRID + 1]) > MAX_GRID for side in sides):
        return None
    listed = [list(side or ()) for side in sides]
    if prod(map(len, listed)) > MAX_GRID:
        return None
    return [dict(zip(space, point, strict=True)) for point in product(*listed)]


def check_grid(space: Space) -> None:
    for name, dimension in space.items():
        if dimension.choices is None:
            raise InputError(
                f"study.sampler=grid needs `choices` for space.params.{name}, which is a range; "
                f"give 'space.params.{name}={{choices:[A,B]}}', or space.params.{name}=null to leave it alone"
            )
    if combinations(space) is None:
        raise InputError(f"study.sampler=grid takes at most {MAX_GRID:,} combinations")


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


def _dimension(key: str, spec: Mapping[str, Any], n: int, problem: Problem, is_real: bool) -> Dimension:
    if spec.get("choices") is not None:  # Hydra merges, so they replace a shipped range
        choices = check_keys(key, spec, ["choices", "low", "high", "log"])["choices"]
        if len(spec) > 1 and next(iter(spec)) == "choices":
            raise InputError(f"{key} has choices and a range; {key}.choices=null drops the choices")
        if not isinstance(choices, list) or not choices or any(isinstance(each, list | dict) for each in choices):
            raise InputError(f"{key}.choices must be a list with at least one value, got {choices!r}")
        at_n = [per_gene(choice, n, problem) for choice in choices]
        scaled = all(ours != given for ours, given in zip(at_n, choices, strict=True))
        return Dimension(choices=list(dict.fromkeys(at_n)), per_gene=scaled)
    check_keys(key, spec, ["low", "high", "log", "choices"], ["low", "high"])
    log = spec.get("log", False)
    check_choice(f"{key}.log", log, (True, False))
    low, high = (per_gene(spec[side], n, problem) for side in ("low", "high"))
    scaled = low != spec["low"]
    low, high = ((whole if isinstance(end, str) else real)(end) for end in (low, high))
    check_real(f"{key}.low", low, 0 if log else -1e299, above=log)
    check_real(f"{key}.high", high, low)
    if is_real or float in (type(low), type(high)):
        low, high = float(low), float(high)
    return Dimension(low, high, log, per_gene=scaled)
