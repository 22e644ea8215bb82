"""Runs a command that takes config keys: once, or through Hydra's own command line for flags like --multirun."""

import argparse
import os
import re
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import hydra
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.experimental.callback import Callback
from hydra.types import RunMode
from hydra.utils import get_method
from omegaconf import DictConfig, OmegaConf

from kcolor.io.atomic import write_atomically
from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ..config import jobs as multirun
from ..config.compose import Arguments, compose_parsed, is_config_file, one_message, parse
from ..config.experiment import Experiment, changes, differing_keys
from ..config.folders import PACKAGE, shipped_beside
from ..config.jobs import ExperimentJob, SolveJob
from ..config.passwords import command_line, hide_in
from ..config.problem import problem_keys
from ..config.tuned import register_resolver
from ..config.values import digest
from ..store.folder import Store
from .arguments import Parser

_READER_KEY = "hydra.callbacks.preflight.reader"
_SAME_AT_EVERY_N = "arms", "index", "host"  # in a comparison
_COMMANDS_WITH_KEYS = "solve", "sweep", "compare", "prove"
_FLAGS_WITHOUT_A_JOB = {"--hydra-help", "-sc", "--shell-completion"}


class _Refusal(BaseException):
    """Carries an error through Hydra, which would add a message to a job's and make a warning of a callback's."""


class Preflight(Callback):
    """Before a multirun: checks every job, and takes passwords out of the config that Hydra is about to save.

    Hydra builds it from conf/common.yaml. `reader` is the dotted name of the function that reads the command's config.
    Its other keys there only carry the command's own keys to each job.
    """

    def __init__(self, reader: str, **_: object) -> None:
        self._reader = reader
        self._progress_files: list[Path] = []

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        try:
            hide_in(config)
            loader, read = GlobalHydra.instance().config_loader(), get_method(self._reader)
            typed: Any = OmegaConf.to_container(config.hydra.overrides.task)
            overrides = OverridesParser.create(loader).parse_overrides(typed)
            jobs = [read(loader.load_sweep_config(config, list(job))) for job in product(*map(_choices, overrides))]
            if isinstance(jobs[0], ExperimentJob):
                _check_names(jobs)
            name = self._resumed_name(jobs) if isinstance(jobs[0], SolveJob) else ""
            multirun.announce(name, [each.key_or_group for each in overrides if each.is_sweep_override()])
        except Exception as error:
            raise _Refusal(error) from error

    def on_multirun_end(self, config: DictConfig, **_: Any) -> None:
        """Forget which jobs have finished. Hydra calls this only if all have."""
        for path in self._progress_files:
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)

    def _resumed_name(self, jobs: list[SolveJob]) -> str:
        """Return a name that the same command keeps until all its jobs have finished, to skip those that have."""
        store = Store(jobs[0].tracking.dir)
        store.open()
        typed = [word for word in sys.argv if not word.startswith(_READER_KEY)]
        path = store.checkpoints / f"multirun-{digest([list(map(_identity, jobs)), typed], 16)}.txt"
        name = ""
        with suppress(OSError, ValueError):
            name = path.read_text(encoding="ascii")
        if len(name) != 32 or not name.isalnum():
            name = uuid.uuid4().hex
            write_atomically(path, name)
        self._progress_files = [path, *{Store(job.tracking.dir).checkpoints / f"multirun-{name}" for job in jobs}]
        return name


def launch(command: str, arguments: list[str], reader: str, run: Callable[[Any], None]) -> None:
    """`run` the job that the function named `reader` makes of the config; once, or for each job of a multirun."""
    read = get_method(reader)
    typed = command_line(command, arguments)  # a launcher pickles what a job refers to, so that must hold no password

    def run_as_typed(job: object) -> None:
        run(replace(job, command=typed) if isinstance(job, ExperimentJob) else job)

    def read_unless_multirun(config: DictConfig) -> object:
        return None if config.hydra.mode == RunMode.MULTIRUN else read(config)

    if _FLAGS_WITHOUT_A_JOB.intersection(arguments):
        _ask_hydra(command, arguments)
        return
    parsed = parse(command, arguments)
    needs_hydra = parsed.flags or any(word.lstrip("+").startswith("hydra") and "=" in word for word in arguments)
    job = None if needs_hydra else compose_parsed(command, parsed, read_unless_multirun)
    if job is None:
        _launch_with_hydra(command, parsed, reader, run_as_typed)
    else:
        run_as_typed(job)


def complete(arguments: Sequence[str], commands: Sequence[str]) -> None:
    """Answer `kcolor -sc ...`: install Hydra's completion, or complete the line that the shell has in COMP_LINE."""
    if not any(word.startswith("query=") for word in arguments):
        _ask_hydra("sweep", arguments)
        return
    _, *words = re.split(r"\s+", os.environ.get("COMP_LINE", "").lstrip())
    if len(words) < 2:
        print(*commands, sep="\n")
    elif words[0] in _COMMANDS_WITH_KEYS:
        command, *typed = words
        os.environ["COMP_LINE"] = " ".join(["kcolor", *(word for word in typed if not is_config_file(word))])
        with suppress(InputError):  # a line that is half typed need not make sense
            _ask_hydra(command, arguments, typed[:-1])


