"""Ready-made views for MLflow's UI, and Markdown for its descriptions.

A view is an experiment's tag in the form of the UI's own "Share" button; a browser test notices when that changes.
"""

import json
import re
from collections.abc import Sequence
from typing import Any

from ..config.values import digest
from .output import markdown_table


def view_tag(name: str) -> str:
    return f"mlflow.sharedViewState.{_key(name)}"


def view_link(experiment: str, name: str, charts: bool = False) -> str:
    """The part of the view's address from # on."""
    mode = "&compareRunsMode=CHART" * charts
    return f"#/experiments/{experiment}/runs?workflowType=machine_learning&viewStateShareKey={_key(name)}{mode}"


def table_view(search: str, metrics: Sequence[str], tags: Sequence[str]) -> str:
    columns = [
        "attributes.`Duration`",
        *(f"metrics.`{each}`" for each in metrics),
        *(f"tags.`{each}`" for each in tags),
    ]
    widths = {"attributes.`Run Name`": 330, "tags.`kcolor.verdict`": 330}
    return json.dumps({"searchFilter": search, "selectedColumns": columns, "columnWidths": widths})


def curves_view(search: str, group_by: str) -> str:
    """The mean of `k_curve` and of `fitness_best` for each value of a tag."""
    line = {"type": "LINE", "xAxisKey": "step", "scaleType": "linear", "xAxisScaleType": "linear", "lineSmoothness": 0}
    lines = [line | {"metricKey": key, "range": {}} for key in ("k_curve", "fitness_best")]
    return _chart_view(search, "Mean curves", lines, groupBy=_group(group_by))


def settings_view(search: str, params: Sequence[str], metric: str) -> str:
    """A metric against params, in parallel coordinates."""
    chart = {"type": "PARALLEL", "selectedParams": params, "selectedMetrics": [metric], "showAllRuns": True}
    # Without groups, the UI would fold the runs away under their parent.
    ungrouped = {"groupBy": _group("kcolor.trial_state"), "useGroupedValuesInCharts": False}
    return _chart_view(search, "Trials against their settings", [chart], **ungrouped)


def markdown(text: object) -> str:
    """The user's text as text."""
    return re.sub(r"([\\`*_\[\]<>|#~&$])", r"\\\1", str(text))


def text_table(rows: Sequence[Sequence[str]]) -> str:
    return markdown_table([list(map(markdown, row)) for row in rows], [True] * len(rows[0]))


def _chart_view(search: str, title: str, charts: list[dict[str, Any]], **more: object) -> str:
    common = {"metricSectionId": "kcolor", "isGenerated": False, "deleted": False, "runsCountToCompare": 100}
    section = {"uuid": "kcolor", "name": title, "display": True, "isReordered": True, "columns": len(charts)}
    state = {
        "searchFilter": search,
        "runsHiddenMode": "SHOW_ALL",
        "isAccordionReordered": True,
        "compareRunSections": [section],
        "compareRunCharts": [common | chart | {"uuid": f"kcolor-{index}"} for index, chart in enumerate(charts)],
    }
    return json.dumps(state | more)


def _group(tag: str) -> dict[str, Any]:
    return {"aggregateFunction": "average", "groupByKeys": [{"mode": "tag", "groupByData": tag}]}


def _key(name: str) -> str:
    return f"kcolor-{digest(name, 16)}"
