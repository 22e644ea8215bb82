"""The two interfaces that a solver implements, its settings and one search under them, and a solver's description."""

from collections.abc import Mapping
from dataclasses import Field, fields, is_dataclass
from numbers import Integral, Real
from typing import Any, Protocol

from kcolor.model.coloring import Coloring
from kcolor.search.origins import dotted_name, is_dotted_name, is_shipped

# Keys of a settings field's metadata.
LEFT_OUT_AT = "left_out_at"  # `settings_of` leaves the field out while it has this value, or None in its place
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
    """The settings as they are stored: plain JSON values, with functions by dotted name.

    A setting that a solver gained later is left out at its default, so that older stored settings compare equal.
    """
    settings: dict[str, Any] = _plain(solver)
    return settings


def all_settings_of(solver: Any) -> dict[str, Any]:
    """The stored settings, and those left out of them that have a value, such as `selection: rank`."""
    left_out = {field.name: field.metadata.get(LEFT_OUT_AT) for field in fields(solver)}
    settings = settings_of(solver)
    return settings | {name: value for name, value in left_out.items() if name not in settings and value is not None}


def as_hashed(kind: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """A config's keys for a solver of this class, such that spelling out a setting's later default changes nothing.

    Such a key is dropped. One whose default is None, such as `mutation`, was always in configs, and becomes null.
    """
    hashed = dict(values)
    for field in fields(kind):
        if field.name in values and _is_left_out(field, values[field.name]):
            if field.default is None:
                hashed[field.name] = None
            else:
                del hashed[field.name]
    return hashed


def own_code_of(solver: Solver) -> list[object]:
    """The user's code that a solver runs: its class unless that is shipped, and each function or dotted name."""
    # A subclass that gives such a field another default does not repeat its metadata.
    declared = (field for kind in type(solver).__mro__ if is_dataclass(kind) for field in fields(kind))
    names = sorted({field.name for field in declared if field.metadata.get(OWN_FUNCTION)})
    values = [getattr(solver, name) for name in names]
    functions: list[object] = [value for value in values if callable(value) or is_dotted_name(value)]
    return functions if is_shipped(type(solver)) else [type(solver), *functions]


def _is_left_out(field: Field[Any], value: object) -> bool:
    return LEFT_OUT_AT in field.metadata and value in (None, field.metadata[LEFT_OUT_AT])


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if is_dataclass(value) and not isinstance(value, type):
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {key.name: _plain(each) for key, each in pairs if not _is_left_out(key, each)}
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if callable(value):
        return dotted_name(value)
    return _plain(value.tolist()) if hasattr(value, "tolist") else str(value)
