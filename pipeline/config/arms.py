"""The arms of a comparison as the user names them: a solver, a config file, a mapping of keys, or a study."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.model.checks import InputError
from kcolor.model.problem import Problem

from .compose import compose, is_config_file
from .folders import options_of
from .jobs import KEYS, plain_values
from .options import check_text
from .overrides import TYPED_KEYS, implied_by
from .solvers import TARGET, Settings, read_solver, read_tuned_on
from .values import changed, flatten

MAX_ARMS = 20
_IGNORED_KEYS = ["n", "seed", "budget", "start", "out", "tracking", "diagnostics", "space", "study", "workers", *KEYS]


@dataclass(frozen=True)
class SolverArm:
    """An arm whose settings follow from a config. Whatever else that says, such as a budget, is not the arm's."""

    label: str
    config: DictConfig

    def settings_at(self, n: int, problem: Problem) -> Settings:
        try:
            values = plain_values(self.config, ["solver"], _IGNORED_KEYS, n)
            if values.get("start"):
                raise InputError("an arm cannot have a warm start of its own; start= gives one to all")
            return read_solver(values["solver"], n, problem)
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from error

    def as_written(self) -> object:
        """Its keys before anything that depends on n is filled in."""
        return OmegaConf.to_container(self.config.solver)

    @property
    def tuned_on(self) -> list[range]:
        """The seeds on which its settings were chosen."""
        solver: Any = self.as_written()
        return read_tuned_on(solver)


@dataclass(frozen=True)
class StudyArm:
    """An arm that is, at each n, the winner of the study with this name."""

    label: str
    study: str

    def as_written(self) -> object:
        return {"study": self.study}


Arm = SolverArm | StudyArm


def read_arms(value: object, folders: list[Path]) -> list[Arm]:
    """`folders` hold the user's own options. In a list, each arm is its own label."""
    listed = [value] if isinstance(value, str) else value
    if not isinstance(listed, list | Mapping) or not 1 <= len(listed) <= MAX_ARMS:
        raise InputError(
            f"arms must list 1 to {MAX_ARMS} solvers, .yaml files or studies, such as [rank_ga,anneal] or with labels "
            f"{{plain:ga,mine:mine.yaml}}, got {value}"
        )
    if isinstance(listed, Mapping):
        return [_read_arm(str(label), source, folders) for label, source in listed.items()]
    for source in listed:
        check_text("each of arms", source, 200)
        if listed.count(source) > 1:
            raise InputError(f"arms lists {source} twice")
    return [_read_arm(source, source, folders) for source in listed]


def is_solver_or_file(name: str, folders: list[Path]) -> bool:
    """Whether a name stands for a config. Any other may be a study's."""
    return is_config_file(name) or name in options_of("solver", folders)


def solver_config(command: str, source: str, folders: list[Path], *overrides: str) -> DictConfig:
    """The config that a command has for an option of the group `solver`, or for a file."""
    chosen = source if is_config_file(source) else f"solver='{source}'"
    arguments = [chosen, *overrides, *(f"--config-dir={each}" for each in folders)]
    return compose(command, arguments, lambda config: config)


def _read_arm(label: str, source: object, folders: list[Path]) -> Arm:
    check_text("each label of arms", label, 200)
    if isinstance(source, Mapping):
        return SolverArm(label, _config_of_mapping(label, source, folders))
    check_text(f"arms.{label}", source, 200)
    name = str(source)
    if is_solver_or_file(name, folders):
        return SolverArm(label, solver_config("sweep", name, folders))
    return StudyArm(label, name)


def _config_of_mapping(label: str, keys: Mapping[str, Any], folders: list[Path]) -> DictConfig:
    """`name` picks an option of the group `solver`, and `space` picks or changes a space. The rest are settings."""
    settings = dict(keys)
    option = settings.pop("name", "own" if TARGET in settings else "rank_ga")
    space = settings.pop("space", {})
    try:
        overrides = [f"space='{space}'"] if isinstance(space, str) else []
        config = solver_config("sweep", str(option), folders, *overrides)
    except InputError as error:
        raise InputError(f"{label}: {error}") from error
    OmegaConf.update(config, "solver", settings, force_add=True)
    if space and not isinstance(space, str):
        given = flatten({"space": space})
        OmegaConf.update(
            config, "space", changed({}, given | implied_by(given, {})).get("space", space), force_add=True
        )
        OmegaConf.update(config, TYPED_KEYS, list(given))
    return config
