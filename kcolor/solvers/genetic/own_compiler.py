"""numba's compiler with one more check: it would turn NaN into an arbitrary whole number, where numpy refuses.

This follows "Customizing the Compiler" in numba's manual.
"""

from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import PreLowerStripPhis


def checked_jit(function: Any) -> Any:
    """A user's function, compiled with checks of every index and of every float that goes into an array of integers."""
    return numba.njit(boundscheck=True, nogil=True, pipeline_class=_Compiler)(function)


@numba.njit
def _require_finite(values: Any) -> None:
    if not np.all(np.isfinite(values)):
        raise ValueError("cannot convert float NaN or infinity to integer")


@register_pass(mutates_CFG=False, analysis_only=False)
class _CheckStores(FunctionPass):
    _name = "kcolor_check_stores"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            body = []
            for statement in block.body:
                target, value = _store_in(statement, state.typemap)
                if _is_array_of(target, types.Integer) and _holds_floats(state.typemap[value.name]):
                    body += _call_check(state, block.scope, value)
                body.append(statement)
            block.body = body
        return True


class _Compiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_CheckStores, PreLowerStripPhis)
        passes.finalize()
        return [passes]


def _store_in(statement: Any, type_of: Any) -> tuple[Any, Any]:
    """For `target[…] = value` and `target.fill(value)`, the type of the target and the variable of the value."""
    if isinstance(statement, ir.SetItem | ir.StaticSetItem):
        return type_of[statement.target.name], statement.value
    call = getattr(statement, "value", None)
    if isinstance(call, ir.Expr) and call.op == "call" and call.args:
        method = type_of[call.func.name]
        if isinstance(method, types.BoundFunction) and method.typing_key == (types.Array, "fill"):
            return method.this, call.args[0]
    return None, None


def _is_array_of(kind: Any, element: type) -> bool:
    return isinstance(kind, types.Array) and isinstance(kind.dtype, element)


def _holds_floats(kind: Any) -> bool:
    return isinstance(kind, types.Float) or _is_array_of(kind, types.Float)


def _call_check(state: Any, scope: Any, value: Any) -> list[Any]:
    """The typed statements of `_require_finite(value)`."""
    place = value.loc
    function, result = scope.redefine("$check", place), scope.redefine("$checked", place)
    call = ir.Expr.call(function, [value], (), place)
    function_type = state.typemap[function.name] = numba.typeof(_require_finite)
    state.typemap[result.name] = types.none
    state.calltypes[call] = function_type.get_call_type(state.typingctx, [state.typemap[value.name]], {})
    return [
        ir.Assign(ir.Global("_require_finite", _require_finite, place), function, place),
        ir.Assign(call, result, place),
    ]
