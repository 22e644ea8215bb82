"""Ready-made views for MLflow's UI.

A view is an experiment's tag in the form of the UI's own "Share" button; a browser test notices when that changes.
"""

import json
from collections.abc import Sequence
from typing import Any

from ..config.values import digest
from . import names


def view_tag(name: str) -> str:
    return f"mlflow.sharedViewState.{_key(name)}"


def view_link(experiment: str, name: str, charts: bool = False) -> str:
    """The part of the view's address from # on."""
    mode = "&compareRunsMode=CHART" * charts
    return f"#/experiments/{experiment}/runs?workflowType=machine_learning&viewStateShareKey={_key(name)}{mode}"


def artifact_link(experiment: str, run_id: str, name: str) -> str:
    return f"#/experiments/{experiment}/runs/{run_id}/artifacts/{name}"


def arms_view(parent_run: str) -> str:
    """The mean curves of a comparison's arms."""
    return curves_view(_children(parent_run), names.ARM)


def fresh_seeds_view(parent_run: str) -> str:
    """The mean curves of the runs that a study's verdict rests on."""
    return curves_view(f"{_children(parent_run)} and tags.`{names.COMPARED}` = 'true'", names.ROLE)


def trials_view(parent_run: str, first_seed: int, settings: Sequence[str]) -> str:
    """A study's trials against their settings. The run on its first seed stands for each."""
    search = f"{_children(parent_run)} and tags.`{names.ROLE}` = 'trial' and params.seed = '{first_seed}'"
    return settings_view(search, [f"solver.{name}" for name in settings], "trial_mean_score")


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


def _children(parent_run: str) -> str:
    return f"tags.`{names.PARENT}` = '{parent_run}' and attributes.status = 'FINISHED'"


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
