"""Converts the plain values of a config, as people type them, for the classes that check them."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import MISSING, fields, is_dataclass
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from kcolor.model.checks import MAX_PLANES_N, InputError, check_int

Checked = TypeVar("Checked")

_WHOLE = re.compile(r"[-+]?[0-9](_?[0-9]){0,30}")
_REAL = re.compile(r"[-+]?([0-9](_?[0-9]){0,30}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}
_SWITCHES = {"on": True, "off": False}  # only where a boolean is expected, since they may be a choice's name
_NULLS = "null", "~", ""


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


def build(kind: type[Checked], key: str, values: object) -> Checked:
    """An instance of a dataclass, from the group of settings under `key`."""
    declared = [field for field in fields(kind) if field.init]  # type: ignore[arg-type]
    required = [field.name for field in declared if field.default is MISSING and field.default_factory is MISSING]
    group = check_keys(key, values, (field.name for field in declared), required)
    types = get_type_hints(kind)
    return kind(**{name: _convert(types[name], f"{key}.{name}", value) for name, value in group.items()})


def number(value: Any) -> Any:
    """The number that a text spells, in quotes or not: "012" is 12, and never octal. Anything else stays as it is."""
    if isinstance(value, str) and _WHOLE.fullmatch(value.strip()):
        return int(value)
    if isinstance(value, str) and _REAL.fullmatch(value.strip()):
        return float(value)
    return value


def whole(value: Any) -> Any:
    """1e6 and 3.0 are whole numbers too."""
    value = number(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def real(value: Any) -> Any:
    value = number(value)
    return float(value) if type(value) is int and abs(value) < 1e300 else value


def boolean(value: Any) -> Any:
    return (_BOOLEANS | _SWITCHES).get(value.lower(), value) if isinstance(value, str) else value


def unquoted(text: str) -> Any:
    """What a word without quotes means: null, a boolean, a number, or itself."""
    if is_null(text.lower()):
        return None
    return _BOOLEANS.get(text.lower(), number(text))


def is_null(text: str) -> bool:
    return text in _NULLS


def _convert(kind: Any, key: str, value: Any) -> Any:
    if isinstance(kind, type) and is_dataclass(kind):
        return build(kind, key, value)
    options = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    if float in options:
        return real(value)
    if options == (str,) and type(value) in (int, float):
        return str(value)
    if bool in options and isinstance(value, str):
        return boolean(value)
    return whole(value) if int in options else value


def digest(value: object, length: int = 6) -> str:
    """A short name for a JSON value."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


def changed(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of nested values with some replaced. The keys may be dotted, as in `weights.pairs`."""
    result = deepcopy(dict(values))
    for key, value in changes.items():
        *groups, name = key.split(".")
        group = result
        for each in groups:
            group = group.setdefault(each, {})
        group[name] = value
    return result


def flatten(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


_SPAN = re.compile(r"\s*(-?[0-9]{1,18})\s*(?:(?:\.\.|-)\s*([0-9]{1,18})\s*)?")


def read_ns(value: object, most: int = MAX_PLANES_N, key: str = "n") -> list[int]:
    """12, [9, 10], "9..12" or "9,20..22", as a list without repeats, in the order given."""
    if isinstance(value, str):
        value = value.strip().removeprefix("[").removesuffix("]").split(",")
    ns: list[int] = []
    for part in value if isinstance(value, list) and value else [value]:
        first = last = whole(part)
        if isinstance(first, str):
            if not (span := _SPAN.fullmatch(first)):
                raise InputError(f"{key} must be a number from 2 to {most}, a range like 9..16 or a list, got {part!r}")
            first, last = int(span[1]), int(span[2] or span[1])
        for end in first, last:
            check_int(key, end, 2, most)
        if first > last:
            raise InputError(f"{key} must be a rising range within 2..{most}, got {part}")
        ns += range(first, last + 1)
    return list(dict.fromkeys(ns))
