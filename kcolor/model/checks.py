"""Bad input: the one error type, the limits, and checks that name a key and its allowed range."""

import math
from collections.abc import Collection
from numbers import Integral, Real

MAX_SEARCH_N = 64  # for every solver: a vertex set is one machine word
MAX_PLANES_N = 128  # for `planes` and `auto`, whose sets may be two words
MAX_HOST_N = 64  # for a host that is not complete, and for searches and bounds of any index but ψ_c
MAX_FILE_N = 1000
MAX_FILE_BYTES = 64 * 2**20


class InputError(ValueError):
    """A setting or a file is unusable. The message names the key, file or line, and the cause."""


class Note(UserWarning):
    """Something that the user should know, though nothing failed. The command line prints each as one line."""


def check_int(key: str, value: object, low: int, high: int = 2**62) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        allowed = f"from {low} to {'2^62' if high == 2**62 else high}"
        raise InputError(f"{key} must be a whole number {allowed}, got {value!r}")


def check_real(key: str, value: object, low: float, high: float = math.inf, *, above: bool = False) -> None:
    """Require a finite number in [low, high], or in (low, high] if `above`."""
    if isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e300:  # type: ignore[operator]
        number = float(value)
        if (number > low if above else number >= low) and number <= high:
            return
    allowed = f"above {low:g}" if above else f"at least {low:g}"
    if high < math.inf:
        allowed += f" and at most {high:g}"
    raise InputError(f"{key} must be a finite number, {allowed}, got {value!r}")


def check_choice(key: str, value: object, choices: Collection[object]) -> None:
    if not any(type(value) is type(choice) and value == choice for choice in choices):
        raise InputError(f"{key} must be one of {', '.join(map(str, choices))}, got {value!r}")
