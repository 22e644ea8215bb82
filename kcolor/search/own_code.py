"""A user's own functions and solvers: how they are imported, how their faults are shown, and when they have changed."""

import hashlib
import importlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from kcolor.model.checks import InputError

# The modules that `import_own` took from the current folder, each with that folder, its file and its bytes then.
_from_folder: dict[str, tuple[Path, Path, bytes | None]] = {}


class OwnCodeError(Exception):
    """A user's function or solver failed. The first line says how, and the rest is the user's own traceback."""


def import_own(name: str) -> object:
    """What a dotted name such as "own.swap" stands for, in an installed package or in the current folder.

    The folder is searched last, and only during this call, so that its files replace no library. Its modules are
    imported anew once one of them has been edited.
    """
    if not is_dotted_name(name):
        raise InputError(f"own code is named as MODULE.NAME, such as own.swap, got {name!r}")
    first, *rest = name.split(".")
    with _searching(Path.cwd()):
        found: Any = _import(first)
        if found is None:
            raise InputError(f"cannot import {name}: there is no {first}.py in {Path.cwd()}, nor such a package")
        _refuse_hidden_file(name, found)
        for part in rest:
            if hasattr(found, "__path__") and not hasattr(found, part):
                _import(f"{found.__name__}.{part}")
            if not hasattr(found, part):
                raise InputError(f"cannot import {name}: {_file_of(found) or dotted_name(found)} has no {part}")
            found = getattr(found, part)
    return found


def source_file(name: object) -> Path | None:
    """The file that defines a function or class, or None if there is none, as in a notebook. A name is imported."""
    found = plain_function(import_own(name) if isinstance(name, str) else name)
    path = _file_of(sys.modules.get(getattr(found, "__module__", "")))
    return path if path and path.suffix == ".py" and path.is_file() else None


def is_dotted_name(name: object) -> bool:
    return isinstance(name, str) and "." in name and all(part.isidentifier() for part in name.split("."))


def dotted_name(code: Any) -> str:
    """The name of a function or class, with its module's. A name stays as it is."""
    if isinstance(code, str):
        return code
    named = code if hasattr(code, "__qualname__") else type(code)
    return f"{named.__module__}.{named.__qualname__}"


def plain_function(function: Any) -> Any:
    """The Python function under numba's decorator, if there is one."""
    return getattr(function, "py_func", function) if _package_of(type(function)) == "numba" else function


def is_shipped(code: object) -> bool:
    """Whether a function or class is kcolor's."""
    return _package_of(code) == "kcolor"


def belongs_with(code: object, own: object) -> bool:
    """Whether a function, class or module that `own` uses is the user's too, and not a library's."""
    package = _package_of(code)
    if package == "kcolor" or package == _package_of(own):
        return package != "kcolor"
    path = _file_of(sys.modules.get(package))
    return package not in sys.stdlib_module_names and not {"site-packages", "dist-packages"} & {*Path(path or "").parts}


def fault(who: str, error: BaseException) -> OwnCodeError:
    """An exception as the user's fault, with kcolor's own frames left out of its traceback."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = _own_frames(error)
    shown = report.stack or isinstance(error, SyntaxError)
    summary = f"{who} raised {type(error).__name__}: {error}".splitlines()[0].removesuffix(": ")
    return OwnCodeError(f"{summary}\n{''.join(report.format())}".rstrip() if shown else summary)


@contextmanager
def blaming(who: str) -> Iterator[None]:
    """Turn what the user's code raises into `OwnCodeError`. An `InputError` in which it has no part passes."""
    try:
        yield
    except OwnCodeError:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not _own_frames(error):
            raise
        raise fault(who, error) from None