def _ask_hydra(command: str, arguments: Sequence[str], typed: Sequence[str] = ()) -> None:
    """Let Hydra answer arguments that run no job, about the config that the `typed` words name."""
    sys.argv = ["kcolor", *arguments]
    _hydra_main(command, parse(command, list(typed)), lambda _: None)


def _launch_with_hydra(command: str, parsed: Arguments, reader: str, run: Callable[[Any], None]) -> None:
    launcher = os.getpid()

    def task(config: DictConfig) -> None:
        register_resolver()  # a launcher may run this in a new process
        try:
            with one_message(command):
                hide_in(config)
                OmegaConf.update(config, "hydra", HydraConfig.get(), force_add=True)
                job = get_method(reader)(config)
            run(job)
        except (InputError, OwnCodeError, OSError) as error:
            if os.getpid() == launcher:
                raise _Refusal(error) from error
            raise

    folder = [f"--config-dir={parsed.folder}"] if parsed.folder else []
    ours = [f"{_READER_KEY}={reader}", *_sweep_folder(parsed.overrides)]
    sys.argv = [f"kcolor {command}", *ours, *parsed.overrides, *folder, *parsed.flags]
    _hydra_main(command, parsed, task)


def _hydra_main(command: str, parsed: Arguments, task: Callable[[DictConfig], None]) -> None:
    """Run Hydra's own command line on `sys.argv`."""
    os.environ["HYDRA_FULL_ERROR"] = "1"
    shipped = str(shipped_beside(parsed.folder) or f"pkg://{PACKAGE}")
    with one_message(command), _hydras_parser_mended(command):
        try:
            hydra.main(shipped, parsed.config_name, version_base="1.3")(task)()
        except _Refusal as refusal:
            raise refusal.args[0] from None
        except ValueError as error:
            if "--cfg" not in str(error):  # how Hydra refuses flags that do not go together
                raise
            raise InputError(str(error)) from error


def _check_names(jobs: Sequence[Any]) -> None:
    """Refuse a multirun with a job whose `study.name` an earlier job, or the store, has given to other settings."""
    from ..config.sweep_job import SweepJob
    from ..store.experiments import ExperimentDatabase
    from ..study.resuming import Request

    begun: dict[tuple[object, str], dict[int, Experiment]] = {}
    for job in jobs:
        is_sweep = isinstance(job, SweepJob)
        experiments, at = (job.studies, job.study_at) if is_sweep else (job.comparisons, job.comparison_at)
        if (name := experiments[0].given_name) is None:
            continue
        earlier = begun.setdefault((job.storage or job.tracking.dir.resolve(), name), {})
        ns = [each.n for each in experiments]
        for was in earlier.values():
            keys = differing_keys(was, at(was.n)) if was.n in ns or not is_sweep else []
            if keys := [key for key in keys if was.n in ns or key.startswith(_SAME_AT_EVERY_N)]:
                raise InputError(
                    f"two jobs share study.name={name}, but {'; '.join(changes(was, at(was.n), keys))}. "
                    "Leave study.name out, and each job gets a name of its own"
                )
        earlier |= {each.n: each for each in experiments}
        if is_sweep or not job.tunings:  # tuned arms are known by their studies, which only the job itself finds
            with closing(ExperimentDatabase(Store(job.tracking.dir), job.storage)) as database, database.errors():
                Request(experiments, at, job.target_can_move).resumed(database)


def _choices(override: Override) -> list[str]:
    """Return the override as each job of a multirun has it."""
    if override.is_sweep_override():
        return [f"{override.get_key_element()}={value}" for value in override.sweep_string_iterator()]
    return [str(override.input_line)]


def _identity(job: SolveJob) -> list[object]:
    search = job.search
    problem = problem_keys(search.problem).values()
    return [search.n, search.settings, search.seed, str(search.budget), str(job.out), *problem]


def _sweep_folder(overrides: list[str]) -> list[str]:
    """Return the override that sends Hydra's files to a store which is kept beside a folder of plain MLflow's."""
    named = [each.removeprefix("tracking.dir=").strip("'") for each in overrides if each.startswith("tracking.dir=")]
    asked = Path(named[-1] if named else "mlruns")
    folder = Store(asked).folder
    return [] if folder == asked else [f"hydra.sweep.dir='{folder}/multirun/${{now:%Y-%m-%d_%H-%M-%S}}'"]


@contextmanager
def _hydras_parser_mended(command: str) -> Iterator[None]:
    """Make the errors of Hydra's parser ours, and its help texts strings, as Python 3.14 demands.

    Hydra builds its parser where no caller can reach it, so the class is changed for the length of the block.
    """
    parser: Any = argparse.ArgumentParser
    add_argument, error = parser.add_argument, parser.error

    def add_with_text(self: argparse.ArgumentParser, *names: str, **options: Any) -> Any:
        if not isinstance(options.get("help", ""), str):
            options["help"] = repr(options["help"])
        return add_argument(self, *names, **options)

    def refuse(_: argparse.ArgumentParser, message: str) -> None:
        Parser(prog=f"kcolor {command}").error(message)

    parser.add_argument, parser.error = add_with_text, refuse
    try:
        yield
    finally:
        parser.add_argument, parser.error = add_argument, error
