"""Searches for runs by their tags."""

from collections.abc import Iterator, Mapping, Sequence

from mlflow import MlflowClient
from mlflow.entities import Run, ViewType
from mlflow.exceptions import MlflowException

from .. import names
from .failures import is_erased

_PAGE = 500  # runs


def find_runs(
    mlflow: MlflowClient, experiments: list[str], tags: Mapping[str, str], view: int = ViewType.ACTIVE_ONLY
) -> Iterator[Run]:
    """The runs that have these tags, oldest first. The values are of our own making, and so safe in a query."""
    conditions = [f"tags.`{key}` = '{value}'" for key, value in tags.items()]
    return search(mlflow, experiments, conditions, view)


def search(mlflow: MlflowClient, experiments: list[str], conditions: Sequence[str], view: int) -> Iterator[Run]:
    """The runs that meet all these conditions, oldest first."""
    query = " and ".join(conditions)
    token = None
    while True:
        page = mlflow.search_runs(experiments, query, view, _PAGE, ["attributes.start_time"], token)
        yield from page
        token = page.token
        if not token:
            return


def run_or_none(mlflow: MlflowClient, run_id: str) -> Run | None:
    """The run, deleted or not; None once `mlflow gc` has erased it."""
    try:
        return mlflow.get_run(run_id)
    except MlflowException as error:
        if is_erased(error):
            return None
        raise


def holds_our_runs(mlflow: MlflowClient, experiment: str) -> bool:
    return bool(mlflow.search_runs([experiment], f"tags.`{names.ROLE}` != ''", max_results=1))
