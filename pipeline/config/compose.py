"""Composes a command's config with Hydra, and turns Hydra's errors into one message."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import TypeVar

import hydra
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from kcolor.model.checks import InputError

from . import own_file
from .overrides import is_override, prepare
from .passwords import hide_in, scrub
from .tuned import register_resolver

Job = TypeVar("Job")

PACKAGE = "kcolor.conf"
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
    folder = str(parsed.folder).replace("\\", "\\\\").replace("'", "\\'")
    overrides = parsed.overrides + ([f"hydra.searchpath=['file://{folder}']"] if parsed.folder else [])
    outer = GlobalHydra.instance().hydra  # that of a multirun, or of a program that uses Hydra itself
    GlobalHydra.instance().clear()
    try:
        with one_message(command):
            with hydra.initialize_config_module(PACKAGE, version_base="1.3"):
                config = hydra.compose(parsed.config_name, overrides, return_hydra_config=True)
            hide_in(config)
            return read(config)
    finally:
        GlobalHydra.instance().hydra = outer


def parse(command: str, arguments: list[str]) -> Arguments:
    register_resolver()
    name, chosen, folder = _CONFIG_NAMES.get(command, "store"), dict[str, str](), None
    overrides, flags, words = [], list[str](), iter(arguments)
    for word in words:
        if word.partition("=")[0] in ("--config-dir", "-cd"):
            folder = _config_folder(word.partition("=")[2] or next(words, ""))
        elif is_override(word) and not (is_config_file(word) and Path(word).is_file()):
            overrides.append(word)
        elif is_config_file(word) and not (flags and flags[-1] in _FLAGS_WITH_A_NAME):
            if name == own_file.NAME:
                raise InputError(f"give one config file, not a second: {word}")
            chosen, name = own_file.register(Path(word), name), own_file.NAME
        else:
            flags.append(word)
    return Arguments(name, prepare(overrides, bool({"-m", "--multirun"} & set(flags)), chosen), folder, flags)


def is_config_file(word: str) -> bool:
    return word.lower().endswith((".yaml", ".yml"))


def config_folders(config: DictConfig) -> list[Path]:
    """The user's folders that this config was composed from."""
    sources = OmegaConf.select(config, "hydra.runtime.config_sources", default=[])
    return [Path(source.path) for source in sources if source.schema == "file"]


def _config_folder(name: str) -> Path:
    """Hydra prefers a shipped option to the user's of the same name, so those are refused."""
    folder = Path(name)
    if not name or not folder.is_dir():
        raise InputError(f"--config-dir must be a folder, got {name!r}")
    for group in files(PACKAGE).iterdir():
        for shipped in group.iterdir() if group.is_dir() else ():
            own = folder / group.name / shipped.name
            if is_config_file(shipped.name) and own.is_file() and own.read_bytes() != shipped.read_bytes():
                raise InputError(f"{own} has the name of a shipped config, which Hydra would use instead; rename it")
    return folder.resolve()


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
    cause = f": {scrub(error.__cause__)}" if isinstance(error.__cause__, OmegaConfBaseException) else ""
    return (f"{key}: " if key else "") + scrub(error) + cause
