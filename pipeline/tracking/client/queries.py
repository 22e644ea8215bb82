"""Searches for runs by their tags."""

from collections.abc import Iterator, Mapping

from mlflow import MlflowClient
from mlflow.entities import Run, ViewType

from .. import names

_PAGE = 500  # runs


def find_runs(
    mlflow: MlflowClient, experiments: list[str], tags: Mapping[str, str], view: int = ViewType.ACTIVE_ONLY
) -> Iterator[Run]:
    """The runs that have these tags, oldest first. The values are of our own making, and so safe in a query."""
    query = " and ".join(f"tags.`{key}` = '{value}'" for key, value in tags.items())
    token = None
    while True:
        page = mlflow.search_runs(experiments, query, view, _PAGE, ["attributes.start_time"], token)
        yield from page
        token = page.token
        if not token:
            return


def run_with_key(mlflow: MlflowClient, experiment: str, key: str) -> Run | None:
    """The run that was created under this key."""
    return next(find_runs(mlflow, [experiment], {names.KEY: key}), None)


def holds_our_runs(mlflow: MlflowClient, experiment: str) -> bool:
    return bool(mlflow.search_runs([experiment], f"tags.`{names.ROLE}` != ''", max_results=1))
