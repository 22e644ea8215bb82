"""Hands a command to Hydra, and turns Hydra's errors into one message."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import hydra
import yaml
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra._internal.utils import get_args_parser
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.experimental.callback import Callback
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from kcolor.model.checks import InputError

from ..cli.arguments import Parser
from .overrides import prepare
from .passwords import hide_in, scrub
from .tuned import register_resolver

Job = TypeVar("Job")

_checks: list[Callable[[DictConfig], object]] = []  # Hydra builds the callback, so this is how it learns the command


class _Refusal(BaseException):
    """Carries an error through Hydra, which would add a message to a job's and make a warning of a callback's."""


class Preflight(Callback):
    """Before a multirun: checks every job, and takes passwords out of the config that Hydra is about to save."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        try:
            hide_in(config)
            loader = GlobalHydra.instance().config_loader()
            overrides = OverridesParser.create(loader).parse_overrides(_task_overrides(config))
            for job in BasicSweeper.split_arguments(overrides, None)[0]:
                composed = loader.load_sweep_config(config, job)
                for check in _checks:
                    check(composed)
        except Exception as error:
            raise _Refusal(error) from error


def launch(
    command: str, config_name: str, arguments: list[str], read: Callable[[DictConfig], Job], run: Callable[[Job], None]
) -> None:
    """Compose the config, `read` it into a job and `run` that; once, or for each job of a multirun."""

    def task(config: DictConfig) -> None:
        register_resolver()  # a launcher may run this in a new process
        try:
            with _one_message(command):
                hide_in(config)
                job = read(config)
            run(job)
        except (InputError, OSError) as error:
            if os.getpid() == launcher:
                raise _Refusal(error) from error
            raise

    launcher = os.getpid()
    register_resolver()
    _checks[:] = [read]
    os.environ["HYDRA_FULL_ERROR"] = "1"
    warnings.filterwarnings("ignore", "(?s).*Defaults list is missing `_self_`")
    sys.argv = [f"kcolor {command}", *prepare(arguments, config_name)]
    flags = get_args_parser()
    flags.error = Parser(command, None).error  # type: ignore[method-assign]
    flags.parse_args()
    with _one_message(command):
        try:
            hydra.main("pkg://kcolor.conf", config_name, version_base="1.3")(task)()
        except _Refusal as refusal:
            raise refusal.args[0] from None


def compose(command: str, config_name: str, overrides: list[str], read: Callable[[DictConfig], Job]) -> Job:
    """The job that these overrides give, for a command that tracks nothing."""
    register_resolver()
    with _one_message(command), hydra.initialize_config_module("kcolor.conf", version_base="1.3"):
        return read(hydra.compose(config_name, prepare(overrides, config_name)))


def _task_overrides(config: DictConfig) -> list[str]:
    overrides: Any = OmegaConf.to_container(config.hydra.overrides.task)
    return list(overrides)


@contextmanager
def _one_message(command: str) -> Iterator[None]:
    try:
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
