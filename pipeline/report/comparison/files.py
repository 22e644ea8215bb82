"""The files of a comparison: its tables, its figures, and its runs in IOHprofiler's format."""

from ...study.comparison.results import Results
from ..style import figure_bytes
from ..table import csv_text
from .ioh import ioh_files
from .tables import latex

_TEST_COLUMNS = (
    *("n", "arm", "other", "pairs", "score_difference", "low", "high", "k_difference", "rank_biserial"),
    *("p_value", "p_holm", "better", "index", "host", "budget", "first_seed", "last_seed"),
)
_PRINT_DPI = 200


def table_files(results: Results) -> dict[str, str]:
    return {
        "runs.csv": csv_text(results.runs),
        "summary.csv": csv_text(results.summary),
        "tests.csv": csv_text(results.tests, _TEST_COLUMNS),
        "table.tex": latex(results),
    }


def comparison_files(results: Results) -> dict[str, str | bytes]:
    """The content of each, by its path within the comparison's folder."""
    from .figures import comparison_figures

    files: dict[str, str | bytes] = {**table_files(results), **ioh_files(results)}
    for stem, figure in comparison_figures(results).items():
        files[f"{stem}.png"] = figure_bytes(figure, "png", _PRINT_DPI)
        files[f"{stem}.pdf"] = figure_bytes(figure, "pdf")
    return files
