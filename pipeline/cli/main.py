"""The `kcolor` command: picks a command, imports it alone, and turns its errors into exit statuses."""

import io
import os
import sys
import traceback
import warnings
from importlib import import_module
from typing import Any

from kcolor.model.checks import InputError, Note

from ..workers.worker import collect_rarely

COMMANDS = {
    "sweep": "tune a solver with one Optuna study per n, tracked in MLflow",
    "solve": "one tracked search for a colouring",
    "ui": "open MLflow's UI on the store",
    "verify": "check colourings",
    "convert": "write a colouring in another format",
    "view": "draw a colouring as a page or a figure",
    "records": "show, export or improve the best known colourings",
    "bounds": "what is proved about each n",
    "prove": "decide by exhaustive search whether k colours are possible",
    "report": "write the static report",
    "sync": "send runs that wait for a server, and mend a moved store",
    "upgrade": "back up and upgrade a store's databases for a newer MLflow or Optuna",
}

_HELP = """\
kcolor finds and checks edge-colourings of K_n in which every colour class is connected and every
two classes meet. A colouring with k colours proves psi_c(n) >= k.

usage: kcolor COMMAND [ARGUMENTS]

{commands}

examples:
  kcolor sweep n=9..12
  kcolor solve n=30 solver=auto budget.seconds=5 out=k30.json
  kcolor verify k30.json

`kcolor COMMAND --help` says more. Exit status: 0 done or valid, 1 an invalid colouring, 2 bad input,
70 a fault in kcolor, 130 interrupted."""


def main() -> int:
    collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack ψ, or a letter of a user's name
    _print_notes()
    try:
        status = _dispatch(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError) as error:  # such as a full disk
        print(f"kcolor: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("kcolor: interrupted", file=sys.stderr)
        return 130
    except Exception:
        traceback.print_exc()
        print("kcolor: this is a fault in kcolor itself; please report it with the lines above", file=sys.stderr)
        return 70
    return status


def _print_notes() -> None:
    """The layers below the command line say things with a `Note` warning, and print nothing themselves."""
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if issubclass(category, Note):
            print(f"kcolor: note: {message}", file=sys.stderr, flush=True)
        else:
            show_others(message, category, *where)

    warnings.showwarning = show  # type: ignore[assignment]
    warnings.simplefilter("always", Note)


def _dispatch(arguments: list[str]) -> int:
    command = arguments[0] if arguments else "--help"
    if command in ("--help", "-h", "help"):
        print(_HELP.format(commands="\n".join(f"  {name:<9}{summary}" for name, summary in COMMANDS.items())))
        return 0
    if command == "--version":
        from importlib.metadata import version

        print("kcolor", version("kcolor"))
        return 0
    if command not in COMMANDS:
        raise InputError(f"unknown command {command!r}; the commands are {', '.join(COMMANDS)}")
    status: int = import_module(f".{command}", __package__).main(arguments[1:])
    return status
