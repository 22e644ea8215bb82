"""Whether a user's code, as it is in memory now, would still do the same."""

import hashlib
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from kcolor.search.origins import belongs_with, dotted_name, file_of, global_names, package_of, plain_function

_ATOMS = type(None), int, float, complex, str, bytes, slice, range


def fingerprint(*code: object) -> str:
    """A hash that changes with functions and classes, and with the user's helpers and constants that they name."""
    digest = hashlib.sha256()
    number_of: dict[int, int] = {}  # of each object seen, by its id
    seen: list[object] = []  # keeps them alive, so that no id is used again
    for own in map(plain_function, code):
        waiting = [own]
        while waiting:
            value = plain_function(waiting.pop())
            if isinstance(value, _ATOMS):
                digest.update(f"{value!r},".encode())
            elif isinstance(value, tuple):  # whether two equal tuples are one object is an accident
                waiting += [len(value), *value]
            elif id(value) in number_of:
                waiting.append(number_of[id(value)])
            else:
                number_of[id(value)] = len(seen)
                seen.append(value)
                waiting += _parts(value, own)
    return digest.hexdigest()[:16]


def _parts(value: Any, own: object) -> list[Any]:
    """What decides how a value behaves."""
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, FunctionType) and belongs_with(value, own):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, _named_values(value, own), value.__closure__]
    if isinstance(value, CellType):
        return _contents([value])
    if isinstance(value, type) and belongs_with(value, own):
        written = [each for name, each in vars(value).items() if not name.startswith("__") or name.endswith("init__")]
        return [value.__bases__, written]
    if isinstance(value, ModuleType):
        path = file_of(value)
        return [path.read_bytes() if path and path.is_file() and belongs_with(value, own) else value.__name__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    return _parts_of_data(value, own)


def _parts_of_data(value: Any, own: object) -> list[Any]:
    if isinstance(value, list):
        return [len(value), *value]
    if isinstance(value, dict):
        return [len(value), *value.items()]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if package_of(type(value)) == "numpy" and hasattr(value, "ndim"):
        return [value.tobytes(), value.shape, str(value.dtype)]
    if belongs_with(type(value), own):
        return [type(value), getattr(value, "__dict__", None)]
    return [dotted_name(value), getattr(value, "__wrapped__", None)]


def _named_values(function: FunctionType, own: object) -> list[Any]:
    """The globals that a function names, and what it may read from the user's modules, as in `knobs.W`."""
    names = global_names(function.__code__)
    values = [function.__globals__.get(name) for name in names]
    values += _contents(function.__closure__ or ())
    opened = set()
    for value in values:  # it grows
        if isinstance(value, ModuleType) and value not in opened and belongs_with(value, own):
            opened.add(value)
            values += [vars(value).get(name) for name in names]
    return values


def _contents(cells: Any) -> list[Any]:
    return [cell.cell_contents for cell in cells if cell != CellType()]
