"""The values of n, as people type them."""

import re

from kcolor.model.checks import MAX_PLANES_N, InputError, check_int

from .values import whole

_SPAN = re.compile(r"\s*(-?[0-9]{1,18})\s*(?:(?:\.\.|-)\s*([0-9]{1,18})\s*)?")


def read_ns(value: object, most: int = MAX_PLANES_N, key: str = "n") -> list[int]:
    """12, [9, 10], "9..12" or "9,20..22", as a list without repeats, in the order given."""
    if isinstance(value, str):
        value = value.strip().removeprefix("[").removesuffix("]").split(",")
    ns: list[int] = []
    for part in value if isinstance(value, list) and value else [value]:
        first = last = whole(part)
        if isinstance(first, str):
            if not (span := _SPAN.fullmatch(first)):
                raise InputError(f"{key} must be a number from 2 to {most}, a range like 9..16 or a list, got {part!r}")
            first, last = int(span[1]), int(span[2] or span[1])
        for end in first, last:
            check_int(key, end, 2, most)
        if first > last:
            raise InputError(f"{key} must be a rising range within 2..{most}, got {part}")
        ns += range(first, last + 1)
    return list(dict.fromkeys(ns))
