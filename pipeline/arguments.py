"""The argument parser of the commands that take flags."""

import argparse
from typing import NoReturn

from kcolor.checks import InputError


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
