"""What a study or a comparison is at one n, and what a command asks of it.

Both are stored with every setting written out, so that any process can do a run from the store alone.
"""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from math import isclose
from pathlib import Path
from typing import Any

from kcolor import __version__
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.values import Budget

from .dimension import Dimension, Space
from .jobs import SearchJob
from .options import MAX_SEEDS
from .own_code import SAMPLER_KEY, code_names
from .problem import problem_keys
from .solvers import Settings, with_numbers
from .space import SearchSpace
from .values import digest, flatten

METHOD_KEYS = "seeds", "sampler", "pruner", "parallel", "from_neighbor"  # of the group `study`

_SEED_RANGE = 2**62


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """What all runs of a study or a comparison share at one n.

    seed: the first of its seeds.
    start, start_path: the colouring that every run begins from, and the file that it came from.
    code: the hash of the file of each function or class of the user's that it names.
    helpers: the hash of each further module of the user's that those import.
    given_name: the `study.name` of the command that began it.
    chosen_keys: the keys that this command set, each with all below it. The others had their defaults.
    made_by, revision: the version of kcolor that began it, and the revision that its solvers had then.
    """

    name: str
    n: int
    budget: Budget
    seed: int
    problem: Problem = DEFAULT
    start: Coloring | None = None
    start_path: Path | None = None
    code: Mapping[str, str] = field(default_factory=dict)
    helpers: Mapping[str, str] = field(default_factory=dict)
    given_name: str | None = None
    chosen_keys: list[str] = field(default_factory=list, compare=False)
    made_by: str = field(default=__version__, compare=False)
    revision: int = field(default=1, compare=False)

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
        """All that defines it, under the config's dotted keys and with each x/G worked out."""
        values = {"n": self.n, **problem_keys(self.problem), "seed": self.seed}
        values |= flatten({"budget": asdict(self.budget)})
        if self.start:
            values["start"] = f"a colouring with k={self.start.k} ({digest(self.start.colors)})"
        return values

    def logged_values(self) -> dict[str, Any]:
        """What its parent run and an export list of it."""
        return self.config_values()

    def every_settings(self) -> list[Settings]:
        """Settings that together name all of the user's code that it may run."""
        raise NotImplementedError

    def code_names(self) -> list[str]:
        """The dotted names of that code."""
        return sorted({name for settings in self.every_settings() for name in code_names(settings)})


@dataclass(frozen=True, kw_only=True)
class Study(Experiment):
    """Everything that two trials must share for their scores to be comparable.

    seeds: the runs of a trial.
    parallel: trial t is chosen and pruned from the results of the trials up to t - parallel.
    pool: if one setting is tuned for several n, those n. The study of the largest holds the trials.
    arm_trials: if it tunes an arm of a comparison, the `tune` of that.
    """

    baseline: Settings
    space: Space
    seeds: int
    sampler: str
    pruner: str
    parallel: int
    objective: str = "score"
    from_neighbor: bool = False
    pool: list[int] = field(default_factory=list)
    arm_trials: int | None = None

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

    @cached_property
    def search_space(self) -> SearchSpace:
        return SearchSpace(self.space, self.baseline, self.n, self.problem)

    def trial_seed(self, index: int) -> int:
        return (self.seed + index) % _SEED_RANGE

    def fresh_seed(self, trials: int, index: int) -> int:
        """A seed that no trial has seen, and a new one for each size of the study."""
        return self.trial_seed(2 * trials * MAX_SEEDS + index)

    def check_seed(self, trials: int, index: int) -> int:
        return self.fresh_seed(trials, MAX_SEEDS + index)

    def method(self) -> dict[str, Any]:
        """The keys of `study` that say how it tunes."""
        return {key: getattr(self, key) for key in METHOD_KEYS}

    def config_values(self) -> dict[str, Any]:
        solver = with_numbers(self.baseline, self.n, self.problem)
        space = {name: _with_numbers(dimension) for name, dimension in self.space.items()}
        values = flatten({"solver": solver, "space.params": space, "study": self.method()})
        values["study.objective"] = self.objective
        optional = {"study.pool": self.pool, "tune": self.arm_trials}
        return super().config_values() | values | {key: value for key, value in optional.items() if value}

    def every_settings(self) -> list[Settings]:
        choices = [{name: choice} for name, dimension in self.space.items() for choice in dimension.choices or ()]
        return [self.baseline, *choices, {SAMPLER_KEY: self.sampler}]


