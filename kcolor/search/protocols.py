"""The two interfaces that a solver implements, its settings and one search under them, and a solver's description."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from numbers import Integral, Real
from typing import Any, Protocol

from kcolor.model.coloring import Coloring
from kcolor.search.origins import dotted_name, is_dotted_name, is_shipped

# A key of a settings field's metadata.
OWN_FUNCTION = "own_function"  # the field may hold a user's function, or its dotted name


class Search(Protocol):
    """One run of a solver. Its course depends on the seed alone, never on how it is cut into calls of `advance`.

    It may also have any of these:

    stride: the steps of one indivisible move; 1 without it.
    best_k: the colours of `best()`, or 0 for none. With it, `best()` is called only when that number has risen.
    evaluations: the candidates that it has really evaluated so far.
    metrics(): the current values of its own curves, by name. `fitness_best` is k unless it is among them.
    state: all that changes during the run, `steps` included, as a tuple of numpy arrays (or of such tuples) that keep
        their shapes. A checkpoint fills them in place to resume. Otherwise a run goes on from its best colouring.
    enable_diagnostics(): makes `metrics()` add values whose names begin with "diagnostics.".
    """

    @property
    def steps(self) -> int:
        """The steps taken so far."""

    def advance(self, until: int) -> None:
        """Make whole moves while `steps` stays at most `until`, and return early on reaching more colours."""

    def best(self) -> Coloring | None:
        """The valid colouring with the most colours so far, or None before the first."""


class Solver(Protocol):
    """A frozen dataclass of settings. Its defaults are the baseline that tuning must beat.

    It may also have either of these:

    name: a class variable that names it in results; the name of its class without it.
    check(n): raises `InputError` unless n is in the solver's range and these settings suit it.

    A solver does other indices and hosts if its `begin` takes the keyword `problem`, which its `check` may take too.
    The keyword is left out for ψ_c of K_n. For ψ_c the host is always connected, apart from isolated vertices.
    """

    def begin(self, n: int, seed: int, start: Coloring | None) -> Search:
        """A new search at step 0. `start` is a valid colouring of K_n to begin from, which the search may ignore."""


def solver_name(solver: Solver) -> str:
    """The solver's `name`, or that of its class. A user's subclass does not inherit the name of a shipped solver."""
    kind = type(solver)
    owner = next((each for each in kind.__mro__ if "name" in vars(each)), None)
    return str(vars(owner)["name"]) if owner and is_shipped(owner) == is_shipped(kind) else kind.__name__


def settings_of(solver: Solver) -> dict[str, Any]:
    """The settings as they are stored: plain JSON values, with functions by dotted name."""
    settings: dict[str, Any] = _plain(solver)
    return settings


def own_code_of(solver: Solver) -> list[object]:
    """The user's code that a solver runs: its class unless that is shipped, and each function or dotted name."""
    # A subclass that gives such a field another default does not repeat its metadata.
    declared = (field for kind in type(solver).__mro__ if is_dataclass(kind) for field in fields(kind))
    names = sorted({field.name for field in declared if field.metadata.get(OWN_FUNCTION)})
    values = [getattr(solver, name) for name in names]
    functions: list[object] = [value for value in values if callable(value) or is_dotted_name(value)]
    return functions if is_shipped(type(solver)) else [type(solver), *functions]


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if is_dataclass(value) and not isinstance(value, type):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if callable(value):
        return dotted_name(value)
    return _plain(value.tolist()) if hasattr(value, "tolist") else str(value)
