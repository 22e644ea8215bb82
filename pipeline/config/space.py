"""The search space: which settings a study tunes, over what, and when each has any effect."""

import random
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import chain, islice
from typing import Any

from kcolor.api.solvers import SOLVERS
from kcolor.model.checks import InputError, check_real
from kcolor.model.problem import Problem
from kcolor.search.rates import gene_count, genes_changed

from .dimension import Dimension, Point, Space
from .solvers import Settings, is_genetic, refusal, values_of
from .values import changed, flatten, whole

MAX_GRID = 100_000
_RANDOM_POINTS = 2000  # that are tried in order to find one which the solver accepts

Condition = Callable[[Any], bool]

_WITHOUT_OWN_FITNESS: dict[str, Condition] = {"fitness": lambda fitness: fitness is None}
_WITH_MUTATION: dict[str, Condition] = {"mutation": lambda mutation: mutation != "none"}
# For a setting of the genetic solvers, what other settings must be for it to have any effect.
_GENETIC_CONDITIONS: dict[str, dict[str, Condition]] = {
    "selective_pressure": {"selection": lambda selection: selection == "rank"},
    "tournament_size": {"selection": lambda selection: selection == "tournament"},
    "crossover_rate": {"crossover": lambda crossover: crossover != "none"},
    "max_mutation": _WITH_MUTATION,
    "mutation_rate": _WITH_MUTATION,
    "local_mutation": {"mutation": lambda mutation: mutation in ("rank", "flat")},
    "weights.pairs": _WITHOUT_OWN_FITNESS,
    "weights.colors": _WITHOUT_OWN_FITNESS,
    "weights.std": _WITHOUT_OWN_FITNESS,
    "weights.avg": _WITHOUT_OWN_FITNESS,
    "avg": _WITHOUT_OWN_FITNESS | {"weights.avg": lambda weight: weight != 0},
}


class UnlistableError(Exception):
    """A space has too many points to list."""


@dataclass(frozen=True)
class SearchSpace:
    """A space around a baseline at one n. A point of it holds only those settings that have an effect there."""

    dimensions: Space
    baseline: Settings
    n: int
    problem: Problem

    @cached_property
    def order(self) -> list[str]:
        """The tuned settings, each after those on which it depends."""
        parents = {name: self._conditions(name).keys() & self.dimensions.keys() for name in self.dimensions}
        sorter: TopologicalSorter[str] = TopologicalSorter()
        for name in self.dimensions:
            sorter.add(name, *sorted(parents[name]))
        return list(sorter.static_order())

    def is_active(self, name: str, point: Point) -> bool:
        """Whether a setting has any effect, given the point's values of those before it."""
        for parent, holds in self._conditions(name).items():
            if parent in self.dimensions and parent not in point:
                return False
            if not holds(point.get(parent, self._defaults[parent])):
                return False
        return True

    def draw(self, value_of: Callable[[str], Any]) -> Point:
        """The point that has this value for each active setting. Only those are asked for."""
        point: Point = {}
        for name in self.order:
            if self.is_active(name, point):
                point[name] = value_of(name)
        return {name: point[name] for name in self.dimensions if name in point}

    def point_of(self, settings: Settings) -> Point:
        """The active tuned values of these settings, with rates as x/G where the space gives them so."""
        values = values_of(settings)
        return self.draw(lambda name: self.dimensions[name].spelled(values[name]))

    def settings_at(self, point: Point) -> Settings:
        """The baseline with those of the point's values that have an effect."""
        return changed(self.baseline, self.draw(lambda name: point.get(name, self._defaults[name])))

    def refusal(self, point: Point) -> str | None:
        """Why the solver refuses the point, or None if it does not."""
        return refusal(changed(self.baseline, point), self.n, self.problem)

    def points(self) -> Iterator[Point]:
        """Every point once, whether the solver accepts it or not. Raises `UnlistableError` on meeting too many."""
        for count, point in enumerate(self._points_from({}, self.order)):
            if count == MAX_GRID:
                raise UnlistableError
            yield {name: point[name] for name in self.dimensions if name in point}

    def random_points(self, rng: random.Random) -> Iterator[Point]:
        """A few thousand uniform points."""

        def random_value(name: str) -> Any:
            dimension = self.dimensions[name]
            return rng.choice(dimension.choices) if dimension.choices else dimension.value_at(rng.random())

        return (self.draw(random_value) for _ in range(_RANDOM_POINTS))

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        return values_of(self.baseline)

    def _conditions(self, name: str) -> dict[str, Condition]:
        shipped = _GENETIC_CONDITIONS.get(name, {}) if is_genetic(self.baseline) else {}
        conditions = {parent: holds for parent, holds in shipped.items() if parent in self._defaults}
        for parent, values in self.dimensions[name].when.items():
            also = conditions.get(parent, lambda _: True)
            conditions[parent] = [value for value in values if also(value)].__contains__
        return conditions

    def _points_from(self, point: Point, names: list[str]) -> Iterator[Point]:
        if not names:
            yield point
        elif not self.is_active(names[0], point):
            yield from self._points_from(point, names[1:])
        elif (values := self.dimensions[names[0]].values) is None:
            raise UnlistableError
        else:
            for value in values:
                yield from self._points_from(point | {names[0]: value}, names[1:])


