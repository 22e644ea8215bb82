"""What is proved about psi_c(n), where each number comes from, and how it compares with the literature.

examples:
  kcolor bounds                          a row for each n from 2 to 64
  kcolor bounds --n 2..128 --csv
  kcolor bounds --table 3 --latex        the paper's Table 3, with our rows
  kcolor bounds --n 2..31 --figure f.pdf the paper's Figure 2, with our bounds
  kcolor bounds --index achromatic       a sister index
  kcolor bounds --host K5,5              another graph

Our upper bounds, those above n = 7, are not peer-reviewed.
"""

import io
from pathlib import Path

from kcolor.bounds.literature import PUBLISHED_LOWER
from kcolor.catalog.known import KnownBounds, bounds_of
from kcolor.formats.atomic import write_atomically
from kcolor.model.checks import MAX_FILE_N, MAX_SEARCH_N, check_choice

from ..config.ns import read_ns
from ..report.bounds_tables import PAPER_TABLES, as_csv, overview, paper_table
from ..report.text_tables import as_latex, as_markdown, as_terminal
from .arguments import Parser, add_problem_flags, chosen_problem

_FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


def main(arguments: list[str]) -> int:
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

    default = PUBLISHED_LOWER if options.table else range(2, MAX_SEARCH_N + 1)
    ns, problem = chosen_problem(options, None if options.n is None else sorted(read_ns(options.n, MAX_FILE_N)))
    if options.table and not problem.is_default:
        parser.error("the paper's tables are those of the connected index of K_n, so --table takes no other")
    if options.figure:
        check_choice("the suffix of --figure", options.figure.suffix.lower(), _FIGURE_SUFFIXES)
    rows = [bounds_of(n, problem) for n in ns or default]
    if options.figure:
        _draw(rows, options.figure)
        return 0
    if options.csv:
        text = as_csv(rows)
    else:
        render = as_markdown if options.markdown else as_latex if options.latex else as_terminal
        text = render(paper_table(options.table, rows) if options.table else overview(rows))
    print(*text, sep="", end="")
    return 0


def _draw(rows: list[KnownBounds], path: Path) -> None:
    from ..report.bounds_figure import bounds_figure  # matplotlib is slow to import

    image = io.BytesIO()
    bounds_figure(rows).savefig(image, format=path.suffix[1:].lower(), dpi=200)
    write_atomically(path, image.getvalue())
    print(path)
