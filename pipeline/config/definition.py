"""What a study is. It is stored with the study, so that any process can run a trial from the store alone."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from kcolor.catalog.solvers import solver_class
from kcolor.model.checks import InputError
from kcolor.search.protocols import Solver
from kcolor.search.values import Budget

from .options import MAX_SEEDS, StudyOptions
from .space import Dimension, Space
from .values import build_solver, flatten, solver_values

FORMAT = 1
_SEED_RANGE = 2**62


@dataclass(frozen=True, kw_only=True)
class Definition:
    """Everything that two trials must share for their scores to be comparable."""

    name: str
    n: int
    baseline: Solver
    space: Space
    budget: Budget
    seed: int
    seeds: int
    sampler: str
    pruner: str

    @property
    def study_name(self) -> str:
        return study_name(self.name, self.n)

    @property
    def folder_name(self) -> str:
        """The study's name if a folder can have it; or else a safe form that is still its own."""
        safe = re.sub(r"[^A-Za-z0-9_.-]|^[.-]", "_", self.name)
        return study_name(safe if safe == self.name else f"{safe}-{digest(self.name)}", self.n)

    def trial_seeds(self) -> list[int]:
        return self._seed_block(0, self.seeds)

    def validation_seeds(self, trials: int, count: int) -> list[int]:
        """Seeds that no trial has seen, and new ones for each size of the study."""
        return self._seed_block(2 * trials, count)

    def check_seeds(self, trials: int, count: int) -> list[int]:
        return self._seed_block(2 * trials + 1, count)

    def _seed_block(self, block: int, count: int) -> list[int]:
        return [(self.seed + block * MAX_SEEDS + index) % _SEED_RANGE for index in range(count)]

    def to_stored(self) -> dict[str, Any]:
        return asdict(self) | {"format": FORMAT, "baseline": solver_values(self.baseline)}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Definition":
        if stored["format"] > FORMAT:
            raise InputError(f"the study {stored['name']!r} was made by a newer kcolor; upgrade kcolor to open it")
        plain = {key: stored[key] for key in ("name", "n", "seed", "seeds", "sampler", "pruner")}
        space = {name: Dimension(**dimension) for name, dimension in stored["space"].items()}
        return cls(**plain, baseline=build_solver(stored["baseline"]), space=space, budget=Budget(**stored["budget"]))

    def config_values(self) -> dict[str, Any]:
        """The definition under its config keys."""
        space = {
            name: {"choices": each.choices} if each.choices else {"low": each.low, "high": each.high, "log": each.log}
            for name, each in self.space.items()
        }
        study = {"seeds": self.seeds, "sampler": self.sampler, "pruner": self.pruner}
        groups = {"solver": solver_values(self.baseline), "space.params": space, "budget": asdict(self.budget)}
        return flatten({"n": self.n, "seed": self.seed, **groups, "study": study})

    def check_resumes(self, stored: "Definition") -> None:
        was, now = stored.config_values(), self.config_values()
        keys = [key for key in was | now if was.get(key) != now.get(key)]
        if keys:
            keys = ["solver.name"] if "solver.name" in keys else keys
            changes = "; ".join(f"{key} was {json.dumps(was.get(key))}, is {json.dumps(now.get(key))}" for key in keys)
            raise InputError(
                f"the study {self.name!r} for n={self.n} began under other settings: {changes}. "
                "Restore them, or choose another study.name"
            )


def study_name(name: str, n: int) -> str:
    return f"{name}-n{n}"


def digest(value: object, length: int = 6) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


def describe(budget: Budget) -> str:
    """A budget in a few characters, such as 1M-steps or 10s."""
    parts = [f"{budget.seconds:g}s"] if budget.seconds else []
    if budget.steps:
        parts.append(re.sub("000$", "k", re.sub("000000$", "M", str(budget.steps))) + "-steps")
    return "-".join(parts)


def automatic_name(
    solver: Mapping[str, Any], space: Mapping[str, Any], budget: Budget, seed: int, options: StudyOptions
) -> str:
    """A name that is the same for every n, and changes with anything that would make it another study.

    Settings at their defaults are left out, so that a solver can gain a setting without renaming its studies.
    """
    defaults = flatten(solver_values(solver_class(solver["name"])()))
    own = {key: value for key, value in flatten(solver).items() if value != defaults.get(key)}
    method = [seed, options.seeds, options.sampler, options.pruner, options.from_neighbor]
    code = digest([own, space["params"], [budget.seconds, budget.steps, budget.target], method])
    space_name = str(space.get("name", solver["name"]))
    label = space_name if space_name.startswith(solver["name"]) else f"{solver['name']}-{space_name}"
    return f"{label}-{describe(budget)}-{code}"
