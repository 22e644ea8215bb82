"""Ready-made views for MLflow's UI.

A view is an experiment's tag in the form that the UI itself saves; a browser test notices when that changes.
"""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from ..config.values import digest
from . import names
from .colors import LEGEND

# Once a view is open, MLflow changes the address to one that holds its filter alone.
AFTER_A_RELOAD = "After a reload or Back, MLflow forgets a view's columns and charts; follow its link again."

ALL_EXPERIMENTS = "#/experiments"

_TAG_PREFIX = "mlflow.sharedViewState."
_AXES_CHARACTERS = 140  # what a chart's labels have room for at 1280 px, in equal shares; longer ones are cut
_FIRST_100 = "Past 100 runs? Press Load more in the list"  # a longer heading is cut off


@dataclass(frozen=True)
class View:
    key: str  # names it in its tag and its address
    title: str  # in the UI's menu of views
    state: Mapping[str, Any]
    label: str = ""  # of a link to it from its parent run

    def tag(self) -> dict[str, str]:
        """The experiment's tag that holds it."""
        saved = {"name": self.title, "createdAt": int(time.time() * 1000), "state": json.dumps(self.state)}
        return {_TAG_PREFIX + self.key: json.dumps(saved)}

    def link(self, experiment: str) -> str:
        """The part of its address from # on."""
        address = f"#/experiments/{experiment}/runs?workflowType=machine_learning&viewStateShareKey={self.key}"
        if "compareRunCharts" in self.state:
            return f"{address}&compareRunsMode=CHART"
        return address


def artifact_link(experiment: str, run_id: str, name: str) -> str:
    return f"#/experiments/{experiment}/runs/{run_id}/artifacts/{name}"


def artifact_source(run_id: str, name: str) -> str:
    """The address of an artifact's own bytes, as for an image."""
    return f"get-artifact?run_uuid={run_id}&path={quote(name)}"


def arms_view(parent_run: str, run_name: str) -> View:
    """The mean curves of a comparison's arms. They are true means only if the budget is in steps."""
    return _mean_curves(parent_run, run_name, _children(parent_run))


def fresh_seeds_view(parent_run: str, run_name: str) -> View:
    """The mean curves of the runs that a study's verdict rests on."""
    return _mean_curves(parent_run, run_name, f"{_children(parent_run)} and tags.`{names.COMPARED}` = 'true'")


def trials_view(parent_run: str, run_name: str, first_seed: int, settings: Sequence[str]) -> View:
    """A study's trials against their settings, in parallel coordinates. The run on its first seed stands for each."""
    search = f"{_children(parent_run)} and tags.`{names.ROLE}` = 'trial' and params.seed = '{first_seed}'"
    params, metrics = [f"solver.{name}" for name in settings], [names.TRIAL_WON, names.TRIAL_MEAN_SCORE]
    most = max(1, _AXES_CHARACTERS // max(map(len, params + metrics)) - len(metrics))
    chart = {"type": "PARALLEL", "selectedMetrics": metrics, "showAllRuns": True}
    charts = [chart | {"selectedParams": params[first : first + most]} for first in range(0, len(params) or 1, most)]
    state = _charts(search, "tags.`mlflow.runName`", charts, columns=1) | {"runListHidden": True}
    return View(_key(f"{parent_run} trials"), f"{run_name}: trials", state, "Trials")


def tags_of_views(parent_run: str) -> list[str]:
    """The names of the experiment's tags that may hold views of this parent run."""
    return [_TAG_PREFIX + _key(f"{parent_run} {kind}") for kind in ("arms", "trials")]


def overviews() -> list[View]:
    """The tables that `kcolor ui` links to."""
    return [
        _table("the studies", f"tags.`{names.ROLE}` = 'study'", ["k_best", "trials"], {names.VERDICT: 320}),
        _table("the comparisons", f"tags.`{names.ROLE}` = 'comparison'", ["k_best"], {names.PROGRESS: 240}),
        _table("the newest runs, 100 at a time", "", ["k_verified", "score"], {names.ROLE: 200}),
    ]


def _table(title: str, search: str, metrics: Sequence[str], tag_widths: Mapping[str, int]) -> View:
    """A table of runs. The UI applies the widths only to the columns of `columnOrder`."""
    widths = {f"metrics.`{name}`": 90 for name in metrics} | {f"tags.`{name}`": px for name, px in tag_widths.items()}
    columns = list(widths)
    widths = {"attributes.`Run Name`": 310, **widths}
    state = {"searchFilter": search, "selectedColumns": columns, "columnOrder": list(widths), "columnWidths": widths}
    return View(_key(title), title, state)


def _mean_curves(parent_run: str, run_name: str, search: str) -> View:
    line = {"type": "LINE", "xAxisKey": "step", "scaleType": "linear", "xAxisScaleType": "linear", "lineSmoothness": 0}
    lines = [line | {"metricKey": key, "range": {}} for key in ("k_curve", "fitness_best")]
    state = _charts(search, "params.`seed`", lines, columns=2)  # so that the first 100 have all arms
    state["groupBy"] = _group(LEGEND)
    return View(_key(f"{parent_run} arms"), f"{run_name}: mean curves", state, "Mean curves")


def _children(parent_run: str) -> str:
    return f"tags.`{names.PARENT}` = '{parent_run}' and attributes.status = 'FINISHED'"


def _charts(search: str, order: str, charts: list[dict[str, Any]], columns: int) -> dict[str, Any]:
    """The state of a view of these charts. In its default order, by time, the UI would add the parent run to them."""
    common = {"metricSectionId": "kcolor", "isGenerated": False, "deleted": False, "runsCountToCompare": 100}
    section = {"uuid": "kcolor", "name": _FIRST_100, "display": True, "isReordered": True, "columns": columns}
    return {
        "searchFilter": search,
        "orderByKey": order,
        "orderByAsc": True,
        "runsHiddenMode": "SHOW_ALL",
        "isAccordionReordered": True,
        "compareRunSections": [section],
        "compareRunCharts": [common | chart | {"uuid": f"kcolor-{index}"} for index, chart in enumerate(charts)],
    }


def _group(tag: str) -> dict[str, Any]:
    return {"aggregateFunction": "average", "groupByKeys": [{"mode": "tag", "groupByData": tag}]}


def _key(name: str) -> str:
    return f"kcolor-{digest(name, 16)}"
