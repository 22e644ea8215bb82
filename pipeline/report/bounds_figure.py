"""The paper's Figure 2, with our bounds beside its own."""

from collections.abc import Sequence
from math import nan
from operator import attrgetter
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from kcolor.api.known import KnownBounds

from .bounds_tables import title
from .style import literal

# The colours are Okabe and Ito's, and every series differs in its line or marker too.
_SERIES: dict[str, dict[str, Any]] = {
    "published_upper": {"label": "published upper bound", "color": "#777777", "linestyle": "--"},
    "upper.value": {"label": "our upper bound (not peer-reviewed)", "color": "#D55E00", "marker": "v"},
    "estimate": {"label": "Theorem 5.1 (an estimate, no bound)", "color": "#000000", "linestyle": ":", "zorder": 3},
    "lower.value": {"label": "our lower bound", "color": "#0072B2", "marker": "^"},
    "public_record": {"label": "public records", "color": "#009E73", "marker": "x", "linestyle": ""},
    "paper_ga": {"label": "the paper's Rank GA", "color": "#CC79A7", "marker": "s", "linestyle": ""},
    "published_lower": {"label": "published lower bound", "color": "#777777", "linestyle": "-."},
}


def bounds_figure(rows: Sequence[KnownBounds]) -> Figure:
    """Every bound against n, for rows in rising order. The shaded band holds the index."""
    xs = [row.n for row in rows]
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    lower, upper = [row.lower.value for row in rows], [row.upper.value for row in rows]
    axes.fill_between(xs, lower, upper, color="#E69F00", alpha=0.15, linewidth=0)
    for field, style in _SERIES.items():
        ys = list(map(attrgetter(field), rows))
        if any(ys):
            marked = {"marker": "_"} | style if len(rows) == 1 else style  # a line through one point is invisible
            axes.plot(xs, [y or nan for y in ys], linewidth=1.2, markersize=4 if len(rows) <= 40 else 2.5, **marked)
    problem = rows[0].problem
    axes.set(xlabel="$n$", ylabel=r"bounds on $\psi_c(n)$" if problem.is_default else literal(title(problem)))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return figure
