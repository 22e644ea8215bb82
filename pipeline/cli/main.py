"""The `kcolor` command: parses its words, runs one command, and turns errors into exit statuses."""

import io
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from kcolor import __version__
from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ..run.process import collect_rarely, on_note
from .arguments import Parser


class _Command(NamedTuple):
    """Its module has `add_NAME(parser)`, which gives the parser its arguments and the function `run`."""

    module: str
    summary: str


_GROUPS = {
    "run experiments, tracked in MLflow": {
        "solve": _Command("searches", "one search for a colouring"),
        "sweep": _Command("experiments", "tune a solver, with one Optuna study for each n"),
        "compare": _Command("experiments", "solvers or settings against each other, with statistics"),
        "rerun": _Command("searches", "repeat a stored run"),
    },
    "look at the store": {
        "ui": _Command("ui", "open MLflow's UI"),
        "studies": _Command("studies", "list, show, extend, remove, export or import studies"),
        "report": _Command("store", "write a static site of the records and your studies"),
        "sync": _Command("store", "send the runs that wait for MLflow"),
        "upgrade": _Command("store", "upgrade its databases for a newer MLflow or Optuna"),
    },
    "work with colourings": {
        "verify": _Command("verify", "check them"),
        "view": _Command("view", "draw one as a page or a figure"),
        "convert": _Command("convert", "write one in another format"),
    },
    "what is known": {
        "bounds": _Command("bounds", "what is proved about each n"),
        "records": _Command("records", "show, export or improve the best known colourings"),
        "prove": _Command("searches", "decide by exhaustive search whether k colours are possible"),
    },
}
COMMANDS = {name: command for group in _GROUPS.values() for name, command in group.items()}

_EPILOG = """\
`kcolor COMMAND --help` says more. Exit status: 0 done or valid, 1 an invalid colouring, 2 bad input,
70 a fault in kcolor, 130 interrupted."""


def main() -> int:
    """Run the command line, and return its exit status."""
    collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack ψ, or a letter of a user's name
    on_note(lambda message: print(f"kcolor: note: {message}", file=sys.stderr, flush=True))
    try:
        status = run_command(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OwnCodeError, OSError) as error:  # such as a full disk
        print(f"kcolor: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("kcolor: interrupted", file=sys.stderr)
        return 130
    except MemoryError:
        print("kcolor: out of memory", file=sys.stderr)
        return 2
    except Exception:
        traceback.print_exc()
        print("kcolor: this is a fault in kcolor itself; please report it with the lines above", file=sys.stderr)
        return 70
    return status


def run_command(words: Sequence[str]) -> int:
    """Run the command that these words name, and return its exit status."""
    if not words or words[0] == "help":
        words = [*words[1:2], "--help"]
    if words[0] in ("-sc", "--shell-completion"):  # Hydra's scripts call the program without a command
        from .launch import complete

        complete(words, list(COMMANDS))
        return 0
    options = _parser(words[0]).parse_args(words)
    status: int = options.run(options)
    return status


def _parser(chosen: str) -> Parser:
    """Return the parser of all commands. Only the chosen one is imported and gets its arguments, for a quick start."""
    lines = []
    for purpose, group in _GROUPS.items():
        lines += [f"{purpose}:", *(f"  {name:<9}{command.summary}" for name, command in group.items())]
    usage = "kcolor COMMAND [ARGUMENTS]    such as: kcolor solve n=30 solver=auto out=k30.json"
    parser = Parser(prog="kcolor", usage=usage, description="\n".join(lines), epilog=_EPILOG)
    parser.add_argument("--version", action="version", version=f"kcolor {__version__}")
    commands = parser.add_subparsers(prog="kcolor", metavar="COMMAND", required=True, help="one of the above")
    for name, command in COMMANDS.items():
        subparser = commands.add_parser(name)
        if name == chosen:
            getattr(import_module(f".{command.module}", __package__), f"add_{name}")(subparser)
    return parser
