"""A problem as it is written: in config keys, in the names of runs and studies, and in sentences."""

import re

from kcolor.io.hosts import host_key
from kcolor.model.problem import Problem


def problem_keys(problem: Problem) -> dict[str, str]:
    """The keys that differ from their defaults, with values that mean the same on any machine."""
    return problem.differences() | ({"host": host_key(problem.host)} if problem.host else {})


def problem_columns(problem: Problem) -> dict[str, str]:
    """For a table of data, where a complete graph has no host."""
    return {"index": problem.index, "host": host_key(problem.host) if problem.host else ""}


def problem_words(problem: Problem) -> str:
    """`achromatic index of K_n`, or `connected index of petersen`."""
    graph = problem.graph_name(problem.host.n) if problem.host else "K_n"
    return f"{problem.rules.title} of {graph}"


def heading(n: int, problem: Problem) -> str:
    """`n=9`, or `n=10 index=achromatic host=K5,5`: how the name of a run begins."""
    return f"n={n} {problem}".strip()


def name_part(problem: Problem) -> str:
    """For the name of a study: `-achromatic-K5_5`, and nothing for ψ_c of K_n."""
    return "".join("-" + re.sub("[^A-Za-z0-9]", "_", word[:20]) for word in problem.differences().values())
