"""Check that every colour class is connected and that every two classes meet.

A valid file prints `n=9 k=14 valid`, which proves psi_c(9) >= 14. An invalid one names its split
classes and the pairs that never meet. With several files, each line starts with the file's name.

It reads kcolor's JSON, node-link JSON, GraphML, a bare genome, an edge list or a matrix, and tells
which from the content.

Exit status: 0 if all are valid, 2 if any is unreadable, else 1."""

import sys

from kcolor.formats import FORMATS, load
from kcolor.formats.faults import fault_lines, summary
from kcolor.formats.names import printable
from kcolor.model.checks import InputError
from kcolor.model.verify import verify

from .arguments import Parser


def main(arguments: list[str]) -> int:
    parser = Parser("verify", __doc__)
    parser.add_argument("files", nargs="+", metavar="FILE", help="a colouring")
    add_format_flag(parser)
    options = parser.parse_intermixed_args(arguments)
    status = 0
    for file in options.files:
        try:
            coloring = load(file, format=options.format)
        except InputError as error:
            print(f"kcolor: {error}", file=sys.stderr)
            status = 2
            continue
        verdict = verify(coloring)
        prefix = f"{printable(file)}: " if len(options.files) > 1 else ""
        print(prefix + summary(verdict), flush=True)
        for line in fault_lines(coloring, verdict):
            print(f"{prefix}  {line}", flush=True)
        status = max(status, 0 if verdict.valid else 1)
    return status


def add_format_flag(parser: Parser) -> None:
    """The flag of every command that reads a colouring."""
    help = f"how to read FILE where two readings fit: {', '.join(FORMATS)}"
    parser.add_argument("--format", choices=FORMATS, metavar="FORMAT", help=help)
