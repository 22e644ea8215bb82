"""The `kcolor` command: picks a command, imports it alone, and turns its errors into exit statuses."""

import io
import os
import sys
import traceback
from importlib import import_module

from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ..run.process import collect_rarely, on_note

_GROUPS = {
    "run experiments, tracked in MLflow": {
        "solve": "one search for a colouring",
        "sweep": "tune a solver, with one Optuna study for each n",
        "compare": "solvers or settings against each other, with statistics",
        "rerun": "repeat a stored run",
    },
    "look at the store": {
        "ui": "open MLflow's UI",
        "studies": "list, show, extend, remove, export or import studies",
        "report": "write a static site of the records and your studies",
        "sync": "send the runs that wait for MLflow",
        "upgrade": "upgrade its databases for a newer MLflow or Optuna",
    },
    "work with colourings": {
        "verify": "check them",
        "view": "draw one as a page or a figure",
        "convert": "write one in another format",
    },
    "what is known": {
        "bounds": "what is proved about each n",
        "records": "show, export or improve the best known colourings",
        "prove": "decide by exhaustive search whether k colours are possible",
    },
}
COMMANDS = [name for group in _GROUPS.values() for name in group]

_HELP = """\
usage: kcolor COMMAND [ARGUMENTS]    such as: kcolor solve n=30 solver=auto out=k30.json
{commands}
`kcolor COMMAND --help` says more. Exit status: 0 done or valid, 1 an invalid colouring, 2 bad input,
70 a fault in kcolor, 130 interrupted."""


def main() -> int:
    collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack ψ, or a letter of a user's name
    on_note(lambda message: print(f"kcolor: note: {message}", file=sys.stderr, flush=True))
    try:
        status = _dispatch(sys.argv[1:])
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


def _dispatch(arguments: list[str]) -> int:
    command = arguments[0] if arguments else "--help"
    if command in ("--help", "-h", "help"):
        print(_HELP.format(commands=_list_of_commands()))
        return 0
    if command == "--version":
        from importlib.metadata import version

        print("kcolor", version("kcolor"))
        return 0
    if command not in COMMANDS:
        raise InputError(f"unknown command {command!r}; the commands are {', '.join(COMMANDS)}")
    status: int = import_module(f".{command}", __package__).main(arguments[1:])
    return status


def _list_of_commands() -> str:
    lines = []
    for purpose, commands in _GROUPS.items():
        lines.append(f"{purpose}:")
        lines += [f"  {name:<9}{text}" for name, text in commands.items()]
    return "\n".join(lines)
