"""Finds the stored experiment that a command carries on, by its name or else by its settings.

A key that the command leaves out matches whatever is stored, if the experiment is named, if the key says how it tunes,
or if the command that began it left the key out too. So a changed default loses nobody's study, while a plain
`kcolor sweep` does not carry on one that was begun with another budget.
"""

import json
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Generic, TypeVar

from kcolor import __version__
from kcolor.model.checks import InputError, Note

from ..config.experiment import METHOD_KEYS, Experiment, Study, changes, code_changes, differing_keys
from ..config.solvers import read_solver, revision_of, values_of
from ..config.space import read_space
from ..config.values import changed
from ..store.experiments import ExperimentDatabase

Kind = TypeVar("Kind", bound=Experiment)

_MAY_BE_LEFT_OUT = "solver.", "space.", "budget.", "study.", "seed"
_NEVER_LEFT_OUT = "solver.name", "solver._target_", "study.pool"
_LIMITS = "budget.seconds", "budget.steps"


@dataclass(frozen=True)
class Request(Generic[Kind]):
    """What a command asks for: an experiment at each of its n, and a way to say what it would ask at any other.

    target_can_move: its target is a word such as `record`, so the k that an experiment began with holds.
    """

    experiments: Sequence[Kind]
    at: Callable[[int], Kind]
    target_can_move: bool = False

    def find(self, database: ExperimentDatabase) -> dict[int, Kind] | None:
        """Each n of the stored experiment that agrees with it in most keys, and conflicts in none."""
        agreeing = [held for held in self._candidates(database) if not any(map(self._conflicts, self._compared(held)))]
        return min(agreeing, key=lambda held: len(self.kept_values(self._compared(held)[0])), default=None)

    def resumed(self, database: ExperimentDatabase) -> list[Kind]:
        """The experiment at each n, as the store has begun it or else as it is to begin. A conflict is refused."""
        name = self.experiments[0].name
        held: dict[int, Any] | None = self.find(database)
        if held is None:
            held = {n: snapshot.experiment for n, snapshot in database.snapshots(name).items()}
        return [
            self._carried_on(held[each.n]) if each.n in held else self._joining(each, held) for each in self.experiments
        ]

    def kept_values(self, was: Kind) -> list[str]:
        """As KEY=VALUE, what a stored experiment keeps though the command's defaults say otherwise."""
        values = was.config_values()
        return [f"{key}={json.dumps(values.get(key))}" for key in self._differences(was) if self.is_open(key, was)]

    def is_open(self, key: str, was: Experiment) -> bool:
        """Whether the command leaves this key to the stored experiment."""
        now = self.experiments[0]
        if key == "budget.target" and self.target_can_move:
            return was.budget.target is not None
        if not key.startswith(_MAY_BE_LEFT_OUT) or key in _NEVER_LEFT_OUT or _is_chosen(key, now):
            return False
        return now.given_name is not None or key.removeprefix("study.") in METHOD_KEYS or not _is_chosen(key, was)

    def _asked_at(self, n: int) -> Kind:
        with warnings.catch_warnings(action="ignore", category=Note):  # the command may not run this n
            return self.at(n)

    def _candidates(self, database: ExperimentDatabase) -> Iterator[dict[int, Any]]:
        """The stored experiments of its kind and problem that have its name, or like it have none."""
        now = self.experiments[0]
        for name, listings in groupby(database.listings(), lambda listing: listing.name):
            with suppress(ValueError, KeyError, TypeError):  # this release cannot read it
                held = {listing.n: listing.experiment for listing in listings if not listing.half_done}
                is_alike = all(type(each) is type(now) and each.problem == now.problem for each in held.values())
                if held and is_alike and now.given_name in (name, *(each.given_name for each in held.values())):
                    yield held

    def _compared(self, held: dict[int, Kind]) -> list[Kind]:
        """Those of its own n that the store has, or else the nearest."""
        shared = [held[each.n] for each in self.experiments if each.n in held]
        return shared or [_nearest(held, self.experiments[0].n)]

    def _differences(self, was: Kind) -> list[str]:
        return differing_keys(was, self._asked_at(was.n))

    def _conflicts(self, was: Kind, keys: tuple[str, ...] = ("",)) -> list[str]:
        """A phrase for each thing in which it differs from a stored experiment, among keys that begin like these."""
        try:
            now = self._asked_at(was.n)
        except InputError as error:
            return [f"it ran at n={was.n}, but now {error}"]
        closed = [key for key in differing_keys(was, now) if key.startswith(keys) and not self.is_open(key, was)]
        phrases = code_changes(was, now) + changes(was, now, closed)
        if not phrases and (unnamed := [name for name in was.code_names() if name not in now.code_names()]):
            return [f"it runs the code {', '.join(unnamed)}, which the command must name"]
        return phrases

    def _carried_on(self, was: Kind) -> Kind:
        if type(was) is not type(self.experiments[0]):
            raise InputError(f"the study {was.stored_name!r} belongs to something else; choose another study.name")
        _refuse(was, self._conflicts(was))
        _check_revision(was)
        return replace(was, helpers={**self._asked_at(was.n).helpers, **was.helpers})

    def _joining(self, new: Kind, held: dict[int, Kind]) -> Kind:
        """A further n. A named study may have other settings there, but an arm means the same at every n."""
        if not held:
            return new
        was = _nearest(held, new.n)
        if type(was) is not type(new):
            raise InputError(f"the name {was.name!r} belongs to something else; choose another study.name")
        if not isinstance(new, Study):
            _refuse(was, self._conflicts(was, ("arms", "index", "host")))
        _check_revision(was)
        new = replace(new, name=was.name, given_name=was.given_name)
        if self._conflicts(was, (*_NEVER_LEFT_OUT, "index", "host")):
            return new
        return _with_values_of(was, new, [key for key in self._differences(was) if self.is_open(key, was)])


