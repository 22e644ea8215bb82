"""Rates written as "x/G": so many changed genes, whatever the graph."""

import re
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from kcolor.model.checks import InputError, check_real
from kcolor.model.problem import Problem
from kcolor.search.components import parts_to_search

Rate = float | str  # a chance, or "x/G"

_PER_GENE = re.compile(r"\s*(\d+\.?\d*(?:e-?\d+)?)\s*/\s*G\s*")


def genes_changed(value: object) -> float | None:
    """The x of a text "x/G"; None for any other value."""
    match = _PER_GENE.fullmatch(value) if isinstance(value, str) else None
    return float(match[1]) if match else None


def at_genes(value: Any, genes: int) -> Any:
    """The number for a text "x/G", which is x / genes and at most 1. Any other value stays as it is."""
    changed = genes_changed(value)
    return value if changed is None else min(1.0, changed / genes)


def gene_count(n: int, problem: Problem) -> int:
    """G, the number of edges. Where components take turns it is the smallest's, so that a rate above 1/G suits all."""
    return min(part.edge_count(n) for part in parts_to_search(problem))


def check_rate(key: str, value: object, *, above_zero: bool = False) -> None:
    """Require a number from 0 to 1, or "x/G"."""
    try:
        check_real(key, at_genes(value, 1), 0, 1, above=above_zero)
    except InputError:
        least = "above 0" if above_zero else "at least 0"
        raise InputError(
            f"{key} must be a finite number, {least} and at most 1, or x/G, such as 1.5/G; got {value!r}"
        ) from None


def with_plain_rates(solver: Any, n: int, problem: Problem) -> Any:
    """The solver with a number in place of each "x/G" in its fields, and in those that map names to values."""
    changes = {}
    for name in (field.name for field in fields(solver) if field.init):
        value = getattr(solver, name)
        if genes_changed(value) is not None:
            changes[name] = at_genes(value, gene_count(n, problem))
        elif isinstance(value, Mapping) and any(genes_changed(each) is not None for each in value.values()):
            changes[name] = {key: at_genes(each, gene_count(n, problem)) for key, each in value.items()}
    return replace(solver, **changes) if changes else solver
