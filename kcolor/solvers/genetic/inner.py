"""The decorator for the kernels that Python never calls."""

from typing import Any

from kcolor.kernel.jit import Function, inline_kernel


def inner_kernel(function: Function) -> Function:
    """An `inline_kernel` that only other kernels may call.

    It has no wrapper that unpacks Python's arguments. For a `State` and `Rules`, that is most of what numba compiles.
    """
    compiled: Any = inline_kernel(function)
    compiled.targetoptions.update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    result: Function = compiled
    return result
