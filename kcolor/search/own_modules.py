"""The user's modules: which import which, and whether they have been edited since Python loaded them."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import ModuleType

from kcolor.search.origins import file_of, is_installed, package_of

_STAMP = "__kcolor_stamp__"  # the attribute in which a module keeps its _Stamp
_IMPORTING_CALLS = "import_module", "__import__"


@dataclass(frozen=True)
class Source:
    """Where a module is. A package has `folders`, and need not have a file."""

    module: str
    file: Path | None
    folders: tuple[str, ...] = ()

    @property
    def relative_name(self) -> str:
        """The path of its file, from the folder in which Python finds its top package."""
        assert self.file
        packages = self.module.split(".") if self.folders else self.module.split(".")[:-1]
        return "/".join([*packages, self.file.name])

    def read(self) -> bytes | None:
        try:
            return self.file.read_bytes() if self.file else None
        except OSError:
            return None

    def imports(self) -> frozenset[str]:
        """Every name that may be a module which this one imports, with the packages above each."""
        package = self.module if self.folders else self.module.rpartition(".")[0]
        return _imported_names(self.read() or b"", package)


@dataclass(frozen=True)
class _Stamp:
    """A module as it was loaded. `folder` is the current folder of that time, if the module came from there."""

    source: Source
    text: bytes | None
    imports: frozenset[str]
    folder: Path | None


def reachable_sources(modules: Iterable[str], own_package: str) -> list[Source]:
    """The user's modules among these, and all of the user's that they import at any depth. This runs none of them.

    `own_package` counts as the user's even if it is installed.
    """
    found: dict[str, Source | None] = {}
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name in found:
            continue
        source = _locate(name) if _is_users(package_of(name), own_package) else None
        found[name] = source
        if source:
            waiting += source.imports()
    return [source for _, source in sorted(found.items()) if source]


@contextmanager
def searching_current_folder() -> Iterator[None]:
    """Let imports find the current folder's modules. It is searched last, so that its files replace no library."""
    folder, loaded_before, wrote_no_bytecode = Path.cwd(), len(sys.modules), sys.dont_write_bytecode
    sys.path.append(str(folder))
    sys.dont_write_bytecode = True  # Python would miss an edit that keeps a file's size and second
    try:
        yield
    finally:
        if len(sys.modules) > loaded_before:
            _stamp_those_from(folder, list(sys.modules)[loaded_before:])
        sys.dont_write_bytecode = wrote_no_bytecode
        _remove_last(sys.path, str(folder))


def watch_for_edits(source: Source, folder: Path | None = None) -> None:
    """Note a loaded module's text, unless that has been done, so that `unload_edited` can tell an edit."""
    module = sys.modules.get(source.module)
    if source.module != "__main__" and type(module) is ModuleType and _STAMP not in vars(module):
        setattr(module, _STAMP, _Stamp(source, source.read(), source.imports(), folder))


def unload_edited() -> None:
    """Make Python load anew the modules that were edited or came from another folder, and all that import them."""
    modules = {name: module for name, module in sys.modules.copy().items() if type(module) is ModuleType}
    stamps: dict[str, _Stamp] = {name: vars(each)[_STAMP] for name, each in modules.items() if _STAMP in vars(each)}
    outdated = {name for name, stamp in stamps.items() if _is_outdated(stamp)}
    while outdated:
        for name in outdated:
            _unload(name)
            del stamps[name]
        outdated = {name for name, stamp in stamps.items() if stamp.imports & outdated}


def _is_outdated(stamp: _Stamp) -> bool:
    return stamp.folder not in (None, Path.cwd()) or stamp.source.read() != stamp.text


def _unload(name: str) -> None:
    module = sys.modules.pop(name)
    package, _, attribute = name.rpartition(".")
    if getattr(sys.modules.get(package), attribute, None) is module:  # `from package import module` would find it
        delattr(sys.modules[package], attribute)
    if bytecode := getattr(module, "__cached__", None):  # the user's own import may have written it
        with suppress(OSError):
            Path(bytecode).unlink()


def _stamp_those_from(folder: Path, modules: list[str]) -> None:
    for name in modules:
        package = package_of(name)
        source = _locate(name) if package != "kcolor" else None
        if source is None:
            continue
        path = source.file or Path(source.folders[0])
        if path == folder / f"{package}.py" or path.is_relative_to(folder / package):
            watch_for_edits(source, folder)


def _remove_last(items: list[str], item: str) -> None:
    places = [place for place, each in enumerate(items) if each == item]
    if places:
        del items[places[-1]]


def _is_users(package: str, own_package: str) -> bool:
    if package == "kcolor" or package in sys.stdlib_module_names:
        return False
    if package == own_package:
        return True
    source = _locate(package) if package != "__main__" else None
    return source is not None and not is_installed(source.file or Path(source.folders[0]))


def _locate(name: str) -> Source | None:
    """Where Python has found a module, or would find it. None if there is no such module, or it is built in."""
    if name in sys.modules:
        module = sys.modules[name]
        if type(module) is not ModuleType:  # a stand-in, which may load a library at the first question
            return None
        file, folders = file_of(module), tuple(vars(module).get("__path__", ()))
    else:
        package, _, last = name.rpartition(".")
        if package:
            above = _locate(package)
            spec = PathFinder.find_spec(last, above.folders) if above else None
        else:
            spec = find_spec(name)
        if spec is None:
            return None
        file = Path(spec.origin) if spec.origin and spec.has_location else None
        folders = tuple(spec.submodule_search_locations or ())
    return Source(name, file, folders) if file or folders else None


@lru_cache(maxsize=256)
def _imported_names(text: bytes, package: str) -> frozenset[str]:
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):  # importing it will tell
        nodes = []
    names = {package} if package else set()
    for node in nodes:
        for name in _names_in(node):
            with suppress(ImportError):  # a relative import that leads out of the top package
                names.add(resolve_name(name, package))
    return frozenset(prefix for name in names for prefix in prefixes(name))


def _names_in(node: ast.AST) -> list[str]:
    """What one statement or call imports. Relative names begin with dots."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        start = "." * node.level + (f"{node.module}." if node.module else "")
        return [start + alias.name for alias in node.names]
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(_IMPORTING_CALLS):
        return [each.value for each in node.args[:1] if isinstance(each, ast.Constant) and isinstance(each.value, str)]
    return []


def prefixes(name: str) -> list[str]:
    """a, a.b and a.b.c for a.b.c."""
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1) if parts[count - 1].isidentifier()]
