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

import io
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from kcolor.api.known import KnownBounds, bounds_of
from kcolor.bounds.literature import PUBLISHED_LOWER
from kcolor.io.atomic import write_atomically
from kcolor.model.checks import MAX_FILE_N, MAX_SEARCH_N, InputError, check_choice

from ..config.values import read_ns
from ..report.bounds import PAPER_TABLES, as_csv, bounds_figure, family_sheet, host_name, overview, paper_table
from ..report.table import Sheet, as_latex, as_markdown, as_terminal
from .arguments import Parser, add_problem_flags, chosen_problem
from .family import family_in

_FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


def main(arguments: list[str]) -> int:
    options = _parse(arguments)
    if family := family_in(options):
        if options.table or options.figure:
            raise InputError("--table and --figure go by n, so they take no family of hosts")
        if options.csv:
            family.print(as_csv((row.name, row.bounds) for row in family.rows()))
        else:
            family.print(_as_asked(family_sheet(family.rows(), family.index), options))
        return 0
    rows = _rows(options)
    if options.figure:
        _draw(rows, options.figure)
    elif options.csv:
        print("".join(as_csv((host_name(row), row) for row in rows)), end="")
    else:
        sheet = paper_table(options.table, rows) if options.table else overview(rows)
        print("".join(_as_asked(sheet, options)), end="")
    return 0


def _parse(arguments: list[str]) -> Namespace:
    parser = Parser("bounds", __doc__)
    parser.add_argument("--n", help=f"one n, a range 9..16 or a list 9,13,31, up to {MAX_FILE_N}; also as n=9..16")
    parser.add_argument("--table", type=int, choices=PAPER_TABLES, help="one of the paper's tables (n = 2..31)")
    add_problem_flags(parser)
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV, with every column")
    output.add_argument("--markdown", action="store_true", help="print Markdown")
    output.add_argument("--latex", action="store_true", help="print LaTeX")
    output.add_argument("--figure", type=Path, metavar="FILE", help=f"draw a figure: {', '.join(_FIGURE_SUFFIXES)}")
    options = parser.parse_args([f"--{word}" if word.startswith("n=") else word for word in arguments])
    if options.figure:
        check_choice("the suffix of --figure", options.figure.suffix.lower(), _FIGURE_SUFFIXES)
    return options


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


def _draw(rows: list[KnownBounds], path: Path) -> None:
    image = io.BytesIO()
    bounds_figure(rows).savefig(image, format=path.suffix[1:].lower(), dpi=200)
    write_atomically(path, image.getvalue())
    print(path)
