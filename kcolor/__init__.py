"""Certified bounds on ψ_c(n), the connected-pseudoachromatic index of K_n.

The names in `__all__` are the public API. Every submodule is private.
"""

from kcolor.checks import InputError
from kcolor.coloring import Coloring
from kcolor.draw import draw
from kcolor.formats import load, save
from kcolor.ga.solver import RankGA, Weights
from kcolor.search import Budget, Progress, Result, solve
from kcolor.verify import Verdict, verify

__all__ = [
    "Budget",
    "Coloring",
    "InputError",
    "Progress",
    "RankGA",
    "Result",
    "Verdict",
    "Weights",
    "draw",
    "load",
    "save",
    "solve",
    "verify",
]
