"""The search space: which settings a study tunes, and over what."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb, log, prod
from typing import Any

from kcolor.model.checks import InputError, check_choice, check_real
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.own_code import OwnCodeError

from .solvers import Settings, per_gene, read_solver, unstored_defaults, values_of
from .values import changed, check_keys, whole

MAX_GRID = 100_000
_EDGE_SHARE = 0.02  # of a range, on its own scale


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
        if self.per_gene:
            value = value * comb(from_n, 2) / comb(to_n, 2)
        if self.choices is None:
            return min(max(value, self.low), self.high)
        if self.per_gene:
            return min(self.choices, key=lambda choice: abs(choice - value))
        return value

    def edge_at(self, value: Any) -> str | None:
        """`low` or `high` if the value is at that end, so that a better one may lie beyond.

        Choices have ends if they are three or more numbers. Nothing lies beyond 0.
        """
        if value not in self:
            return None
        if self.choices is None:
            share = self._share_of_range(value)
            is_low, is_high = share <= _EDGE_SHARE, share >= 1 - _EDGE_SHARE
            return _edge(is_low and self.low != 0, is_high)
        if len(self.choices) >= 3 and all(type(choice) in (int, float) for choice in self.choices):
            return _edge(value == min(self.choices) != 0, value == max(self.choices))
        return None

    def as_config(self) -> dict[str, Any]:
        return {"choices": self.choices} if self.choices else {"low": self.low, "high": self.high, "log": self.log}

    @property
    def values(self) -> Sequence[Any] | None:
        """All that it holds, unless it is a range of real numbers."""
        if self.choices is not None:
            return self.choices
        if isinstance(self.low, int):
            return range(self.low, self.high + 1)
        return [self.low] if self.low == self.high else None

    def _share_of_range(self, value: float) -> float:
        if self.low == self.high:
            return 0.5
        if self.log:
            return log(value / self.low) / log(self.high / self.low)
        return float((value - self.low) / (self.high - self.low))


Space = dict[str, Dimension]


def read_space(params: object, baseline: Settings, n: int, problem: Problem = DEFAULT) -> Space:
    """The space at n. Every end of a range and every choice must be a setting that the solver accepts."""
    settings, space = values_of(baseline), {}
    for name, spec in _specs(params, ""):
        key = f"space.params.{name}"
        if name not in settings:
            raise InputError(f"unknown key {key}; the settings of {baseline['name']} are {', '.join(settings)}")
        # The user's own numbers have no declared type, so there the range's ends decide.
        is_real = isinstance(settings[name], float) and not name.startswith("params.")
        dimension = _dimension(key, _null_as_default(spec, unstored_defaults(baseline).get(name)), n, problem, is_real)
        space[name] = dimension
        _check_holds_fractions(key, dimension, settings[name])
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


def _null_as_default(spec: Mapping[str, Any], default: object) -> Mapping[str, Any]:
    """Among the choices for `mutation`, null is another word for `rank`."""
    if not isinstance(spec.get("choices"), list):
        return spec
    return {**spec, "choices": [default if choice is None else choice for choice in spec["choices"]]}


def _edge(is_low: bool, is_high: bool) -> str | None:
    if is_low:
        return "low"
    return "high" if is_high else None


def _check_holds_fractions(key: str, dimension: Dimension, baseline: object) -> None:
    """Trial 0 would run the baseline rounded."""
    if isinstance(dimension.low, int) and isinstance(baseline, float) and not baseline.is_integer():
        raise InputError(
            f"{key} has whole ends, so it holds only whole numbers, but the setting is {baseline}; "
            f"write its ends as {dimension.low}.0 and {dimension.high}.0"
        )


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
    is_log = spec.get("log", False)
    check_choice(f"{key}.log", is_log, (True, False))
    low, high = (per_gene(spec[side], n, problem) for side in ("low", "high"))
    scaled = low != spec["low"]
    low, high = (whole(end) if isinstance(end, str) else end for end in (low, high))
    check_real(f"{key}.low", low, 0 if is_log else -1e299, above=is_log)
    check_real(f"{key}.high", high, low)
    if is_real or float in (type(low), type(high)):
        low, high = float(low), float(high)
    return Dimension(low, high, is_log, per_gene=scaled)
