"""The records beside the figures of others, as text that is also a Markdown table."""

from collections.abc import Iterable

from kcolor.bounds.literature import PAPER, PAPER_GA, PUBLIC_RECORD, PUBLIC_RECORDS, PUBLISHED_LOWER
from kcolor.catalog.upper import upper_bound
from kcolor.model.checks import MAX_BOUNDS_N
from kcolor.records.store import RECORD_ORDERS, best_known

from ..analysis.output import markdown_table

_HEADER = "n", "kcolor", "gain", "published", "paper's GA", "public", "upper"

LEGEND = f"""\
kcolor: the best colouring known to us, verified. gain: over the best of the next three columns.
published: Abrams and Berman (2014), and Araujo-Pardo and Rubio-Montiel (2017), as listed in the paper.
paper's GA: {PAPER}.
public: {PUBLIC_RECORDS},
  read from its file names; it has no colouring for n = 31, and the listing may be incomplete.
upper: no colouring has more colours; `kcolor bounds` names the proof. Ours are not peer-reviewed."""


def records_table(orders: Iterable[int] = RECORD_ORDERS) -> str:
    return markdown_table([_HEADER, *map(_row, orders)], [False] * len(_HEADER), padded=True)


def _row(n: int) -> tuple[str, ...]:
    k, others = best_known(n).k, [source.get(n) for source in (PUBLISHED_LOWER, PAPER_GA, PUBLIC_RECORD)]
    gain = k - max(filter(None, others), default=k)
    cells = n, k, f"{gain:+}" if gain else None, *others, upper_bound(n).value if n <= MAX_BOUNDS_N else None
    return tuple("" if cell is None else str(cell) for cell in cells)
