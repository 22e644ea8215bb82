"""The parser of every command, and the arguments that several share."""

import argparse
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from kcolor.io.hosts import FAMILIES, as_host, problem_at
from kcolor.model.checks import InputError
from kcolor.model.indices import CONNECTED, INDICES
from kcolor.model.problem import Problem

if TYPE_CHECKING:
    from ..config.jobs import StoreJob

STORE_KEYS = r"[+~]*(tracking|study|hydra)\b[\w./]*="


class Parser(argparse.ArgumentParser):
    """Takes config keys among the flags, and reports a wrong argument like any other bad input.

    key_pattern: the words that begin like this go to `keys` as they are, wherever they stand.
    rest: the list that takes the words which are left over, so that flags may stand between its members.
    """

    key_pattern: str | None = None
    rest: str | None = None

    def __init__(self, **options: Any) -> None:
        # A new flag must not break a script that shortened an old one.
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options)

    def define(self, run: Callable[[argparse.Namespace], int], description: str | None) -> None:
        """Say what the command does. `run` gets the options, with this parser as `parser`, and returns the status."""
        self.description = description
        self.set_defaults(run=run, parser=self)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        keys = [word for word in args if self.key_pattern and re.match(self.key_pattern, word)]
        options, left = super().parse_known_args([word for word in args if word not in keys], namespace)
        if self.key_pattern:
            options.keys = keys
        if unknown := [word for word in left if word.startswith("-") or not self.rest]:
            self.error(f"unrecognized arguments: {unknown[0].partition('=')[0]}")  # a value may hold a password
        if self.rest:
            setattr(options, self.rest, getattr(options, self.rest) + left)
        return options, []

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def add_store_flag(parser: Parser) -> None:
    """Add --store, which `store_job` reads."""
    help = "the store (mlruns); the same as tracking.dir=DIR"
    parser.add_argument("--store", default=argparse.SUPPRESS, metavar="DIR", help=help)
    parser.epilog = "tracking.uri=URI, tracking.experiment=NAME and study.storage=URL name databases outside the store."


def add_store_arguments(parser: Parser) -> None:
    """Add --store, and the config keys and file that say where a store is."""
    add_store_flag(parser)
    parser.key_pattern, parser.rest = STORE_KEYS, "keys"


def store_keys(options: argparse.Namespace) -> list[str]:
    """Return the config keys that the user gave, with --store as one of them."""
    if "store" not in options:
        return list(options.keys)
    if any(word.startswith("tracking.dir=") for word in options.keys):
        raise InputError("give --store or tracking.dir, not both")
    return [*options.keys, f"tracking.dir={options.store}"]


def store_job(command: str, options: argparse.Namespace) -> "StoreJob":
    """Return the store that the user named."""
    from ..config.compose import compose
    from ..config.jobs import read_store

    return compose(command, store_keys(options), read_store)


def add_problem_flags(parser: Parser, reads_files: bool = False) -> None:
    """Add --index and --host."""
    default = "the file's own, or else connected" if reads_files else "connected"
    parser.add_argument("--index", choices=INDICES, metavar="INDEX", help=f"{', '.join(INDICES)}; by default {default}")
    own = "; own means the edges that the colouring's file lists" * reads_files
    parser.add_argument("--host", metavar="GRAPH", help=f"a graph in place of K_n: {FAMILIES}, or a file{own}")


def chosen_problem(options: argparse.Namespace, ns: list[int] | None) -> tuple[list[int] | None, Problem]:
    """Return the n and the problem that --index and --host ask for. A host stands in place of the values of n."""
    index = options.index or CONNECTED
    if options.host is None:
        return ns, Problem(index)
    host = as_host(options.host)
    for n in ns or []:
        problem_at(n, index, host)  # refuses an n that disagrees
    return [host.n], Problem(index, host)