@dataclass(frozen=True, kw_only=True)
class Comparison(Experiment):
    """The arms at one n, by their labels.

    winners_of: the arms that are the winner of a study, each with that study's name.
    """

    arms: Mapping[str, Settings]
    winners_of: Mapping[str, str] = field(default_factory=dict)

    def config_values(self) -> dict[str, Any]:
        """A study's winner counts by the name of its study, since it is kept as it was first looked up."""
        arms = {
            label: {"winner_of": self.winners_of[label]}
            if label in self.winners_of
            else with_numbers(settings, self.n, self.problem)
            for label, settings in self.arms.items()
        }
        return super().config_values() | {"arms": sorted(self.arms)} | flatten({"arms": arms})

    def logged_values(self) -> dict[str, Any]:
        """Its arms go by their places, since MLflow takes not every label as a name."""
        arms = [with_numbers(settings, self.n, self.problem) for settings in self.arms.values()]
        return super().config_values() | flatten({"arms": list(self.arms), "arm": dict(enumerate(arms))})

    def every_settings(self) -> list[Settings]:
        return list(self.arms.values())

    def code_names(self) -> list[str]:
        """Of the arms that a command spells out. A study's winner is checked when it is looked up."""
        arms = [settings for label, settings in self.arms.items() if label not in self.winners_of]
        return sorted({name for settings in arms for name in code_names(settings)})


@dataclass(frozen=True, kw_only=True)
class StudyPlan:
    """The numbers of trials and fresh seeds that a command asks for, and what to measure on those seeds.

    margin: None if no command has yet asked which values are good.
    across: the n at which the winners are tried against each other.
    """

    trials: int
    validation_seeds: int = 0
    effects: bool = False
    margin: float | None = None
    across: list[int] = field(default_factory=list)
    ablations: list[str] = field(default_factory=list)
    check_seeds: int = 0
    check_seconds: float = 60

    @property
    def wants_answers(self) -> bool:
        return self.effects and self.margin is not None and self.validation_seeds > 0 and self.trials > 1


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan:
    """The number of seeds that a command asks for, and the arm that the others are tested against, if there is one."""

    seeds: int
    control: str | None = None


Plan = StudyPlan | ComparisonPlan


def differing_keys(was: Experiment, now: Experiment) -> list[str]:
    """The keys in which two experiments differ."""
    old, new = was.config_values(), now.config_values()
    return [key for key in old | new if not _is_same(old.get(key), new.get(key))]


def changes(was: Experiment, now: Experiment, keys: Iterable[str]) -> list[str]:
    """A phrase for each of these keys. If it is another solver or other arms, their settings go without saying."""
    old, new, keys = was.config_values(), now.config_values(), list(keys)
    main = [key for key in keys if key in ("index", "host", "arms")] or [key for key in keys if key.endswith(".name")]
    return [f"{key} was {_spelled(old.get(key))}, is {_spelled(new.get(key))}" for key in main or keys]


def code_changes(was: Experiment, now: Experiment) -> list[str]:
    """A phrase for each file of the user's that both use, and that differs."""
    phrases = [f"the file of {name} has changed" for name in _differing(was.code, now.code)]
    return phrases + [f"{module} has changed" for module in _differing(was.helpers, now.helpers)]


def stored_name(name: str, n: int) -> str:
    """The name of its Optuna study."""
    return f"{name}-n{n}"


def safe_name(name: str) -> str:
    """The name if a folder can have it; or else a safe form that is still its own."""
    safe = re.sub(r"[^A-Za-z0-9_.-]|^[.-]", "_", name)
    return safe if safe == name else f"{safe}-{digest(name)}"


def _with_numbers(dimension: Dimension) -> dict[str, Any]:
    keys = dimension.as_config()
    if dimension.choices is not None:
        return keys | {"choices": list(map(dimension.for_solver, dimension.choices))}
    return {key: dimension.for_solver(value) for key, value in keys.items()}


def _differing(was: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [name for name in was if name in now and was[name] != now[name]]


def _spelled(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _is_same(one: object, other: object) -> bool:
    """The last bits of a rate depend on how x/G was worked out."""
    if isinstance(one, float) and isinstance(other, float):
        return isclose(one, other, rel_tol=1e-14)
    return one == other
