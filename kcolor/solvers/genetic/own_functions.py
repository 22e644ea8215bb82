"""Compiles a user's function for the kernels to call, and explains its faults.

numba would turn NaN into an arbitrary whole number, where numpy refuses. So its compiler gets one more check here,
as in "Customizing the Compiler" in numba's manual.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import PreLowerStripPhis

from kcolor.kernel.rng import Rng
from kcolor.kernel.vectors import read_like
from kcolor.search.fingerprint import fingerprint
from kcolor.search.origins import belongs_with, dotted_name, global_names, plain_function
from kcolor.search.own_code import OwnCodeError, fault
from kcolor.solvers.genetic.own_arguments import ROLES, Role, params_tuple
from kcolor.solvers.genetic.own_calls import LIMIT, MEMORY_SIZE, RESULT
from kcolor.solvers.genetic.population import Call
from kcolor.solvers.genetic.settings import Params

_RNG_METHODS = "random(), integers(high), integers(low, high), choice(items) and shuffle(items)"


@dataclass(frozen=True)
class _Source:
    """What is to be compiled. Two that are equal can share their machine code, whatever the params' values."""

    role: Role
    fingerprint: str
    params_type: Any
    function: FunctionType = field(compare=False)
    params: Any = field(compare=False)
    call: Call = field(compare=False)

    @property
    def who(self) -> str:
        return f"the {self.role.name} {dotted_name(self.function)}"

    def argument(self, call: Call | None = None) -> Any:
        return self.role.argument(call or self.call, self.params)

    def fault(self, what: str, where: str = "") -> OwnCodeError:
        code = self.function.__code__
        where = where or f'  File "{code.co_filename}", line {code.co_firstlineno}, in {code.co_name}'
        return OwnCodeError(f"{self.who} {what}\n{where}")


class OwnFunction:
    """A user's function, compiled with checks. `role` is the setting that holds it, such as "mutation"."""

    def __init__(self, role: str, function: FunctionType, params: Params, call: Call) -> None:
        values = params_tuple(params)
        self._source = _Source(
            role=ROLES[role],
            fingerprint=fingerprint(function),
            params_type=numba.typeof(values),
            function=function,
            params=values,
            call=ROLES[role].protect(call),
        )
        self._checked, self._entry = _compile(self._source)
        self.address: int = self._entry.address
        reader = _Copier(function, lambda function: function)
        reader.copy(function)
        self.reads_progress = "progress" in reader.names

    def explain(self, raised: bool, rng: Rng) -> OwnCodeError:
        """The fault of the call that has just failed. `rng` is the generator as it was before that call."""
        source = self._source
        if raised:
            return self._repeat_for_traceback(rng)
        limit = source.call.counts[LIMIT]
        for name in source.role.changes:
            values = getattr(source.argument(), name)
            for place in np.flatnonzero((values < 0) | (values >= limit)):
                return source.fault(
                    f"set {name}[{place}] to {values[place]}, but {source.role.allowed} 0 to {limit - 1}"
                )
        return source.fault(f"returned {source.call.numbers[RESULT]}, but a fitness must be finite")

    def _repeat_for_traceback(self, rng: Rng) -> OwnCodeError:
        """The fault with its traceback, which compiled code does not keep: the call is made again in plain Python."""
        source = self._source
        error = self._repeat(self._checked, rng)
        if error is None:
            return source.fault("raised an exception, and did not when called again; use only `rng` for chance")
        with np.errstate(all="ignore", divide="raise" if isinstance(error, ZeroDivisionError) else "ignore"):
            plain = self._repeat(_Copier(source.function, lambda function: function).copy(source.function), rng)
        if isinstance(plain, FloatingPointError | OverflowError):  # numpy's words for these faults
            plain = error.with_traceback(plain.__traceback__)
        if plain is not None and type(plain) is type(error):
            return fault(source.who, plain)
        return source.fault(f"raised {type(error).__name__}: {error}")

    def _repeat(self, function: Callable[[Any], object], rng: Rng) -> Exception | None:
        source = self._source
        memory = np.tile(source.call.memory[MEMORY_SIZE:], 2)
        call = source.call._replace(values=source.call.before.astype(np.int64), memory=memory, rng=rng.copy())
        try:
            function(source.argument(source.role.protect(call)))
        except Exception as error:
            return error
        return None


