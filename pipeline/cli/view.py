"""Draw a colouring, valid or not. The suffix of --out decides:

  .html           the viewer: one page that needs no network
  .svg .png .pdf  a figure
  .tex            the figure in TikZ, as a LaTeX document
  .tikz           the same, as a bare tikzpicture to \\input

examples:
  kcolor view k30.json --out k30.html
  kcolor view k12.json --out k12.pdf --layout panels"""

import sys
from argparse import Namespace
from pathlib import Path

from kcolor.io.faults import summary
from kcolor.io.overwrite import keep_if_input
from kcolor.model.verify import verify
from kcolor.render import SUFFIXES, draw
from kcolor.render.scene import LAYOUTS

from .arguments import Parser
from .verify import add_reading_flags, load_as_asked


def add_view(parser: Parser) -> None:
    parser.define(_view, __doc__)
    parser.add_argument("file", metavar="FILE", help="a colouring")
    parser.add_argument("--out", required=True, metavar="FILE", help="the file to write")
    help = "all edges in one drawing (the default), the edge matrix, or one panel for each class"
    parser.add_argument("--layout", choices=LAYOUTS, default="circle", help=help)
    add_reading_flags(parser)


def _view(options: Namespace) -> int:
    coloring = load_as_asked(options.file, options)
    if Path(options.out).suffix.lower() in SUFFIXES:  # else nothing will be written
        keep_if_input(options.out, options.file)
    draw(coloring, options.out, layout=options.layout)
    if not (verdict := verify(coloring)).valid:
        print(f"kcolor: note: {summary(verdict)}", file=sys.stderr)
    return 0
