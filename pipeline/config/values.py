"""Between the plain values of a config and the dataclasses that check them."""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, asdict, fields, is_dataclass
from typing import Any, TypeVar, get_args, get_type_hints

from kcolor.catalog.solvers import solver_class
from kcolor.model.checks import InputError
from kcolor.search.protocols import Solver

Settings = TypeVar("Settings")


def check_keys(key: str, values: object, allowed: Iterable[str], required: Iterable[str] = ()) -> dict[str, Any]:
    """The group of settings under `key`, which has only allowed keys and all the required ones."""
    prefix, allowed = f"{key}." if key else "", list(allowed)
    if not isinstance(values, Mapping):
        raise InputError(f"{key} must be a group with the keys {', '.join(allowed)}, got {values!r}")
    for name in values:
        if name not in allowed:
            raise InputError(f"unknown key {prefix}{name}; the keys are {', '.join(prefix + each for each in allowed)}")
    for name in required:
        if name not in values:
            raise InputError(f"{prefix}{name} is required")
    return dict(values)


def build(kind: type[Settings], key: str, values: object) -> Settings:
    declared = fields(kind)  # type: ignore[arg-type]
    required = [field.name for field in declared if field.default is MISSING and field.default_factory is MISSING]
    group = check_keys(key, values, (field.name for field in declared), required)
    types = get_type_hints(kind)
    return kind(**{name: _convert(types[name], f"{key}.{name}", value) for name, value in group.items()})


def whole(value: Any) -> Any:
    """1e6 and 3.0 are whole numbers too."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _convert(kind: Any, key: str, value: Any) -> Any:
    options = get_args(kind) or (kind,)
    if isinstance(kind, type) and is_dataclass(kind):
        return build(kind, key, value)
    if float in options:
        return float(value) if type(value) is int and abs(value) < 1e300 else value
    return whole(value) if int in options else value


def build_solver(values: object) -> Solver:
    if not isinstance(values, Mapping) or "name" not in values:
        raise InputError("solver.name is required; a solver file can begin with `defaults: [rank_ga]`")
    return build(solver_class(values["name"]), "solver", {key: values[key] for key in values if key != "name"})


def solver_values(solver: Solver) -> dict[str, Any]:
    """What `build_solver` turns back into this solver."""
    return {"name": solver.name, **asdict(solver)}  # type: ignore[call-overload]


def changed(solver: Solver, changes: Mapping[str, Any]) -> Solver:
    """The solver with some settings replaced. Their keys may be dotted, as in `weights.pairs`."""
    values = solver_values(solver)
    for key, value in changes.items():
        *groups, name = key.split(".")
        group = values
        for each in groups:
            group = group[each]
        group[name] = value
    return build_solver(values)


def for_n(solver: Solver, n: int) -> Solver:
    """The solver with the settings that it chooses by n filled in."""
    filled: Solver = solver.for_n(n) if hasattr(solver, "for_n") else solver
    return filled


def flatten(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat
