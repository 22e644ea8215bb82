"""Runs a command that takes config keys: once, or through Hydra's own command line for flags like --multirun."""

import argparse
import os
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import Any, TypeVar
from unittest.mock import patch

import hydra
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from kcolor.formats.atomic import write_atomically
from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ..config import multirun
from ..config.compose import PACKAGE, Arguments, compose_parsed, one_message, parse
from ..config.jobs import SolveJob
from ..config.passwords import hide_in
from ..config.problem_names import problem_keys
from ..config.tuned import register_resolver
from ..config.values import digest
from ..store.folder import Store
from .arguments import Parser

Job = TypeVar("Job")

# Hydra builds the callback itself, so this is how it learns the command, and how it says what to remove at the end.
_readers: list[Callable[[DictConfig], Any]] = []
_progress_files: list[Path] = []


class _Refusal(BaseException):
    """Carries an error through Hydra, which would add a message to a job's and make a warning of a callback's."""


class Preflight(Callback):
    """Before a multirun: checks every job, and takes passwords out of the config that Hydra is about to save."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        try:
            hide_in(config)
            loader, typed = GlobalHydra.instance().config_loader(), OmegaConf.to_container(config.hydra.overrides.task)
            overrides = OverridesParser.create(loader).parse_overrides(list(typed))  # type: ignore[arg-type]
            choices = [
                [f"{each.get_key_element()}={value}" for value in each.sweep_string_iterator()]
                if each.is_sweep_override()
                else [str(each.input_line)]
                for each in overrides
            ]
            jobs = [_readers[0](loader.load_sweep_config(config, list(job))) for job in product(*choices)]
            varied = [each.key_or_group for each in overrides if each.is_sweep_override()]
            multirun.announce(_resumed_name(jobs) if isinstance(jobs[0], SolveJob) else "", varied)
        except Exception as error:
            raise _Refusal(error) from error


def launch(command: str, arguments: list[str], read: Callable[[DictConfig], Job], run: Callable[[Job], None]) -> None:
    """Compose the config, `read` it into a job and `run` that; once, or for each job of a multirun."""
    parsed = parse(command, arguments)
    if not parsed.flags and not any(each.lstrip("+").startswith("hydra") for each in parsed.overrides):
        job = compose_parsed(
            command, parsed, lambda config: None if config.hydra.mode == RunMode.MULTIRUN else read(config)
        )
        if job is not None:
            run(job)
            return
    _launch_with_hydra(command, parsed, read, run)
    for path in _progress_files:
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def _launch_with_hydra(
    command: str, parsed: Arguments, read: Callable[[DictConfig], Job], run: Callable[[Job], None]
) -> None:
    def task(config: DictConfig) -> None:
        register_resolver()  # a launcher may run this in a new process
        try:
            with one_message(command):
                hide_in(config)
                OmegaConf.update(config, "hydra", HydraConfig.get(), force_add=True)
                job = read(config)
            run(job)
        except (InputError, OwnCodeError, OSError) as error:
            if os.getpid() == launcher:
                raise _Refusal(error) from error
            raise

    launcher, _readers[:] = os.getpid(), [read]
    os.environ["HYDRA_FULL_ERROR"] = "1"
    folder = [f"--config-dir={parsed.folder}"] if parsed.folder else []
    sys.argv = [f"kcolor {command}", *_sweep_folder(parsed.overrides), *parsed.overrides, *folder, *parsed.flags]
    with one_message(command), _hydras_parser_mended(command):
        try:
            hydra.main(f"pkg://{PACKAGE}", parsed.config_name, version_base="1.3")(task)()
        except _Refusal as refusal:
            raise refusal.args[0] from None
        except ValueError as error:
            if "--cfg" not in str(error):  # how Hydra refuses flags that do not go together
                raise
            raise InputError(str(error)) from error


def _sweep_folder(overrides: list[str]) -> list[str]:
    """An override that sends Hydra's own files after the store, if that is kept beside a folder of plain MLflow's."""
    named = [each.removeprefix("tracking.dir=").strip("'") for each in overrides if each.startswith("tracking.dir=")]
    asked = Path(named[-1] if named else "mlruns")
    folder = Store(asked).folder
    return [] if folder == asked else [f"hydra.sweep.dir='{folder}/multirun/${{now:%Y-%m-%d_%H-%M-%S}}'"]


@contextmanager
def _hydras_parser_mended(command: str) -> Iterator[None]:
    """Its errors become ours. And one of its help texts is no string, which Python 3.14 refuses."""
    add_argument, refuse = argparse.ArgumentParser.add_argument, Parser(command, None).error

    def add(parser: argparse.ArgumentParser, *names: str, **options: Any) -> argparse.Action:
        return add_argument(
            parser, *names, **options if isinstance(options.get("help", ""), str) else options | {"help": ""}
        )

    with patch.multiple(argparse.ArgumentParser, add_argument=add, error=lambda _, message: refuse(message)):
        yield


def _resumed_name(jobs: list[SolveJob]) -> str:
    """A name for this multirun, which the same command keeps until all jobs have finished, in order to skip those."""
    searches = [
        [
            job.search.n,
            job.search.settings,
            job.search.seed,
            str(job.search.budget),
            str(job.out),
            *problem_keys(job.search.problem).values(),
        ]
        for job in jobs
    ]
    store = Store(jobs[0].tracking.dir)
    path, name = store.checkpoints / f"multirun-{digest([searches, sys.argv], 16)}.txt", ""
    store.open()
    with suppress(OSError, ValueError):
        name = path.read_text(encoding="ascii")
    if len(name) != 32 or not name.isalnum():
        write_atomically(path, name := uuid.uuid4().hex)
    _progress_files[:] = [path, *{Store(job.tracking.dir).checkpoints / f"multirun-{name}" for job in jobs}]
    return name
