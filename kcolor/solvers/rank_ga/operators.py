"""Moved to kcolor.solvers.genetic.selection."""

from kcolor.solvers.genetic.selection import choose_ranks

__all__ = ["choose_ranks"]
