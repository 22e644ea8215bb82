"""The settings that give a genetic solver a user's code: the functions, and their numbers."""

from collections.abc import Mapping
from inspect import signature
from keyword import iskeyword
from numbers import Integral, Real
from types import FunctionType
from typing import Any, NoReturn

from kcolor.model.checks import InputError
from kcolor.search.origins import dotted_name, is_dotted_name, plain_function
from kcolor.search.own_code import import_own


class Params(dict[str, float]):
    """Numbers by name that cannot be changed, so that settings which hold them can be hashed."""

    @classmethod
    def checked(cls, params: object) -> "Params":
        """Whole numbers stay whole, since a function may count with them."""
        if not isinstance(params, Mapping):
            raise InputError(f"solver.params must map names to numbers, such as {{'rate': 0.2}}, got {params!r}")
        numbers = {}
        for name, value in params.items():
            if not (isinstance(name, str) and name.isidentifier()) or iskeyword(name) or name.startswith("_"):
                raise InputError(f"the names in solver.params must be Python names that begin with a letter: {name!r}")
            limit = 2**63 if isinstance(value, Integral) else float("inf")
            if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) < limit:  # type: ignore[operator]
                raise InputError(f"solver.params.{name} must be a finite number that fits 64 bits, got {value!r}")
            numbers[name] = int(value) if isinstance(value, Integral) else float(value)
        return cls(sorted(numbers.items()))

    def __getattr__(self, name: str) -> float:
        if name not in self:
            raise AttributeError(f"solver.params has no {name}")
        return self[name]

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Params, (dict(self),)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("params cannot be changed; make new settings with dataclasses.replace")

    __setitem__ = __delitem__ = __setattr__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


def check_function(key: str, function: object, choices: tuple[str, ...]) -> None:
    """Check the form of a setting. This imports nothing."""
    is_choice = isinstance(function, str) and function in choices
    if function is None or is_choice or callable(function) or is_dotted_name(function):
        return
    shipped = f", or one of {', '.join(choices)}" if choices else ""
    raise InputError(f"{key} must be a function or its dotted name, such as own.f{shipped}; got {function!r}")


def find_function(key: str, function: object) -> FunctionType:
    """The Python function that a setting holds or names. This imports it."""
    found = plain_function(import_own(function) if isinstance(function, str) else function)
    if not isinstance(found, FunctionType):
        raise InputError(f"{key} must be a Python function, but {dotted_name(function)} is a {type(found).__name__}")
    try:
        signature(found).bind(None)
    except TypeError:
        raise InputError(f"{key} must take one argument, but it is {dotted_name(function)}{signature(found)}") from None
    return found