def read_space(params: object, baseline: Settings, n: int, problem: Problem) -> Space:
    """The space at n. The solver must accept each end of a range and each choice, with some values of the others."""
    settings, genes, dimensions = values_of(baseline), gene_count(n, problem), {}
    for name, spec in _specs(params, ""):
        key = f"space.params.{name}"
        if name not in settings:
            raise InputError(f"unknown key {key}; the settings of {baseline['name']} are {', '.join(settings)}")
        dimensions[name] = _read_dimension(name, _with_named_operators(name, spec, baseline), settings, genes)
    space = SearchSpace(dimensions, baseline, n, problem)
    try:
        _check_has_points(space)
    except CycleError as error:
        raise InputError(f"in space.params, `when` makes a circle: {', '.join(error.args[1])}") from error
    return dimensions


def check_grid(space: SearchSpace) -> None:
    """Refuse a space whose points cannot all be run."""
    for name, dimension in space.dimensions.items():
        if dimension.choices is None and dimension.step is None and any(name in each for each in _samples(space)):
            raise InputError(
                f"study.sampler=grid needs `choices` or a `step` for space.params.{name}, which is a range; "
                f"give 'space.params.{name}={{choices:[A,B]}}', or space.params.{name}=null to leave it alone"
            )
    try:
        list(space.points())
    except UnlistableError:
        raise InputError(f"study.sampler=grid takes at most {MAX_GRID:,} combinations") from None


def _samples(space: SearchSpace) -> Iterator[Point]:
    return islice(space.random_points(random.Random(0)), 200)


def _check_has_points(space: SearchSpace) -> None:
    if not any(_samples(space)):
        raise InputError("space.params must name at least one setting to tune that has an effect on this solver")
    for name, dimension in space.dimensions.items():
        for value in dimension.choices or map(dimension.value_of, (dimension.low, dimension.high)):
            others = chain([{}], _corners(space), _samples(space))
            if all(space.refusal(other | {name: value}) for other in others):
                raise InputError(f"space.params.{name}: {space.refusal({name: value})}")
    if all(map(space.refusal, space.random_points(random.Random(0)))):
        raise InputError(f"the solver accepts no point of space.params: {space.refusal(next(_samples(space)))}")


def _corners(space: SearchSpace) -> Iterator[Point]:
    """Each range's ends, one at a time."""
    for name, dimension in space.dimensions.items():
        if dimension.choices is None:
            yield from ({name: dimension.value_of(end)} for end in (dimension.low, dimension.high))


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


def _with_named_operators(name: str, spec: Mapping[str, Any], baseline: Settings) -> Mapping[str, Any]:
    """Among the choices for an operator, null stands for the solver's own."""
    operators = getattr(SOLVERS.get(baseline["name"]), "CHOICES", {}).get(name)
    if not operators or not isinstance(spec.get("choices"), list):
        return spec
    return {**spec, "choices": [operators[0] if choice is None else choice for choice in spec["choices"]]}


def _read_dimension(name: str, spec: Mapping[str, Any], settings: Mapping[str, Any], genes: int) -> Dimension:
    from .models import DimensionKeys  # pydantic, which workers need not load

    key, default = f"space.params.{name}", settings[name]
    keys = DimensionKeys.read(key, spec)
    when = _read_when(f"{key}.when", keys.when or {}, settings)
    if keys.choices is not None:  # Hydra merges, so they replace a shipped range
        if next(iter(spec)) == "choices" and (keys.low, keys.high) != (None, None):
            raise InputError(f"{key} has choices and a range; {key}.choices=null drops the choices")
        return _read_choices(key, keys.choices, genes, when)
    ends = {"low": keys.low, "high": keys.high, "step": keys.step}
    is_per_gene = any(genes_changed(end) is not None for end in ends.values())
    unit = Dimension(genes=genes if is_per_gene else None)
    low, high, step = (unit.number(whole(end) if isinstance(end, str) else end) for end in ends.values())
    check_real(f"{key}.low", low, 0 if keys.log else -1e299, above=keys.log)
    check_real(f"{key}.high", high, low)
    if step is not None:
        check_real(f"{key}.step", step, 0, above=True)
        if keys.log:
            raise InputError(f"{key} has a step, which needs log: false")
    # The user's own numbers have no declared type, so there the range's ends decide.
    is_real = isinstance(default, float) and not name.startswith("params.")
    if is_real or float in map(type, (low, high, step)):
        low, high, step = float(low), float(high), step and float(step)
    elif isinstance(default, float) and not default.is_integer():  # trial 0 would run the baseline rounded
        raise InputError(
            f"{key} has whole ends, so it holds only whole numbers, but the setting is {default}; "
            f"write its ends as {low}.0 and {high}.0"
        )
    if step:
        high = Dimension(low, high, step=step).rounded(high)
    return Dimension(low, high, keys.log, step=step, genes=unit.genes, when=when)


def _read_choices(key: str, choices: list[Any], genes: int, when: dict[str, list[Any]]) -> Dimension:
    if not choices or any(isinstance(each, list | dict) for each in choices):
        raise InputError(f"{key}.choices must be a list with at least one value, got {choices!r}")
    unit = Dimension(genes=genes if any(genes_changed(each) is not None for each in choices) else None)
    distinct: dict[Any, Any] = {}
    for choice in choices:
        distinct.setdefault(unit.for_solver(choice), choice)
    return Dimension(choices=list(distinct.values()), genes=unit.genes, when=when)


def _read_when(key: str, when: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, list[Any]]:
    conditions = {parent: values if isinstance(values, list) else [values] for parent, values in flatten(when).items()}
    for parent in conditions.keys() - settings.keys():
        raise InputError(f"unknown key {key}.{parent}; the settings are {', '.join(settings)}")
    return conditions
