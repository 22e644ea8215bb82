"""What is proved about psi_c(n), where each number comes from, and how it compares with the literature.

examples:
  kcolor bounds                          a row for each n from 2 to 64
  kcolor bounds --n 2..128 --csv
  kcolor bounds --table 3 --latex        the paper's Table 3, with our rows
  kcolor bounds --n 2..31 --figure f.pdf the paper's Figure 2, with our bounds
  kcolor bounds --index achromatic       another index
  kcolor bounds --host K5,5              another graph; a small one is settled by an exact search
  kcolor bounds --host K2..6,2..7        a row for each graph of a range, or of a graph6 file of many lines
  geng -c 7 | kcolor bounds --host - --csv

Our upper bounds, those above n = 7, are not peer-reviewed.
"""

import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from pathlib import Path

from kcolor.api.known import KnownBounds, bounds_of
from kcolor.bounds.literature import PUBLISHED_LOWER
from kcolor.io.atomic import write_atomically
from kcolor.io.families import Edgeless, count_hosts, hosts_in
from kcolor.model.checks import MAX_FILE_N, MAX_SEARCH_N, InputError, check_choice
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Host
from kcolor.render.image import figure_bytes

from ..config.options import read_workers
from ..config.values import read_ns
from ..report.bounds import (
    PAPER_TABLES,
    HostRow,
    as_csv,
    bounds_figure,
    family_sheet,
    host_name,
    host_row,
    overview,
    paper_table,
)
from ..report.table import Sheet, as_latex, as_markdown, as_terminal
from ..run.pool import map_in_order
from .arguments import Parser, add_problem_flags, chosen_problem

_FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
_SECONDS_BETWEEN_LINES = 10  # of a family's progress


def add_bounds(parser: Parser) -> None:
    parser.define(_bounds, __doc__)
    parser.key_pattern = "n="
    parser.add_argument("--n", help=f"one n, a range 9..16 or a list 9,13,31, up to {MAX_FILE_N}; also as n=9..16")
    parser.add_argument("--table", type=int, choices=PAPER_TABLES, help="one of the paper's tables (n = 2..31)")
    add_problem_flags(parser)
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV, with every column")
    output.add_argument("--markdown", action="store_true", help="print Markdown")
    output.add_argument("--latex", action="store_true", help="print LaTeX")
    output.add_argument("--figure", type=Path, metavar="FILE", help=f"draw a figure: {', '.join(_FIGURE_SUFFIXES)}")


def _bounds(options: Namespace) -> int:
    if options.keys:
        options.n = options.keys[-1].removeprefix("n=")
    if options.figure:
        check_choice("the suffix of --figure", options.figure.suffix.lower(), _FIGURE_SUFFIXES)
    if family := family_in(options):
        if options.table or options.figure:
            raise InputError("--table and --figure go by n, so they take no family of hosts")
        if options.csv:
            print_as_made(as_csv((row.name, row.bounds) for row in family))
        else:
            print_as_made(_as_asked(family_sheet(family, options.index or CONNECTED), options))
        return 0
    rows = _rows(options)
    if options.figure:
        write_atomically(options.figure, figure_bytes(bounds_figure(rows), options.figure.suffix[1:].lower(), dpi=200))
        print(options.figure)
    elif options.csv:
        print("".join(as_csv((host_name(row), row) for row in rows)), end="")
    else:
        sheet = paper_table(options.table, rows) if options.table else overview(rows)
        print("".join(_as_asked(sheet, options)), end="")
    return 0


def _rows(options: Namespace) -> list[KnownBounds]:
    given = None if options.n is None else sorted(read_ns(options.n, MAX_FILE_N))
    ns, problem = chosen_problem(options, given)
    if options.table and not problem.is_default:
        raise InputError("the paper's tables are those of the connected index of K_n, so --table takes no other")
    default = PUBLISHED_LOWER if options.table else range(2, MAX_SEARCH_N + 1)
    return [bounds_of(n, problem) for n in ns or default]


def _as_asked(sheet: Sheet, options: Namespace) -> Iterator[str]:
    if options.markdown:
        return as_markdown(sheet)
    if options.latex:
        return as_latex(sheet)
    return as_terminal(sheet)


def family_in(options: Namespace) -> Iterator[HostRow] | None:
    """Return the rows of --host if it names several graphs. A lone one goes to `options.host`: a pipe is read once."""
    if options.host is None:
        return None
    hosts = hosts_in(options.host)
    first = list(islice(hosts, 2))
    if len(first) == 1 and isinstance(first[0], Host):
        options.host = first[0]
        return None
    if options.n is not None:
        raise InputError("a family of hosts stands in place of n; leave --n out")
    return _with_progress(chain(first, hosts), count_hosts(options.host), options.index or CONNECTED)


def _with_progress(hosts: Iterable[Host | Edgeless], count: int | None, index: str) -> Iterator[HostRow]:
    of_all = "" if count is None else f" of {count:,}"
    last_line = time.monotonic()
    with closing(map_in_order(partial(host_row, index=index), hosts, read_workers("workers", None))) as rows:
        for done, row in enumerate(rows, 1):
            if time.monotonic() - last_line >= _SECONDS_BETWEEN_LINES:
                print(f"{done:,}{of_all} graphs", file=sys.stderr, flush=True)
                last_line = time.monotonic()
            yield row


def print_as_made(pieces: Iterable[str]) -> None:
    for piece in pieces:
        print(piece, end="", flush=True)
