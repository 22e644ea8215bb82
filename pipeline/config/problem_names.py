"""A problem as it is written: in config keys, in the names of runs and studies, and in the store."""

from collections.abc import Mapping
from typing import Any

from kcolor.formats.hosts import host_key
from kcolor.model.checks import InputError
from kcolor.model.problem import CONNECTED, Problem

_NEWEST_FORMAT = 2


def problem_keys(problem: Problem) -> dict[str, str]:
    """The keys that differ from their defaults, with values that mean the same on any machine."""
    index = {} if problem.index == CONNECTED else {"index": problem.index}
    return index | ({"host": host_key(problem.host)} if problem.host else {})


def heading(n: int, problem: Problem) -> str:
    """`n=9`, or `n=10 index=achromatic host=K5,5`: how the name of a run begins."""
    return f"n={n} {problem}".strip()


def name_part(problem: Problem) -> str:
    """For the name of a study: `-achromatic-K5_5`, and nothing for ψ_c of K_n."""
    words = [pair.partition("=")[2] for pair in str(problem).split(maxsplit=not problem.is_connected)]
    return "".join("-" + "".join(c if c.isascii() and c.isalnum() else "_" for c in word[:20]) for word in words)


def stored_problem(problem: Problem) -> dict[str, Any]:
    """For a stored study. Only another problem needs format 2, which an earlier release refuses."""
    return {"format": 1} if problem.is_default else {"format": _NEWEST_FORMAT, "problem": problem.to_plain()}


def problem_of_stored(stored: Mapping[str, Any], kind: str) -> Problem:
    if stored["format"] > _NEWEST_FORMAT:
        raise InputError(f"the {kind} {stored['name']!r} was made by a newer kcolor; upgrade kcolor to open it")
    return Problem.from_plain(stored.get("problem"))
