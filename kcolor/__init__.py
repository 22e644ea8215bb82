"""Certified bounds on ψ_c(n), the connected-pseudoachromatic index of K_n.

The names in `__all__` are the public API. Every submodule is private.
"""

from kcolor.bounds.table import KnownBounds, known_bounds
from kcolor.bounds.upper import Bound
from kcolor.checks import InputError
from kcolor.coloring import Coloring
from kcolor.draw import draw
from kcolor.formats import load, save
from kcolor.ga.solver import RankGA, Weights
from kcolor.records import best_known
from kcolor.search import Budget, Progress, Result, solve
from kcolor.sets.anneal import Anneal
from kcolor.sets.auto import Auto
from kcolor.sets.memetic import Memetic
from kcolor.sets.planes import Planes
from kcolor.verify import Verdict, verify

__all__ = [
    "Anneal",
    "Auto",
    "Bound",
    "Budget",
    "Coloring",
    "InputError",
    "KnownBounds",
    "Memetic",
    "Planes",
    "Progress",
    "RankGA",
    "Result",
    "Verdict",
    "Weights",
    "best_known",
    "draw",
    "known_bounds",
    "load",
    "save",
    "solve",
    "verify",
]
