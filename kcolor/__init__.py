"""Certified bounds on ψ_c(n), the connected-pseudoachromatic index of K_n, and on its sister indices.

It gathers the public API, `__all__`, from its submodules, which are private and import no Hydra, Optuna or MLflow.
"""

from kcolor.api.known import KnownBounds, best_known, known_bounds
from kcolor.api.solver_checks import check_solver
from kcolor.api.solvers import solve
from kcolor.api.upper import Bound
from kcolor.io import load, save
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.model.verify import Verdict, verify
from kcolor.render import draw
from kcolor.search.own_code import OwnCodeError
from kcolor.search.protocols import Search, Solver
from kcolor.search.values import Budget, Progress, Result
from kcolor.solvers.auto import Auto
from kcolor.solvers.cycles import Cycles
from kcolor.solvers.genetic import EA, GA, RandomSearch, RankGA
from kcolor.solvers.genetic.plain_fitness import Fitness, fitness
from kcolor.solvers.genetic.settings import Weights
from kcolor.solvers.orbits import Orbits
from kcolor.solvers.sets import Anneal, Memetic, Planes

__version__ = "2.0.0"

__all__ = [
    "EA",
    "GA",
    "Anneal",
    "Auto",
    "Bound",
    "Budget",
    "Coloring",
    "Cycles",
    "Fitness",
    "InputError",
    "KnownBounds",
    "Memetic",
    "Orbits",
    "OwnCodeError",
    "Planes",
    "Problem",
    "Progress",
    "RandomSearch",
    "RankGA",
    "Result",
    "Search",
    "Solver",
    "Verdict",
    "Weights",
    "best_known",
    "check_solver",
    "draw",
    "fitness",
    "known_bounds",
    "load",
    "save",
    "solve",
    "verify",
]
