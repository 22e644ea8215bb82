"""Composes a command's config with Hydra, and turns Hydra's errors into one message."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import hydra
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from kcolor.model.checks import InputError

from . import config_file as own_file
from .folders import PACKAGE, read_config_folder, shipped_beside
from .overrides import FILE_KEYS, TYPED_KEYS, implied_by, is_override, prepare, quoted
from .passwords import hide_in, scrub
from .tuned import register_resolver
from .values import flatten

Job = TypeVar("Job")

_CONFIG_NAMES = {"sweep": "config", "solve": "solve", "prove": "prove", "compare": "compare"}  # else "store"
_FLAGS_WITH_A_NAME = "--config-name", "-cn"


@dataclass(frozen=True)
class Arguments:
    """A command line, sorted for Hydra. `flags` are those that only Hydra's own parser takes, such as --multirun."""

    config_name: str
    overrides: list[str]
    folder: Path | None  # --config-dir
    flags: list[str]


def compose(command: str, arguments: list[str], read: Callable[[DictConfig], Job]) -> Job:
    """The job that a command line without Hydra's flags gives."""
    parsed = parse(command, arguments)
    if parsed.flags:
        raise InputError(f"cannot read {scrub(parsed.flags[0])!r}: write KEY=VALUE, a .yaml file or --config-dir DIR")
    return compose_parsed(command, parsed, read)


def compose_parsed(command: str, parsed: Arguments, read: Callable[[DictConfig], Job]) -> Job:
    overrides = list(parsed.overrides)
    if parsed.folder:
        overrides.append(f"hydra.searchpath=[{quoted(f'file://{parsed.folder}')}]")
    outer = GlobalHydra.instance().hydra  # that of a multirun, or of a program that uses Hydra itself
    GlobalHydra.instance().clear()
    try:
        with one_message(command):
            with _initialized(shipped_beside(parsed.folder)):
                config = hydra.compose(parsed.config_name, overrides, return_hydra_config=True)
            hide_in(config)
            return read(config)
    finally:
        GlobalHydra.instance().hydra = outer


def _initialized(shipped_copy: Path | None) -> Any:
    if shipped_copy:
        return hydra.initialize_config_dir(str(shipped_copy), version_base="1.3")
    return hydra.initialize_config_module(PACKAGE, version_base="1.3")


def parse(command: str, arguments: list[str]) -> Arguments:
    register_resolver()
    name, chosen, folder = _CONFIG_NAMES.get(command, "store"), dict[str, str](), None
    overrides, flags, words = [], list[str](), iter(arguments)
    for word in words:
        if word.partition("=")[0] in ("--config-dir", "-cd"):
            folder = read_config_folder(word.partition("=")[2] or next(words, ""))
        elif is_override(word) and not (is_config_file(word) and Path(word).is_file()):
            overrides.append(word)
        elif is_config_file(word) and not (flags and flags[-1] in _FLAGS_WITH_A_NAME):
            if name == own_file.NAME:
                raise InputError(f"give one config file, not a second: {word}")
            chosen, name = own_file.register(Path(word), name), own_file.NAME
        else:
            flags.append(word)
    is_multirun = "-m" in flags or "--multirun" in flags
    with one_message(command):
        return Arguments(name, prepare(overrides, is_multirun, chosen), folder, flags)


@cache
def default_values(command: str, *options: str) -> dict[str, Any]:
    """A command's config with no more than these options of groups, by dotted keys."""
    return compose(command, list(options), _leaves)


def chosen_keys(config: DictConfig, shipped: Mapping[str, Any]) -> list[str]:
    """The keys that a command sets: those typed or in its file, and those that its options move from `shipped`."""
    typed = [key for where in (TYPED_KEYS, FILE_KEYS) for key in OmegaConf.select(config, where, default=[])]
    ours = _leaves(config)
    moved = [key for key in {*ours, *shipped} if ours.get(key) != shipped.get(key)]
    implied = [key for key in implied_by(dict.fromkeys(typed, True), {}) if key.startswith("space.")]
    return sorted({*typed, *moved} - {*implied, "solver"})


def _leaves(config: DictConfig) -> dict[str, Any]:
    own: Any = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
    values: Any = OmegaConf.to_container(own)
    return flatten(values)


def is_config_file(word: str) -> bool:
    return word.lower().endswith((".yaml", ".yml"))


@contextmanager
def one_message(command: str) -> Iterator[None]:
    """Turns the errors of Hydra, OmegaConf and YAML into an `InputError` of one line."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "(?s).*Defaults list is missing `_self_`")
            yield
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} is required (see `kcolor {command} --help`)") from error
    except OverrideParseException as error:
        raise InputError(f"cannot read {scrub(error.override)!r}: write key=value, and a list as [a,b]") from error
    except MissingConfigException as error:
        group, _, option = (error.missing_cfg_file or "").rpartition("/")
        if group and error.options:
            raise InputError(f"{group} must be one of {', '.join(error.options)}, got {option!r}") from error
        raise InputError(scrub(error)) from error
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(_explain(error, command)) from error
    except yaml.YAMLError as error:
        raise InputError(f"a config file is not valid YAML: {scrub(' '.join(str(error).split()))}") from error
    except RecursionError:
        raise InputError("a config is nested too deeply, or refers to itself") from None
    except UnicodeDecodeError as error:
        raise InputError("a config file is not UTF-8 text; save it as UTF-8") from error


def _explain(error: Exception, command: str) -> str:
    if unknown := re.match(r"Could not override '([^']*)'", str(error)):
        return f"unknown key {unknown[1]}; `kcolor {command} --cfg job` lists the keys"
    if ambiguous := re.match(r"Ambiguous value for argument '(.*)'", str(error)):
        return f"{scrub(ambiguous[1])} has several values: write a list as [a,b], or add --multirun to run each"
    key = getattr(error, "full_key", None)
    cause = error.__cause__ if isinstance(error.__cause__, OmegaConfBaseException) else None
    return ": ".join(scrub(part) for part in (key, error, cause) if part)
