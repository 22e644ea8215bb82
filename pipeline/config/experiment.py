"""What a study or a comparison is at one n. It is stored, so that any process can do a run from the store alone."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.values import Budget

from .jobs import SearchJob
from .options import MAX_SEEDS
from .problem import problem_keys
from .solvers import Settings, in_edition_of
from .space import Space
from .values import digest, flatten

_SEED_RANGE = 2**62


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """What all runs of a study or a comparison share at one n.

    seed: the first of its seeds.
    start, start_path: the colouring that every run begins from, and the file that it came from.
    code: the hash of the file of each function or class of the user's that it names.
    helpers: the hash of each further module of the user's that those import. None if an older release left them out.
    """

    name: str
    n: int
    budget: Budget
    seed: int
    problem: Problem = DEFAULT
    start: Coloring | None = None
    start_path: Path | None = None
    code: Mapping[str, str] = field(default_factory=dict)
    helpers: Mapping[str, str] | None = field(default_factory=dict)

    @property
    def stored_name(self) -> str:
        return stored_name(self.name, self.n)

    @property
    def lead_n(self) -> int:
        """The n whose study holds the trials."""
        return self.n

    def search(self, settings: Settings, seed: int, budget: Budget | None = None) -> SearchJob:
        """One of its runs."""
        return SearchJob(
            n=self.n,
            problem=self.problem,
            settings=settings,
            seed=seed,
            budget=budget or self.budget,
            start=self.start,
            start_path=self.start_path,
        )

    def config_values(self) -> dict[str, Any]:
        """All that defines it, under the config's dotted keys."""
        values = {"n": self.n, **problem_keys(self.problem), "seed": self.seed}
        values |= flatten({"budget": asdict(self.budget), "code": self.code})
        if self.start:
            values["start"] = f"a colouring with k={self.start.k} ({digest(self.start.colors)})"
        return values

    def every_settings(self) -> list[Settings]:
        """Settings that together name all of the user's code that it may run."""
        raise NotImplementedError

    def in_editions_of(self, was: "Experiment") -> Self:
        """With each solver in the edition that the stored experiment began with."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Study(Experiment):
    """Everything that two trials must share for their scores to be comparable.

    seeds: the runs of a trial.
    pool: if one setting is tuned for several n, those n. The study of the largest holds the trials.
    """

    baseline: Settings
    space: Space
    seeds: int
    sampler: str
    pruner: str
    pool: list[int] = field(default_factory=list)

    @property
    def folder_name(self) -> str:
        return stored_name(safe_name(self.name), self.n)

    @property
    def tuned_ns(self) -> list[int]:
        """The n at which each trial runs."""
        return self.pool or [self.n]

    @property
    def lead_n(self) -> int:
        return max(self.tuned_ns)

    @property
    def is_only_tested(self) -> bool:
        """Whether its winner is tuned at other n."""
        return self.n not in self.tuned_ns

    @property
    def is_grid(self) -> bool:
        return self.sampler == "grid"

    def trial_seed(self, index: int) -> int:
        """All trials share these, in this order."""
        return (self.seed + index) % _SEED_RANGE

    def validation_seeds(self, trials: int, count: int) -> list[int]:
        """Seeds that no trial has seen, and new ones for each size of the study."""
        return [self.trial_seed(2 * trials * MAX_SEEDS + index) for index in range(count)]

    def check_seeds(self, trials: int, count: int) -> list[int]:
        return [self.trial_seed((2 * trials + 1) * MAX_SEEDS + index) for index in range(count)]

    def config_values(self) -> dict[str, Any]:
        space = {name: dimension.as_config() for name, dimension in self.space.items()}
        study: dict[str, Any] = {"seeds": self.seeds, "sampler": self.sampler, "pruner": self.pruner}
        if self.pool:
            study["pool"] = self.pool
        return super().config_values() | flatten({"solver": self.baseline, "space.params": space, "study": study})

    def every_settings(self) -> list[Settings]:
        return settings_in_space(self.baseline, self.space)

    def in_editions_of(self, was: Experiment) -> Self:
        return replace(self, baseline=in_edition_of(was.baseline, self.baseline)) if isinstance(was, Study) else self


@dataclass(frozen=True, kw_only=True)
class Comparison(Experiment):
    """The arms at one n, by their labels.

    sources: for each arm, a hash of how it was asked for, which is the same at every n. Older releases kept none.
    winners_of: the arms that are the winner of a study, each with that study's name.
    edges: for such an arm, the settings that won at the edge of their range.
    """

    arms: Mapping[str, Settings]
    sources: Mapping[str, str] = field(default_factory=dict)
    winners_of: Mapping[str, str] = field(default_factory=dict)
    edges: Mapping[str, list[str]] = field(default_factory=dict)

    def config_values(self) -> dict[str, Any]:
        arms = {"arms": list(self.arms), "arm": dict(enumerate(self.arms.values()))}
        return super().config_values() | flatten(arms)

    def every_settings(self) -> list[Settings]:
        return list(self.arms.values())

    def in_editions_of(self, was: Experiment) -> Self:
        stored = was.arms if isinstance(was, Comparison) else {}
        return replace(
            self, arms={label: in_edition_of(stored.get(label, {}), arm) for label, arm in self.arms.items()}
        )


def settings_in_space(baseline: Settings, space: Space) -> list[Settings]:
    """The baseline and each choice, since a space may choose among the user's functions."""
    choices = [{name: choice} for name, dimension in space.items() for choice in dimension.choices or ()]
    return [baseline, *choices]