def fingerprint(*code: object) -> str:
    """A hash that changes with functions and classes, and with the user's helpers and constants that they name."""
    digest = hashlib.sha256()
    seen: dict[int, tuple[int, object]] = {}
    for own in map(plain_function, code):
        waiting = [own]
        while waiting:
            value = plain_function(waiting.pop())
            if value is None or isinstance(value, int | float | complex | str | bytes | slice | range):
                digest.update(f"{value!r},".encode())
            elif isinstance(value, tuple):  # whether two equal tuples are one object is an accident
                waiting += [len(value), *value]
            elif id(value) in seen:
                waiting.append(seen[id(value)][0])
            else:
                seen[id(value)] = len(seen), value  # the value is kept, so that its id is not used again
                waiting += _parts(value, own)
    return digest.hexdigest()[:16]


def global_names(code: CodeType) -> list[str]:
    """The names that a function and its inner functions may look up in their module."""
    inner = (name for each in code.co_consts if isinstance(each, CodeType) for name in global_names(each))
    return [*code.co_names, *inner]


def _parts(value: Any, own: object) -> list[Any]:
    """What decides how a value behaves."""
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, FunctionType) and belongs_with(value, own):
        used = [value.__globals__.get(name) for name in global_names(value.__code__)]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, used, value.__closure__]
    if isinstance(value, CellType):
        return [] if value == CellType() else [value.cell_contents]
    if isinstance(value, type) and belongs_with(value, own):
        written = [each for name, each in vars(value).items() if not name.startswith("__") or name.endswith("init__")]
        return [value.__bases__, written]
    if isinstance(value, ModuleType):
        path = _file_of(value)
        return [_read(path) if path and belongs_with(value, own) else value.__name__]
    if isinstance(value, property | staticmethod | classmethod):
        return [value.fget if isinstance(value, property) else value.__func__]
    if isinstance(value, list | dict):
        return [len(value), *(value.items() if isinstance(value, dict) else value)]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if _package_of(type(value)) == "numpy" and hasattr(value, "ndim"):
        return [value.tobytes()]
    if belongs_with(type(value), own):
        return [type(value), getattr(value, "__dict__", None)]
    return [dotted_name(value), getattr(value, "__wrapped__", None)]


@contextmanager
def _searching(folder: Path) -> Iterator[None]:
    if any(origin != folder or _read(path) != text for origin, path, text in _from_folder.values()):
        for name in _from_folder:
            sys.modules.pop(name, None)
        _from_folder.clear()
    before, writes_none = set(sys.modules), sys.dont_write_bytecode
    sys.path.append(str(folder))
    sys.dont_write_bytecode = True  # Python would miss an edit that keeps a file's size and second
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes_none
        del sys.path[-1 - sys.path[::-1].index(str(folder))]
        for name in set(sys.modules) - before:
            path, first = _file_of(sys.modules[name]), name.partition(".")[0]
            if path and first != "kcolor" and (path == folder / f"{first}.py" or path.is_relative_to(folder / first)):
                _from_folder[name] = folder, path, _read(path)


def _import(module: str) -> ModuleType | None:
    with blaming(f"importing {module}"):
        try:
            return importlib.import_module(module)
        except ModuleNotFoundError as error:
            if error.name != module:
                raise
    return None


def _refuse_hidden_file(name: str, module: ModuleType) -> None:
    first, found = name.partition(".")[0], _file_of(module)
    for path in Path(f"{first}.py"), Path(first, "__init__.py"):
        if path.is_file() and not (found and found.resolve() == path.resolve()):
            raise InputError(
                f"cannot import {name}: {path} has the name of another module, {found or first}; rename it"
            )


def _own_frames(error: BaseException) -> list[traceback.FrameSummary]:
    packages = (_package_of(frame.f_globals.get("__name__", "")) for frame, _ in traceback.walk_tb(error.__traceback__))
    frames = zip(traceback.extract_tb(error.__traceback__), packages, strict=True)
    return [frame for frame, package in frames if package not in ("kcolor", "importlib", "contextlib")]


def _package_of(code: object) -> str:
    """The top package of a function, a class, a module or a module's name."""
    module = code.__name__ if isinstance(code, ModuleType) else getattr(code, "__module__", code)
    return str(module).partition(".")[0]


def _file_of(module: object) -> Path | None:
    path = getattr(module, "__file__", None)
    return Path(path) if path else None


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None
