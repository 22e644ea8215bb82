"""The decorators that compile kernels.

numba's cache does not notice an edit to a callee in another file. So each package's kernels are cached in a folder
named after the sources of that package and of the packages whose kernels it calls.
"""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing.

    Reference counting is off: with it, each call that passes a tuple of arrays costs an atomic operation per array.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Like `kernel`, and always inlined, so that a tuple of arrays is not copied at each call."""
    return _compile(function, _nrt=False, forceinline=True)


@cache
def source_digest(package: Path) -> str:
    """A name for the current sources of a package of kernels, and of the kernels that it imports."""
    digest, root, found = hashlib.sha256(), Path(__file__).parents[1], [package]
    for folder in found:  # it grows
        for source in sorted(folder.glob("*.py")):
            text = source.read_bytes()
            digest.update(text)
            imported = re.findall(rb"^from kcolor\.((?:kernel|forests|solvers)[\w.]*)\.\w+ import", text, re.MULTILINE)
            found += sorted({root.joinpath(*name.decode().split(".")) for name in imported} - set(found))
    return digest.hexdigest()[:16]


def _compile(function: Function, **options: bool) -> Function:
    config: Any = numba.config
    chosen = config.CACHE_DIR
    root = Path(chosen or os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser())
    config.CACHE_DIR = str(root / "kcolor" / source_digest(Path(function.__code__.co_filename).parent))
    compiler: Any = numba.njit
    try:
        return cast(Function, compiler(cache=True, nogil=True, error_model="numpy", **options)(function))
    except RuntimeError:  # no folder is writable: compile in every process
        return cast(Function, compiler(nogil=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = chosen
