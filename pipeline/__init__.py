"""Tracked experiments from Python: the commands `solve`, `sweep` and `compare`, and a store as DataFrames.

Each takes what follows the command's name on the command line, one string for each word:

    from kcolor import pipeline
    pipeline.sweep("n=9..12", "study.trials=10")
    pipeline.open_store("mlruns").trials()

The names in `__all__` are the public API. Every submodule is private. They are imported only when they are needed, so
that the commands which need neither Hydra nor Optuna start quickly.
"""

import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from kcolor.model.checks import MAX_PLANES_N, InputError, Note, check_int
from kcolor.model.indices import CONNECTED
from kcolor.search.protocols import Solver
from kcolor.search.values import Result

if TYPE_CHECKING:
    from pandas import DataFrame

    from .report.frames import ComparisonFrames, StoreFrames

__all__ = ["compare", "open_store", "settings", "solve", "sweep"]

warnings.filterwarnings("ignore", "IProgress not found")  # in Jupyter, of a bar of Optuna's that we never show

Word = str | PathLike[str]


def solve(*overrides: Word | Sequence[Word]) -> Result:
    """One tracked search, as `kcolor solve` runs it."""
    from .config.jobs import read_solve
    from .run.solve import solve

    result: Result = _run("solve", overrides, read_solve, solve)
    return result


def sweep(*overrides: Word | Sequence[Word]) -> "DataFrame":
    """Run or resume studies, as `kcolor sweep` does. Returns their rows of `open_store(...).studies()`."""
    from .archive.contents import Contents
    from .config.sweep_job import read_sweep
    from .report.experiments import run_sweep
    from .report.frames import studies_frame

    return studies_frame(Contents(_run("sweep", overrides, read_sweep, run_sweep), []))


def compare(*overrides: Word | Sequence[Word]) -> "ComparisonFrames":
    """Run or resume a comparison, as `kcolor compare` does.

    The result has `runs`, `summary`, `tests` and `figure()`.
    """
    from .config.compare_job import read_compare
    from .report.experiments import run_compare
    from .report.frames import ComparisonFrames

    compared = _run("compare", overrides, read_compare, run_compare)
    compared.check_no_arm_failed()
    if compared.store_holds_more:
        name = compared.stored.name
        warnings.warn(f"the store holds more runs of {name} than these, and its files show all", Note, stacklevel=2)
    return ComparisonFrames(compared.asked)


def open_store(folder: Word = "mlruns", *overrides: str) -> "StoreFrames":
    """A store, whose `studies()`, `trials()`, `runs()` and `curves()` are DataFrames.

    The overrides may name databases outside it, as `study.storage=…` and `tracking.uri=…`.
    """
    from .config.compose import compose
    from .config.jobs import read_store
    from .report.frames import StoreFrames

    return StoreFrames(compose("studies", _words([f"tracking.dir={_words([folder])[0]}", *overrides]), read_store))


def settings(
    source: Word, n: int | None = None, *, index: str | None = None, host: Any = None, store: Word = "mlruns"
) -> Solver:
    """The settings at n, for `kcolor.solve`, of a solver such as "rank_ga_tuned", a tuned.yaml, or a study in `store`.

    A file's own n, index and host serve where none are given.
    """
    from pathlib import Path

    from omegaconf import OmegaConf

    from kcolor.io.hosts import problem_at

    from .config.arms import SolverArm, is_solver_or_file, solver_config
    from .config.solvers import library_solver
    from .config.values import whole

    (name,) = _words([source])
    config = solver_config("solve", name, []) if is_solver_or_file(name, []) else OmegaConf.create({})
    index = index or config.get("index", CONNECTED)
    if n is None and host is None:
        n, host = whole(OmegaConf.select(config, "n")), config.get("host")
    if host is None:
        check_int("n", n, 2, MAX_PLANES_N)
    n, problem = problem_at(n, index, host)
    if config:
        return library_solver(SolverArm(name, config).settings_at(n, problem), n, problem)

    from .store.experiments import ExperimentDatabase
    from .store.folder import Store
    from .study.comparison.arms import study_arm

    with closing(ExperimentDatabase(Store(Path(store)), None)) as database:
        return library_solver(study_arm(name, n, database).settings, n, problem)


def _run(
    command: str, overrides: Sequence[Any], read: Callable[[Any], Any], use_case: Callable[[Any, Any], Any]
) -> Any:
    from .config.compose import compose
    from .config.jobs import ExperimentJob
    from .config.passwords import command_line
    from .run.session import Session

    words = _words(overrides)
    job = compose(command, words, read)
    if isinstance(job, ExperimentJob):
        job = replace(job, command=command_line(command, words))
    with closing(Session()) as session, session.tracking(job.tracking):
        return use_case(job, session)


def _words(overrides: Sequence[Any]) -> list[str]:
    words = [word for each in overrides for word in (each if isinstance(each, list | tuple) else [each])]
    for word in words:
        if not isinstance(word, str | PathLike):
            raise InputError(f'each override must be a string such as "n=12", got {word!r}')
    return list(map(fspath, words))