def check_resumes(was: Experiment, now: Experiment) -> None:
    """Refuse to carry on an experiment under other config values than it began with."""
    if type(was) is not type(now):
        raise InputError(f"the study {now.stored_name!r} belongs to something else; choose another study.name")
    changes = code_changes(was, now) + value_changes(_without_code(was), _without_code(now))
    if changes:
        raise InputError(
            f"the study {now.name!r} for n={now.n} began under other settings: {'; '.join(changes)}. "
            "Restore them, or choose another study.name"
        )


def code_changes(was: Experiment, now: Experiment) -> list[str]:
    """The files of the user's that both use, and that differ."""
    changes = [f"the file of {name} has changed" for name in _differing(was.code, now.code)]
    return changes + [f"{module} has changed" for module in changed_helpers(was, now)]


def changed_helpers(was: Experiment, now: Experiment) -> list[str]:
    return _differing(was.helpers or {}, now.helpers or {})


def value_changes(was: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """A phrase for each key that differs. If it is another solver or other arms, their settings go without saying."""
    keys = [key for key in {**was, **now} if was.get(key) != now.get(key)]
    keys = [key for key in keys if key in ("solver.name", "name", "arms")] or keys
    return [f"{key} was {_spelled(was.get(key))}, is {_spelled(now.get(key))}" for key in keys]


def stored_name(name: str, n: int) -> str:
    """The name of its Optuna study."""
    return f"{name}-n{n}"


def safe_name(name: str) -> str:
    """The name if a folder can have it; or else a safe form that is still its own."""
    safe = re.sub(r"[^A-Za-z0-9_.-]|^[.-]", "_", name)
    return safe if safe == name else f"{safe}-{digest(name)}"


def _without_code(experiment: Experiment) -> dict[str, Any]:
    code_keys = flatten({"code": experiment.code})
    return {key: value for key, value in experiment.config_values().items() if key not in code_keys}


def _differing(was: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [name for name in was if name in now and was[name] != now[name]]


def _spelled(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


@dataclass(frozen=True, kw_only=True)
class StudyPlan:
    """The numbers of trials and fresh seeds that the user asked for, and what to measure on those seeds."""

    trials: int
    validation_seeds: int = 0
    effects: bool = False
    from_neighbor: bool = False
    ablations: list[str] = field(default_factory=list)
    check_seeds: int = 0
    check_seconds: float = 60


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan:
    """The number of seeds that the user asked for, and the arm that the others are tested against, if there is one."""

    seeds: int
    control: str | None = None


Plan = StudyPlan | ComparisonPlan
