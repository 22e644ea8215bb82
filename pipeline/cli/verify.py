"""Check that every colour class is connected and that every two classes meet.

A valid file prints `n=9 k=14 valid`, which proves psi_c(9) >= 14. An invalid one names its split
classes and the pairs that never meet. With several files, each line starts with the file's name.
--index and --host ask about another problem; a file that fails, but suits another index, says so.

It reads kcolor's JSON, node-link JSON, GraphML, GML, GEXF, DOT, a bare genome, an edge list or a
matrix, as text or in an .xlsx workbook, and tells which from the content. A folder stands for its
proof logs and for its files that have the suffix of such a format or hold a colouring; a note
names its other files and its subfolders, which are not checked.

A proof log of `kcolor prove` may be gzipped or unpacked. One that holds prints `n=9 k=15 refuted`,
which proves psi_c(9) <= 14. The argument for that is not peer-reviewed.

--repair OUT writes the nearest valid colouring that a search of a few seconds finds, and lists the
changes. It recolours as few edges as it can so that all colours stay, and else gives up as few
classes as it can. The exit status is still that of FILE.

Exit status: 0 if all are valid, 2 if any is unreadable, else 1."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import TextIO

from kcolor.io import READ_FORMATS, format_of, load
from kcolor.io.faults import fault_lines, other_index, summary
from kcolor.io.folder import files_to_check
from kcolor.io.hosts import as_host
from kcolor.io.losses import left_out
from kcolor.io.names import color_names, counted, printable, quoted, some, vertex_names
from kcolor.io.overwrite import save_keeping
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.indices import index_named
from kcolor.model.problem import OWN
from kcolor.model.verify import verify
from kcolor.proofs.refuted import LOG_SUFFIXES, is_log

from .arguments import Parser, add_problem_flags


def add_verify(parser: Parser) -> None:
    parser.define(_verify, __doc__)
    parser.rest = "files"
    parser.add_argument("files", nargs="+", metavar="FILE", help="a colouring, a folder of them, or a proof log")
    parser.add_argument("--repair", metavar="OUT", help="write the nearest valid colouring to this file")
    add_reading_flags(parser)


def _verify(options: Namespace) -> int:
    if options.repair is not None:
        if len(options.files) > 1 or _is_folder(options.files[0]) or is_log(Path(options.files[0])):
            options.parser.error("--repair takes one FILE, which must be a colouring")
        format_of(options.repair)  # refuses an unknown suffix before the search
    if options.host not in (None, OWN):
        options.host = as_host(options.host)  # once for all the files
    return max(_check_argument(name, options) for name in options.files)


def add_reading_flags(parser: Parser) -> None:
    """The flags of every command that reads a colouring."""
    help = f"how to read FILE where several readings fit: {', '.join(READ_FORMATS)}"
    parser.add_argument("--format", choices=READ_FORMATS, metavar="FORMAT", help=help)
    add_problem_flags(parser, reads_files=True)


def load_as_asked(file: str | Path, options: Namespace) -> Coloring:
    return load(file, format=options.format, index=options.index, host=options.host)


def _check_argument(name: str, options: Namespace) -> int:
    """Check a file, or all of a folder's, and return the worst exit status."""
    is_folder = _is_folder(name)
    try:
        files = list(map(str, files_to_check(Path(name), _is_log_by_name))) if is_folder else [name]
    except InputError as error:
        return _refuse(error)
    statuses = []
    for file in files:
        prefix = f"{printable(file)}: " if is_folder or len(options.files) > 1 else ""
        try:
            statuses.append(_check(file, options, prefix))
        except InputError as error:
            statuses.append(_refuse(error))
    return max(statuses)


def _is_folder(name: str) -> bool:
    return os.path.isdir(name)  # noqa: PTH112 (Path.is_dir can raise)


def _is_log_by_name(path: Path) -> bool:
    """Other things are compressed with gzip too, so in a folder a log must also be named like one."""
    return path.suffix in LOG_SUFFIXES and ".jsonl" in path.name and is_log(path)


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
        _say(f"{prefix}  it is valid for the {index_named(index).title}; --index {index} checks that", sys.stdout)
    if options.repair is not None:
        _repair(coloring, file, options.repair)
    return 0 if verdict.valid else 1


def _repair(coloring: Coloring, file: str, out: str) -> None:
    """Write the nearest valid colouring, and list the changes in the file's own names."""
    from kcolor.solvers.repair import repair

    found = repair(coloring)
    repaired = found.coloring
    save_keeping(repaired, out, source=file)
    changes = f"{counted(len(found.changes), 'edge')} recoloured" if found.changes else "no edge recoloured"
    _say(f"{printable(out)}: {summary(verify(repaired))}, with {changes}", sys.stdout)

    vertices, old_names, new_names = vertex_names(coloring), color_names(coloring), color_names(repaired)
    for change in found.changes:
        edge = f"edge ({quoted(vertices[change.u])}, {quoted(vertices[change.v])})"
        _say(f"  {edge}: {quoted(old_names[change.old])} -> {quoted(new_names[change.new])}", sys.stdout)
    if found.given_up:
        names = some((quoted(old_names[color]) for color in found.given_up), limit=coloring.k)
        _say(f"  {counted(len(found.given_up), 'class', 'classes')} given up: {names}", sys.stdout)
    if dropped := len(coloring.colors) - len(repaired.colors):
        _say(f"  {counted(dropped, 'edge')} left out, since only one component of the host can be coloured", sys.stdout)
    if lost := left_out(repaired, format_of(out)):
        _say(f"kcolor: note: the format {format_of(out)} has no place for {lost}", sys.stderr)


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
