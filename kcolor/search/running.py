"""A solver and its search as the loop sees them: with the optional parts filled in, and a user's faults named."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import is_dataclass, replace
from inspect import signature
from math import isnan
from numbers import Integral
from typing import Any

from kcolor.io.faults import fault_counts
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.verify import verify
from kcolor.search.components import TakingTurns, parts_to_search
from kcolor.search.origins import dotted_name, is_shipped
from kcolor.search.own_code import OwnCodeError, blaming
from kcolor.search.protocols import Search, Solver, solver_name
from kcolor.search.rates import with_plain_rates
from kcolor.search.values import RunSpec, Schedule


def check_settings(solver: Solver, n: int, problem: Problem = DEFAULT) -> None:
    """Raise `InputError` unless this is a solver, and one that accepts n and the problem. It imports own code."""
    if not hasattr(solver, "begin"):
        raise InputError(f"solver must be a name or settings such as RankGA(population=8), got {solver!r}")
    if not is_dataclass(solver):
        raise InputError(f"{dotted_name(type(solver))} must be a dataclass: put @dataclass(frozen=True) above it")
    if not problem.is_default and not _keywords(solver.begin, problem):
        cure = "solver=auto does any" if is_shipped(type(solver)) else "its `begin` takes no keyword `problem`"
        raise InputError(f"solver={solver_name(solver)} does only ψ_c of a complete graph, not {problem}; {cure}")
    with _guard(solver):
        try:
            solver = with_plain_rates(solver, n, problem)
            for part in parts_to_search(problem) if hasattr(solver, "check") else ():
                solver.check(n, **_keywords(solver.check, part))
            return
        except InputError as error:  # a refusal is no fault
            refusal = error
    raise refusal


class RunningSearch:
    """A new search of any solver. `raw` is what the solver's `begin` returned."""

    def __init__(self, spec: RunSpec, diagnostics: bool = False) -> None:
        """Begin the search. `spec.start` is a colouring for this very n and index."""
        solver = spec.solver
        self._solver, self._n, self._problem = solver, int(spec.n), spec.problem
        with _guard(solver):
            spec = replace(spec, solver=with_plain_rates(solver, self._n, spec.problem))
            searches = [_begin(spec, part) for part in parts_to_search(spec.problem)]
            self.kind = type(searches[0])
            if missing := [name for name in ("steps", "advance", "best") if not hasattr(searches[0], name)]:
                raise self._fault(f"began a {self.kind.__name__}, which lacks {' and '.join(missing)}")
            self.raw: Any = searches[0] if len(searches) == 1 else TakingTurns(searches)
            self.stride = self._whole("stride", getattr(self.raw, "stride", 1), 1)
            self.reads_progress = getattr(searches[0], "reads_progress", False) is True
            if diagnostics and hasattr(self.raw, "enable_diagnostics"):
                self.raw.enable_diagnostics()

    @property
    def steps(self) -> int:
        with _guard(self._solver):
            return self._whole("steps", self.raw.steps, 0)

    @property
    def evaluations(self) -> int | None:
        """The search's count of evaluations. None if it has none, or something else under this name."""
        with _guard(self._solver):
            count = getattr(self.raw, "evaluations", None)
        return int(count) if isinstance(count, Integral) else None

    def set_schedule(self, schedule: Schedule) -> None:
        """Tell a search that runs own operators how far the run is."""
        if hasattr(self.raw, "set_schedule"):
            self.raw.set_schedule(schedule)

    def advance(self, until: int) -> None:
        """Advance the search. A user's search that makes no move is a fault, since its run would never end."""
        before = self.steps
        with _guard(self._solver):
            self.raw.advance(until)
        if self.steps <= before and not is_shipped(self.kind):
            raise self._fault(
                f"made no progress: advance({until}) took its steps from {before} to {self.steps}. "
                "Count each move in `steps`, and set `stride` if a move takes more than one"
            )

    def better_than(self, k: int) -> Coloring | None:
        """The search's best colouring, verified, if it claims more than k colours."""
        with _guard(self._solver):
            claimed = self._whole("best_k", self.raw.best_k, 0) if hasattr(self.raw, "best_k") else None
            if claimed is not None and claimed <= k:
                return None
            best = self.raw.best()
        if best is None and claimed is None:
            return None
        if not isinstance(best, Coloring):
            raise self._fault(f"returned a {type(best).__name__} from best(), which must return a kcolor.Coloring")
        claimed = claimed or best.k
        if claimed <= k:
            return None
        if best.problem not in self._problem.parts():
            raise self._fault("returned a colouring for another problem; give it the `problem` that `begin` received")
        verdict = verify(best)
        if not verdict or (verdict.n, verdict.k) != (self._n, claimed):
            raise self._fault(
                f"claimed k={claimed} at n={self._n}, but the verifier finds k={verdict.k} at n={verdict.n}, "
                f"{len(verdict.split_classes)} split classes and {len(verdict.unmet_pairs)} unmet pairs"
                + (f"; {fault_counts(verdict)}" if verdict.improper_classes or verdict.cyclic_classes else "")
            )
        return best

    def metrics(self, k: int) -> dict[str, float]:
        """The curves' current values, in a run that has verified k colours."""
        with _guard(self._solver):
            own = self.raw.metrics() if hasattr(self.raw, "metrics") else {}
            values = {"fitness_best": float(k)} | {str(name): float(value) for name, value in own.items()}
        if isnan(values["fitness_best"]):
            raise self._fault("reported a fitness_best of nan")
        return values

    def _whole(self, name: str, value: object, least: int) -> int:
        if not isinstance(value, Integral) or int(value) < least:
            raise self._fault(f"has a search whose {name} is {value!r}, but must be a whole number from {least}")
        return int(value)

    def _fault(self, what: str) -> Exception:
        kind = type(self._solver)
        return (RuntimeError if is_shipped(kind) else OwnCodeError)(f"{dotted_name(kind)} {what}")


def _begin(spec: RunSpec, part: Problem) -> Search:
    start = spec.start if spec.start and spec.start.problem == part else None
    return spec.solver.begin(int(spec.n), int(spec.seed), start, **_keywords(spec.solver.begin, part))


def _keywords(method: Callable[..., object], problem: Problem) -> dict[str, Problem]:
    """The keyword `problem`, unless it has its default or the method does not take it."""
    return {"problem": problem} if not problem.is_default and "problem" in signature(method).parameters else {}


def _guard(solver: Solver) -> AbstractContextManager[None]:
    return nullcontext() if is_shipped(type(solver)) else blaming(dotted_name(type(solver)))
