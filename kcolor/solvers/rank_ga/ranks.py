"""Moved to kcolor.solvers.genetic.ranks."""

from kcolor.solvers.genetic.ranks import clone_numbers, first_extra_clone, ranks

__all__ = ["clone_numbers", "first_extra_clone", "ranks"]
