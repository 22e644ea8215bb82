"""Write a colouring in another format. It need not be valid.

The suffix of --out decides, unless --to is given:

  .json       kcolor's certificate    --to node-link   networkx's JSON
  .graphml    GraphML                 --to matrix      an n x n matrix with labels
  .csv .tsv   an edge list
  .txt        a bare genome

Names of vertices and colours and the provenance are carried over. Where the format has no place
for them, a note says so. If --out is the input, or holds a better colouring, one of another n or
no colouring at all, the old file is kept beside it as NAME.kept-1.SUFFIX.

example:
  kcolor convert k30.json --out k30.graphml"""

import sys
from argparse import Namespace

from kcolor.io import FORMATS, format_of
from kcolor.io.losses import left_out
from kcolor.io.names import printable
from kcolor.io.overwrite import is_same_file, save_keeping
from kcolor.model.checks import InputError

from .arguments import Parser
from .verify import add_reading_flags, load_as_asked


def add_convert(parser: Parser) -> None:
    parser.define(_convert, __doc__)
    parser.add_argument("file", metavar="FILE", help="a colouring")
    parser.add_argument("--out", required=True, metavar="FILE", help="the file to write")
    parser.add_argument("--to", choices=FORMATS, metavar="FORMAT", help="the format to write, whatever the suffix")
    add_reading_flags(parser)


def _convert(options: Namespace) -> int:
    format = format_of(options.out, options.to)
    coloring = load_as_asked(options.file, options)
    lost = left_out(coloring, format)
    if lost and is_same_file(options.out, options.file):
        raise InputError(printable(f"writing over {options.file} would lose {lost}; give --out another name"))
    save_keeping(coloring, options.out, format=format, source=options.file)
    if lost:
        print(f"kcolor: note: the format {format} has no place for {lost}", file=sys.stderr)
    return 0
