"""Check that every colour class is connected and that every two classes meet.

A valid file prints `n=9 k=14 valid`, which proves psi_c(9) >= 14. An invalid one names its split
classes and the pairs that never meet. With several files, each line starts with the file's name.
--index and --host ask about another problem; a file that fails, but suits another index, says so.

It reads kcolor's JSON, node-link JSON, GraphML, a bare genome, an edge list or a matrix, as text or
in an .xlsx workbook, and tells which from the content. A folder stands for its .json, .graphml, .csv,
.tsv, .txt and .xlsx files; a note names its other files and its subfolders, which are not checked.

A gzipped file is read as a proof log of `kcolor prove`. One that holds prints `n=9 k=15 refuted`,
which proves psi_c(9) <= 14. The argument for that is not peer-reviewed.

Exit status: 0 if all are valid, 2 if any is unreadable, else 1."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import TextIO

from kcolor.formats import READ_FORMATS, load
from kcolor.formats.faults import fault_lines, other_index, summary
from kcolor.formats.folder import coloring_files
from kcolor.formats.hosts import as_host
from kcolor.formats.names import printable
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import OWN
from kcolor.model.verify import verify
from kcolor.proofs.files import is_log

from .arguments import Parser, add_problem_flags


def main(arguments: list[str]) -> int:
    parser = Parser("verify", __doc__)
    parser.add_argument("files", nargs="+", metavar="FILE", help="a colouring, a folder of them, or a proof log")
    add_reading_flags(parser)
    options = parser.parse_intermixed_args(arguments)
    if options.host not in (None, OWN):
        options.host = as_host(options.host)  # once for all the files
    status = 0
    for name in options.files:
        is_folder = os.path.isdir(name)  # noqa: PTH112 (Path.is_dir can raise)
        try:
            files = list(map(str, coloring_files(Path(name)))) if is_folder else [name]
        except InputError as error:
            files, status = [], _refuse(error)
        for file in files:
            prefix = f"{printable(file)}: " if is_folder or len(options.files) > 1 else ""
            try:
                status = max(status, _check(file, options, prefix))
            except InputError as error:
                status = _refuse(error)
    return status


def add_reading_flags(parser: Parser) -> None:
    """The flags of every command that reads a colouring."""
    help = f"how to read FILE where two readings fit: {', '.join(READ_FORMATS)}"
    parser.add_argument("--format", choices=READ_FORMATS, metavar="FORMAT", help=help)
    add_problem_flags(parser, reads_files=True)


def load_as_asked(file: str | Path, options: Namespace) -> Coloring:
    return load(file, format=options.format, index=options.index, host=options.host)


def _check(file: str, options: Namespace, prefix: str) -> int:
    """Print the verdict on one file, and return its exit status."""
    if is_log(Path(file)):
        return _check_log(file, prefix)
    coloring = load_as_asked(file, options)
    verdict = verify(coloring)
    _say(prefix + summary(verdict), sys.stdout)
    for line in fault_lines(coloring, verdict):
        _say(f"{prefix}  {line}", sys.stdout)
    if index := other_index(coloring, verdict):
        _say(f"{prefix}  it is valid for the {index} index; --index {index} checks that", sys.stdout)
    return 0 if verdict.valid else 1


def _check_log(file: str, prefix: str) -> int:
    from kcolor.proofs.check import Malformed, Refused, check, read_lines  # numpy loads only for a log

    try:
        n, k = check(read_lines(Path(file)))
    except (Malformed, OSError) as error:
        hint = "; if it is a colouring compressed with gzip, unpack it first"
        raise InputError(printable(f"{file}: this is no proof log: {error}{hint}")) from error
    except Refused as error:
        _say(f"{prefix}invalid proof log: {error}", sys.stdout)
        return 1
    _say(f"{prefix}n={n} k={k} refuted: psi_c({n}) <= {k - 1} (not peer-reviewed)", sys.stdout)
    return 0


def _refuse(error: InputError) -> int:
    _say(f"kcolor: {error}", sys.stderr)
    return 2


def _say(line: str, stream: TextIO) -> None:
    """Print a line. If its reader, such as `head`, has left, the checks go on so that the exit status is true."""
    try:
        print(line, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
