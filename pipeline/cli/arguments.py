"""The argument parser of the commands that take flags."""

import argparse
import re
from typing import TYPE_CHECKING, NoReturn

from kcolor.io.hosts import FAMILIES, as_host, problem_at
from kcolor.model.checks import InputError
from kcolor.model.indices import CONNECTED, INDICES
from kcolor.model.problem import Problem

if TYPE_CHECKING:
    from ..config.jobs import StoreJob


class Parser(argparse.ArgumentParser):
    """Reports a wrong argument like any other bad input: in one message."""

    def __init__(self, command: str, description: str | None) -> None:
        super().__init__(
            prog=f"kcolor {command}",
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a new flag must not break a script that shortened an old one
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


class StoreParser(Parser):
    """For a command that works on a store: its flags, and the config keys that say where the store is."""

    def __init__(self, command: str, description: str | None) -> None:
        super().__init__(command, description)
        self._command = command
        self.add_argument("--store", metavar="DIR", help="the store (mlruns); the same as tracking.dir=DIR")
        self.epilog = (
            "tracking.uri=URI, tracking.experiment=NAME and study.storage=URL name databases outside the store."
        )

    def parse_store(self, arguments: list[str]) -> tuple[argparse.Namespace, "StoreJob"]:
        """The flags, where `store` is set if the user named one in either way; and the store."""
        keys = [word for word in arguments if re.match(r"[+~]*(tracking|study|hydra)\b[\w./]*=", word)]
        chosen, rest = self.parse_known_intermixed_args([word for word in arguments if word not in keys])
        if named := [word for word in keys if word.startswith("tracking.dir=")]:
            if chosen.store:
                raise InputError("give --store or tracking.dir, not both")
            chosen.store = named[-1]
        elif chosen.store:
            keys.append(f"tracking.dir={chosen.store}")
        if flags := [word for word in rest if word.startswith("-")]:
            self.error(f"unrecognized arguments: {flags[0]}")

        from ..config.compose import compose
        from ..config.jobs import read_store

        return chosen, compose(self._command, keys + rest, read_store)


def wants_help(arguments: list[str], text: str | None) -> bool:
    """For the commands that Hydra parses: print their help, if it is asked for, without importing Hydra."""
    wanted = "--help" in arguments or "-h" in arguments
    if wanted:
        print(text, end="")
    return wanted


def add_problem_flags(parser: Parser, reads_files: bool = False) -> None:
    """--index and --host."""
    default = "the file's own, or else connected" if reads_files else "connected"
    parser.add_argument("--index", choices=INDICES, metavar="INDEX", help=f"{', '.join(INDICES)}; by default {default}")
    own = "; own means the edges that the colouring's file lists" * reads_files
    parser.add_argument("--host", metavar="GRAPH", help=f"a graph in place of K_n: {FAMILIES}, or a file{own}")


def chosen_problem(options: argparse.Namespace, ns: list[int] | None) -> tuple[list[int] | None, Problem]:
    """What --index and --host ask for. A host stands in place of the values of n."""
    index = options.index or CONNECTED
    if options.host is None:
        return ns, Problem(index)
    host = as_host(options.host)
    for n in ns or []:
        problem_at(n, index, host)  # refuses an n that disagrees
    return [host.n], Problem(index, host)