@lru_cache(maxsize=64)
def _compile(source: _Source) -> tuple[Any, Any]:
    """The checked function, and the entry through which the kernels call it."""
    argument_type = numba.typeof(source.argument())
    try:
        checked = _Copier(source.function, checked_jit).copy(source.function)
        checked.compile((argument_type,))
    except Exception as error:
        raise _compile_fault(source, error) from None
    returned = checked.nopython_signatures[0].return_type
    if source.role.changes and returned != numba.types.none:
        names = " and ".join(f"`{name}`" for name in source.role.changes)
        raise source.fault(f"returns {returned}, but must change {names} in place and return nothing")
    if not source.role.changes and not isinstance(returned, numba.types.Integer | numba.types.Float):
        raise source.fault(f"returns {returned}, but must return a number on every path")
    return checked, numba.cfunc(numba.int64(numba.typeof(source.call)))(_entry(checked, source.role, source.params))


def _entry(function: Any, role: Role, params_like: Any) -> Callable[[Call], int]:
    """What the kernels call: it builds the user's argument, and returns 1 if the user's function raises."""
    argument, returns = role.argument, not role.changes

    def entry(call: Call) -> int:
        for place in range(MEMORY_SIZE):  # so that a call that raises can be repeated
            call.memory[MEMORY_SIZE + place] = call.memory[place]
        try:
            result = function(argument(call, read_like(call.params, params_like)))
        except Exception:
            return 1
        if returns:
            call.numbers[RESULT] = result
        return 0

    return entry


def _compile_fault(source: _Source, error: Exception) -> OwnCodeError:
    """numba's message without its passes, its rejected candidates and the types of all fields."""
    argument = source.argument()
    kind = type(argument).__name__
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    text = re.sub(rf"\b{kind}\(.*?Params\(.*?\)(, \w+)*\(float64, 1d, C\)\)", kind, text)
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
    refused_calls = [f"it has no {line[4:]}" for line in lines if line.startswith(">>> ")]
    cause = [*refused_calls, *lines, type(error).__name__][0]
    if "Generator" in cause:
        cause = re.sub(r"Generator\(array\(.*?\) x 1\)", "rng", cause) + f"; rng has only {_RNG_METHODS}"
    elif "Params(" in cause:
        cause += f"; solver.params has {', '.join(source.params._fields) or 'no names'}"
    elif cause.endswith(f"of type {kind}"):
        cause += f"; its fields are {', '.join(argument._fields)}"
    elif "readonly" in cause:
        cause += f"; it may change {' and '.join([*source.role.changes, 'memory'])} of its argument, or else a .copy()"
    places = re.findall(r'^(File ".*", line \d+):\n(?:.+\n)*?(.+)\n *\^', text, re.MULTILINE)  # innermost first
    where = dict.fromkeys(f"  {place}\n    {line.strip()}" for place, line in reversed(places))
    return source.fault(f"cannot be compiled by numba: {cause}", "\n".join(where))


class _Copier:
    """Copies a function under `wrap`. The user's helpers that it names, also through their modules, are copied too."""

    def __init__(self, own: FunctionType, wrap: Callable[[FunctionType], Any]) -> None:
        self._own, self._wrap = own, wrap
        self._copies: dict[object, Any] = {}
        self.names: set[str] = set()  # the globals and attributes that the copied functions name

    def copy(self, value: Any, attributes: tuple[str, ...] = ()) -> Any:
        """A copy of a user's function or module, or any other value itself. `attributes` may be read from a module."""
        plain = plain_function(value)
        if isinstance(plain, FunctionType) and belongs_with(plain, self._own):
            return self._function(plain)
        if isinstance(plain, ModuleType) and belongs_with(plain, self._own):
            return self._module(plain, attributes)
        return value

    def _function(self, function: FunctionType) -> Any:
        if function not in self._copies:
            originals = function.__closure__ or ()
            namespace, cells = dict(function.__globals__), tuple(CellType() for _ in originals)
            twin = FunctionType(function.__code__, namespace, function.__name__, function.__defaults__, cells)
            twin.__qualname__ = function.__qualname__
            self._copies[function] = self._wrap(twin)
            names = tuple(global_names(function.__code__))
            self.names.update(names)
            self._copy_named(namespace, names)
            for cell, original in zip(cells, originals, strict=True):
                cell.cell_contents = self.copy(original.cell_contents, names)
        return self._copies[function]

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> ModuleType:
        if (module, names) not in self._copies:
            twin = self._copies[module, names] = ModuleType(module.__name__)
            vars(twin).update(vars(module))
            self._copy_named(vars(twin), names)
        copied: ModuleType = self._copies[module, names]
        return copied

    def _copy_named(self, namespace: dict[str, Any], names: tuple[str, ...]) -> None:
        for name in namespace.keys() & set(names):
            namespace[name] = self.copy(namespace[name], names)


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
