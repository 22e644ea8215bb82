"""What a study is. It is stored with the study, so that any process can run a trial from the store alone."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from kcolor.model.checks import InputError
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.values import Budget

from .jobs import SearchJob
from .options import MAX_SEEDS
from .problem_names import problem_keys, problem_of_stored, stored_problem
from .solvers import Settings, from_store
from .space import Dimension, Space
from .values import digest, flatten

_SEED_RANGE = 2**62


@dataclass(frozen=True, kw_only=True)
class Definition:
    """Everything that two trials must share for their scores to be comparable.

    code: the hash of each piece of the user's code.
    pool: if one setting is tuned for several n, those n. The study of the largest holds the trials.
    """

    name: str
    n: int
    baseline: Settings
    space: Space
    budget: Budget
    seed: int
    seeds: int
    sampler: str
    pruner: str
    code: Mapping[str, str] = field(default_factory=dict)
    pool: list[int] = field(default_factory=list)
    problem: Problem = DEFAULT

    @property
    def study_name(self) -> str:
        return study_name(self.name, self.n)

    @property
    def folder_name(self) -> str:
        return study_name(safe_name(self.name), self.n)

    @property
    def lead_n(self) -> int:
        """The n whose study holds the trials."""
        return max(self.pool, default=self.n)

    def search(self, settings: Settings, seed: int, budget: Budget | None = None) -> SearchJob:
        """One run of this study."""
        return SearchJob(n=self.n, problem=self.problem, settings=settings, seed=seed, budget=budget or self.budget)

    def trial_seed(self, index: int) -> int:
        """All trials share these, in this order."""
        return (self.seed + index) % _SEED_RANGE

    def validation_seeds(self, trials: int, count: int) -> list[int]:
        """Seeds that no trial has seen, and new ones for each size of the study."""
        return [self.trial_seed(2 * trials * MAX_SEEDS + index) for index in range(count)]

    def check_seeds(self, trials: int, count: int) -> list[int]:
        return [self.trial_seed((2 * trials + 1) * MAX_SEEDS + index) for index in range(count)]

    def to_stored(self) -> dict[str, Any]:
        stored = asdict(self) | {"problem": None} | stored_problem(self.problem)
        return {key: value for key, value in stored.items() if value or key not in ("code", "pool", "problem")}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Definition":
        problem = problem_of_stored(stored, "study")
        keys = "name", "n", "seed", "seeds", "sampler", "pruner", "code", "pool"
        plain = {key: stored[key] for key in keys if key in stored}
        space = {name: Dimension(**dimension) for name, dimension in stored["space"].items()}
        return cls(
            **plain,
            problem=problem,
            baseline=from_store(stored["baseline"]),
            space=space,
            budget=Budget(**stored["budget"]),
        )

    def config_values(self) -> dict[str, Any]:
        """The definition under its config keys."""
        space = {
            name: {"choices": each.choices} if each.choices else {"low": each.low, "high": each.high, "log": each.log}
            for name, each in self.space.items()
        }
        study = {"seeds": self.seeds, "sampler": self.sampler, "pruner": self.pruner}
        groups = {"solver": self.baseline, "space.params": space, "budget": asdict(self.budget), "code": self.code}
        pool = {"study.pool": self.pool} if self.pool else {}
        return flatten({"n": self.n, **problem_keys(self.problem), "seed": self.seed, **groups, "study": study, **pool})


def check_resumes(name: str, n: int, was: Mapping[str, Any], now: Mapping[str, Any]) -> None:
    """Refuse to carry on a study or comparison under other config values than it began with."""
    if keys := [key for key in {**was, **now} if was.get(key) != now.get(key)]:
        keys = ["solver.name"] if "solver.name" in keys else keys
        changes = "; ".join(
            f"the file of {key[5:]} has changed"
            if key.startswith("code.") and key in was and key in now
            else f"{key} was {json.dumps(was.get(key))}, is {json.dumps(now.get(key))}"
            for key in keys
        )
        raise InputError(
            f"the study {name!r} for n={n} began under other settings: {changes}. "
            "Restore them, or choose another study.name"
        )


def study_name(name: str, n: int) -> str:
    return f"{name}-n{n}"


def safe_name(name: str) -> str:
    """The name if a folder can have it; or else a safe form that is still its own."""
    safe = re.sub(r"[^A-Za-z0-9_.-]|^[.-]", "_", name)
    return safe if safe == name else f"{safe}-{digest(name)}"


def describe(budget: Budget) -> str:
    """A budget in a few characters, such as 1M-steps or 10s."""
    parts = [f"{budget.seconds:g}s"] if budget.seconds else []
    if budget.steps:
        parts.append(re.sub("000$", "k", re.sub("000000$", "M", str(budget.steps))) + "-steps")
    return "-".join(parts)
