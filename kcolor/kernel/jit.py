"""The decorators that compile kernels.

numba's cache does not notice an edit to a callee in another file. So each package's kernels are cached in a folder
named after the sources of that package and of the packages whose kernels it calls. The name holds the CPU's too: numba
numbers its files without a lock, so two kinds of machine that share a home folder could get each other's code.
"""

import hashlib
import os
import re
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from kcolor.model.checks import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing.

    Reference counting is off: with it, each call that passes a tuple of arrays costs an atomic operation per array.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile like `kernel`, and always inline, so that a tuple of arrays is not copied at each call."""
    return _compile(function, _nrt=False, forceinline=True)


@cache
def source_digest(package: Path) -> str:
    """A name for the current sources of a package of kernels, and of the kernels that it imports."""
    digest, root, found = hashlib.sha256(), Path(__file__).parents[1], [package]
    for folder in found:  # it grows
        for source in sorted(folder.glob("*.py")):
            text = source.read_bytes()
            digest.update(text)
            imported = re.findall(rb"^from kcolor\.((?:kernel|solvers)[\w.]*) import", text, re.MULTILINE)
            paths = (root.joinpath(*name.decode().split(".")) for name in imported)
            found += sorted({path if path.is_dir() else path.parent for path in paths} - set(found))
    return digest.hexdigest()[:16]


def _compile(function: Function, **options: bool) -> Function:
    config: Any = numba.config
    if config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT is set, but kcolor's searches run only compiled; unset it")
    chosen = config.CACHE_DIR
    folder = _cache_folder(chosen, Path(function.__code__.co_filename).parent)
    compiler: Any = numba.njit
    config.CACHE_DIR = str(folder or chosen)
    try:
        compiled = compiler(cache=folder is not None, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:  # the function has no source file, or numba cannot write to its part of the folder
        return cast(Function, compiler(nogil=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = chosen
    if folder:
        _heal_cache_on_failure(compiled)
    return cast(Function, compiled)


@cache
def _cache_folder(chosen: str, package: Path) -> Path | None:
    """The user's cache, or else one beside kcolor's bytecode. None if neither is writable: each process compiles."""
    roots = [Path(__file__).parent / "__pycache__"]
    with suppress(RuntimeError):  # there is no home folder
        roots.insert(0, Path(chosen or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"))
    for root in roots:
        folder = root / "kcolor" / f"{source_digest(package)}-{_cpu_name()}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cpu_name() -> str:
    """The CPU that numba compiles for. Virtual machines may offer other features under one name."""
    config: Any = numba.config
    features = config.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # LLVM cannot tell on every system
            features = binding.get_host_cpu_features().flatten()
    return f"{config.CPU_NAME or binding.get_host_cpu_name()}-{zlib.crc32(str(features).encode()):08x}"


def _heal_cache_on_failure(compiled: Any) -> None:
    """If a kernel's cache files cannot be read or written, delete them and compile it again."""
    load_or_compile, function = compiled.compile, compiled.py_func
    files = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}-*.nb[ic]"

    def compile(signature: Any) -> Any:
        try:
            return load_or_compile(signature)
        except numba.NumbaError:  # the kernel itself is at fault
            raise
        except Exception:  # a damaged pickle can raise anything
            for path in Path(compiled.stats.cache_path).glob(files):
                with suppress(OSError):
                    path.unlink()
        try:
            return load_or_compile(signature)
        except OSError:  # the disk is full; the kernel is compiled by now, and only saving it failed
            return load_or_compile(signature)

    compiled.compile = compile


def inner_kernel(function: Function) -> Function:
    """Compile an `inline_kernel` that only other kernels may call.

    It has no wrapper that unpacks Python's arguments. For large tuples of arrays, that is most of what numba compiles.
    """
    compiled: Any = inline_kernel(function)
    compiled.targetoptions.update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    result: Function = compiled
    return result
