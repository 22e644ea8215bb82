"""The argument parser of the commands that take flags."""

import argparse
from typing import TYPE_CHECKING, NoReturn

from kcolor.model.checks import InputError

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
        where = "where the store is: tracking.dir (mlruns), tracking.uri, study.storage"
        self.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help=where)

    def parse_store(self, arguments: list[str]) -> tuple[argparse.Namespace, "StoreJob"]:
        chosen = self.parse_intermixed_args(arguments)

        from ..config.jobs import read_store
        from ..config.launch import compose

        return chosen, compose(self._command, "store", chosen.overrides, read_store)


def wants_help(arguments: list[str], text: str | None) -> bool:
    """For the commands that Hydra parses: print their help, if it is asked for, without importing Hydra."""
    wanted = "--help" in arguments or "-h" in arguments
    if wanted:
        print(text, end="")
    return wanted
