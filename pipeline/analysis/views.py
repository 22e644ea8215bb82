"""Markdown for MLflow's descriptions."""

from collections.abc import Sequence

from ..output.table import Table
from ..output.text import escape_markdown as markdown
from ..tracking.views import curves_view, settings_view, table_view, view_link, view_tag

__all__ = ["curves_view", "markdown", "settings_view", "table_view", "text_table", "view_link", "view_tag"]


def text_table(rows: Sequence[Sequence[str]]) -> str:
    return Table(rows[0], rows[1:], rows[0]).markdown()
