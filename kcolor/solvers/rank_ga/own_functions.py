"""Compiles a user's mutation or fitness for the kernels to call, and explains its faults."""

import re
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np

from kcolor.kernel.rng import Rng
from kcolor.kernel.vectors import read_like
from kcolor.search.fingerprint import fingerprint
from kcolor.search.origins import belongs_with, dotted_name, global_names, plain_function
from kcolor.search.own_code import OwnCodeError, fault
from kcolor.solvers.rank_ga.own_arguments import fitness_argument, mutation_argument, params_tuple
from kcolor.solvers.rank_ga.own_calls import PALETTE_GIVEN, RESULT
from kcolor.solvers.rank_ga.own_settings import Params
from kcolor.solvers.rank_ga.state import Call

_ARGUMENTS: dict[str, Any] = {"mutation": mutation_argument, "fitness": fitness_argument}
_compiled: dict[tuple[Any, ...], tuple[Any, Any]] = {}  # the trials of a study differ only in their params' values


class OwnFunction:
    """A user's function, compiled with bounds checks. `role` is "mutation" or "fitness"."""

    def __init__(self, role: str, function: FunctionType, params: Params, call: Call) -> None:
        self._role, self._function, self._params, self._call = role, function, params_tuple(params), call
        self._who = f"the {role} {dotted_name(function)}"
        key = role, fingerprint(function), numba.typeof(self._params)
        if key not in _compiled:
            _compiled[key] = self._compile()
        self._checked, entry = _compiled[key]
        self.address: int = entry.address

    def explain(self, raised: bool, rng: Rng) -> OwnCodeError:
        """The fault of the call that has just failed. `rng` is the generator as it was before that call."""
        call = self._call
        if raised:
            return self._repeat_for_traceback(rng)
        if self._role == "fitness":
            return self._fault(f"returned {call.numbers[RESULT]}, but a fitness must be finite")
        palette = call.counts[PALETTE_GIVEN]
        edge = np.flatnonzero((call.colors < 0) | (call.colors >= palette))[0]
        return self._fault(f"set colors[{edge}] to {call.colors[edge]}, but the palette is 0 to {palette - 1}")

    def _compile(self) -> tuple[Any, Any]:
        argument = numba.typeof(_ARGUMENTS[self._role](self._call, self._params))
        try:
            checked = _rebuilt(self._function, numba.njit(boundscheck=True, nogil=True))
            checked.compile((argument,))
        except Exception as error:
            raise self._compile_fault(error) from None
        returned = checked.nopython_signatures[0].return_type
        if self._role == "mutation" and returned != numba.types.none:
            raise self._fault(f"returns {returned}, but must change `colors` in place and return nothing")
        if self._role == "fitness" and not isinstance(returned, numba.types.Integer | numba.types.Float):
            raise self._fault(f"returns {returned}, but must return a number on every path")
        entry = _entry(checked, _ARGUMENTS[self._role], self._params)
        return checked, numba.cfunc(numba.int64(numba.typeof(self._call)))(entry)

    def _repeat_for_traceback(self, rng: Rng) -> OwnCodeError:
        """Compiled code keeps no traceback, so the call is made again in plain Python."""
        error = self._repeat(self._checked, rng)
        if error is None:
            return self._fault("raised an exception, and did not when called again; use only `rng` for chance")
        with np.errstate(divide="raise" if isinstance(error, ZeroDivisionError) else "ignore", over="ignore"):
            plain = self._repeat(_rebuilt(self._function, lambda function: function), rng)
        if isinstance(plain, FloatingPointError):  # numpy's word for it
            plain = error.with_traceback(plain.__traceback__)
        if type(plain) is type(error):
            return fault(self._who, plain)
        return self._fault(f"raised {type(error).__name__}: {error}")

    def _repeat(self, function: Callable[[Any], object], rng: Rng) -> Exception | None:
        call = self._call._replace(colors=self._call.before.astype(np.int64), rng=rng.copy())
        try:
            function(_ARGUMENTS[self._role](call, self._params))
        except Exception as error:
            return error
        return None

    def _compile_fault(self, error: Exception) -> OwnCodeError:
        """numba's message without its passes, its rejected candidates and the types of all fields."""
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        text = re.sub(r"\b(Mutation|Fitness)\(.*?Params\(.*?\)\)", r"\1", text)
        lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
        refused_calls = [f"it has no {line[4:]}" for line in lines if line.startswith(">>> ")]
        cause = [*refused_calls, *lines, type(error).__name__][0]
        if "Params(" in cause:
            cause += f"; solver.params has {', '.join(self._params._fields) or 'no names'}"
        elif cause.endswith(f"of type {self._role.title()}"):
            cause += f"; its fields are {', '.join(_ARGUMENTS[self._role](self._call, None)._fields)}"
        places = re.findall(r'^(File ".*", line \d+):\n(?:.+\n)*?(.+)\n *\^', text, re.MULTILINE)  # innermost first
        where = dict.fromkeys(f"  {place}\n    {source.strip()}" for place, source in reversed(places))
        return self._fault(f"cannot be compiled by numba: {cause}", "\n".join(where))

    def _fault(self, what: str, where: str = "") -> OwnCodeError:
        code = self._function.__code__
        where = where or f'  File "{code.co_filename}", line {code.co_firstlineno}, in {code.co_name}'
        return OwnCodeError(f"{self._who} {what}\n{where}")


def _entry(function: Any, argument: Any, params_like: Any) -> Callable[[Call], int]:
    """What the kernels call: it builds the user's argument, and returns 1 if the user's function raises."""

    returns = argument is fitness_argument

    def entry(call: Call) -> int:
        try:
            result = function(argument(call, read_like(call.params, params_like)))
        except Exception:
            return 1
        if returns:
            call.numbers[RESULT] = result
        return 0

    return entry


def _rebuilt(own: FunctionType, wrap: Callable[[FunctionType], Any]) -> Any:
    """A copy of a function under `wrap`, in which the user's helpers that it names are such copies too."""
    copies: dict[FunctionType, Any] = {}

    def copy(value: Any) -> Any:
        function = plain_function(value)
        if not isinstance(function, FunctionType) or not belongs_with(function, own):
            return value
        if function not in copies:
            names, cells = dict(function.__globals__), tuple(CellType() for _ in function.__closure__ or ())
            twin = FunctionType(function.__code__, names, function.__name__, function.__defaults__, cells)
            twin.__qualname__ = function.__qualname__
            copies[function] = wrap(twin)
            names.update({name: copy(names[name]) for name in global_names(function.__code__) if name in names})
            for cell, original in zip(cells, function.__closure__ or (), strict=True):
                cell.cell_contents = copy(original.cell_contents)
        return copies[function]

    return copy(own)
