"""A user's own functions and solvers: how they are imported, which files they consist of, and how faults are shown."""

import importlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from kcolor.model.checks import InputError
from kcolor.search.origins import dotted_name, file_of, is_dotted_name, package_of, plain_function
from kcolor.search.own_modules import (
    Source,
    prefixes,
    reachable_sources,
    searching_current_folder,
    unload_edited,
    watch_for_edits,
)


class OwnCodeError(Exception):
    """A user's function or solver failed. The first line says how, and the rest is the user's own traceback."""


def import_own(name: str) -> object:
    """What a dotted name such as "own.swap" stands for, on Python's path or in the current folder.

    A module of the user's is imported anew once it has been edited, or one that it imports.
    """
    if not is_dotted_name(name):
        raise InputError(f"own code is named as MODULE.NAME, such as own.swap, got {name!r}")
    unload_edited()
    importlib.invalidate_caches()
    found = _follow(name)
    for source in _sources(name, found):
        watch_for_edits(source)
    return found


def source_file(name: str) -> Path | None:
    """The file that defines the function or class of this name, or None if there is none, as in a notebook."""
    path = file_of(sys.modules.get(getattr(plain_function(import_own(name)), "__module__", "")))
    return path if path and path.suffix == ".py" and path.is_file() else None


def source_files(name: str) -> dict[str, Path]:
    """All files of the user's that the code of this name needs, by names such as "own.py" and "ideas/helper.py".

    They are its own file and those that it imports at any depth, inside functions too, but for installed libraries.
    The code is imported. The order is that of the modules' names.
    """
    sources = _sources(name, import_own(name))
    return {source.relative_name: source.file for source in sources if source.file and source.file.is_file()}


def check_importable_elsewhere(name: str) -> None:
    """Refuse a dotted name that means something in this process alone."""
    if package_of(name) == "__main__":
        raise InputError(_main_is_local(name))


def fault(who: str, error: BaseException) -> OwnCodeError:
    """An exception as the user's fault, with kcolor's own frames left out of its traceback."""
    summary = f"{who} raised {type(error).__name__}: {error}".splitlines()[0].removesuffix(": ")
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = _own_frames(error)
    if not report.stack and not isinstance(error, SyntaxError):
        return OwnCodeError(summary)
    return OwnCodeError(f"{summary}\n{''.join(report.format())}".rstrip())


@contextmanager
def blaming(who: str) -> Iterator[None]:
    """Run the user's code, and turn what it raises into `OwnCodeError`. An `InputError` that is not its own passes.

    The code can import from the current folder meanwhile.
    """
    try:
        with searching_current_folder():
            yield
    except OwnCodeError:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not _own_frames(error):
            raise
        raise fault(who, error) from None


def _follow(name: str) -> object:
    first, *rest = name.split(".")
    found: Any = _import(first)
    if found is None:
        raise InputError(f"cannot import {name}: there is no {first}.py in {Path.cwd()}, nor such a package")
    _refuse_hidden_file(name, found)
    for part in rest:
        if hasattr(found, "__path__") and not hasattr(found, part):
            _import(f"{found.__name__}.{part}")
        if hasattr(found, part):
            found = getattr(found, part)
        elif first == "__main__":
            raise InputError(_main_is_local(name))
        else:
            raise InputError(f"cannot import {name}: {_describe(found)} has no {part}")
    return found


def _describe(found: object) -> str:
    if isinstance(found, ModuleType):
        return str(file_of(found) or found.__name__)
    return dotted_name(found)


def _main_is_local(name: str) -> str:
    inner = name.partition(".")[2]
    return (
        f"cannot import {name}: a worker or a later command cannot see into the running script or notebook. "
        f"Move {inner} to a file such as own.py, and name it own.{inner}"
    )


def _sources(name: str, found: object) -> list[Source]:
    """The user's modules behind a name. The name may lead through other modules than the one that defines the code."""
    defining = getattr(plain_function(found), "__module__", None) or name
    with searching_current_folder():
        return reachable_sources([*prefixes(name), *prefixes(defining)], package_of(name))


def _import(module: str) -> ModuleType | None:
    with blaming(f"importing {module}"):
        try:
            return importlib.import_module(module)
        except ModuleNotFoundError as error:
            if error.name != module:
                raise
    return None


def _refuse_hidden_file(name: str, module: ModuleType) -> None:
    first, found = package_of(name), file_of(module)
    for path in Path(f"{first}.py"), Path(first, "__init__.py"):
        is_the_module = found is not None and found.resolve() == path.resolve()
        if path.is_file() and not is_the_module:
            raise InputError(
                f"cannot import {name}: {path} has the name of another module, {found or first}; rename it"
            )


def _own_frames(error: BaseException) -> list[traceback.FrameSummary]:
    packages = (package_of(frame.f_globals.get("__name__", "")) for frame, _ in traceback.walk_tb(error.__traceback__))
    frames = zip(traceback.extract_tb(error.__traceback__), packages, strict=True)
    return [frame for frame, package in frames if package not in ("kcolor", "importlib", "contextlib")]
