"""What a function, class or module is called, and whose it is: kcolor's, a library's or the user's."""

import sys
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any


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
    if package_of(type(function)) == "numba":
        return getattr(function, "py_func", function)
    return function


def global_names(code: CodeType) -> list[str]:
    """The names that a function and its inner functions may look up in their module, or as attributes."""
    names = list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += global_names(constant)
    return names


def package_of(code: object) -> str:
    """The top package of a function, a class, a module or a module's name."""
    module = code.__name__ if isinstance(code, ModuleType) else getattr(code, "__module__", code)
    return str(module).partition(".")[0]


def file_of(module: object) -> Path | None:
    path = getattr(module, "__file__", None)
    return Path(path) if path else None


def is_shipped(code: object) -> bool:
    """Whether a function or class is kcolor's."""
    return package_of(code) == "kcolor"


def is_installed(path: Path) -> bool:
    return "site-packages" in path.parts or "dist-packages" in path.parts


def belongs_with(code: object, own: object) -> bool:
    """Whether a function, class or module that `own` uses is the user's too, and not a library's."""
    package = package_of(code)
    if package == "kcolor":
        return False
    if package == package_of(own):
        return True
    if package in sys.stdlib_module_names:
        return False
    path = file_of(sys.modules.get(package))
    return path is None or not is_installed(path)