def _is_chosen(key: str, experiment: Experiment) -> bool:
    keys = _LIMITS if key in _LIMITS else [key]
    return any(
        f"{key}.".startswith(f"{chosen}.") or chosen.startswith(f"{key}.")
        for key in keys
        for chosen in experiment.chosen_keys
    )


def _nearest(held: dict[int, Kind], n: int) -> Kind:
    return held[min(held, key=lambda other: abs(other - n))]


def _refuse(was: Experiment, conflicts: list[str]) -> None:
    if conflicts:
        kind = "study" if isinstance(was, Study) else "comparison"
        raise InputError(
            f"the {kind} {was.name!r} began under other settings at n={was.n}: {'; '.join(conflicts)}. "
            "Restore them, or choose another study.name"
        )


def _check_revision(was: Experiment) -> None:
    if was.revision != revision_of(was.every_settings(), was.problem):
        raise InputError(
            f"{was.name!r} was made by kcolor {was.made_by}, whose solver searched otherwise than that of "
            f"{__version__}, so it cannot go on. `kcolor studies show` and `report` still open it; "
            "to run it anew, give the command that began it another study.name"
        )


def _with_values_of(was: Kind, new: Kind, keys: Sequence[str]) -> Kind:
    """A new n with the stored experiment's values of these keys."""
    if "seed" in keys:
        new = replace(new, seed=was.seed)
    if any(key in _LIMITS for key in keys):
        new = replace(new, budget=replace(was.budget, target=new.budget.target))
    if not (isinstance(was, Study) and isinstance(new, Study)):
        return new
    method = {key: getattr(was, key) for key in (*METHOD_KEYS, "objective") if f"study.{key}" in keys}
    settings = {name: value for name, value in values_of(was.baseline).items() if f"solver.{name}" in keys}
    baseline, space = read_solver(changed(new.baseline, settings), new.n, new.problem), new.space
    if kept := [name for name in new.space | was.space if any(key.startswith(f"space.params.{name}.") for key in keys)]:
        dimensions = {name: (was if name in kept else new).space.get(name) for name in new.space | was.space}
        params = {name: dimension.as_config() for name, dimension in dimensions.items() if dimension}
        space = read_space(changed({}, params), baseline, new.n, new.problem)
    return replace(new, baseline=baseline, space=space, **method)
