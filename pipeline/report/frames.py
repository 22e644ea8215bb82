"""A store and a comparison as pandas DataFrames, for the Python API."""

from typing import TYPE_CHECKING

import pandas as pd

from kcolor.model.checks import InputError, check_choice
from kcolor.render.image import figure_bytes

from ..archive.contents import COLUMNS, Contents, existing_database, load_contents
from ..config.jobs import StoreJob
from ..store.database import Database
from ..store.folder import Store
from ..store.schemas import MLFLOW
from ..study.answers.across import Across
from ..study.comparison.results import Results
from ..tracking.tables import curves_frame, runs_frame
from .comparison.files import data_tables
from .comparison.words import fairness
from .study.answers import COLUMNS as ANSWER_COLUMNS
from .study.answers import across_json, answer_rows, transfer_rows
from .study.files import trial_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class StoreFrames:
    """What a store holds. Each method reads it anew, changes nothing and imports none of the user's code."""

    def __init__(self, job: StoreJob) -> None:
        self._job = job
        existing_database(job)  # refuses a missing store

    def studies(self) -> pd.DataFrame:
        """A row for each study or comparison and n: `name`, `n`, `trials`, `k`, `gain`, `verdict` and more."""
        return studies_frame(self._contents(None))

    def trials(self, study: str | None = None) -> pd.DataFrame:
        """A row for each finished trial: `study`, `n`, `trial`, `state`, `score`, and each tuned setting."""
        rows = [
            {"study": each.definition.name} | row for each in self._contents(study).studies for row in trial_rows(each)
        ]
        return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["study", "trial", "n", "state", "score"])

    def responses(self, study: str | None = None) -> pd.DataFrame:
        """A row for each setting and value that was tried around a winner: `study`, `n`, `loss`, `verdict` and more."""
        return self._answers(study, "responses.csv")

    def ranges(self, study: str | None = None) -> pd.DataFrame:
        """A row for each tuned setting: `study`, `n`, `tuned`, `good_from`, `good_to`, `verdict` and more."""
        return self._answers(study, "ranges.csv")

    def interactions(self, study: str | None = None) -> pd.DataFrame:
        """A row for each pair of settings that matter: `study`, `n`, `first`, `second` and `verdict`."""
        return self._answers(study, "interactions.csv")

    def effects(self, study: str | None = None) -> pd.DataFrame:
        """A row for each tuned setting: `study`, `n`, and the `loss` when it alone goes back to its default."""
        return self._answers(study, "effects.csv")

    def transfer(self, study: str | None = None) -> pd.DataFrame:
        """A row for each winner and other n: `study`, `tuned_at`, `n`, `loss`, `verdict` and more."""
        rows = [{"study": name} | row for name, each in self._across(study).items() for row in transfer_rows(each)]
        return pd.DataFrame(rows, columns=["study", *ANSWER_COLUMNS["transfer.csv"]])

    def across(self, study: str | None = None) -> pd.DataFrame:
        """A row for each study over several n: `study`, `verdict`, `depends_on_n` and `serving_n`."""
        rows = [{"study": name} | across_json(each) for name, each in self._across(study).items()]
        return pd.DataFrame(rows, columns=["study", "verdict", "depends_on_n", "serving_n"])

    def runs(self, study: str | None = None) -> pd.DataFrame:
        """A row for each search: `run_id`, `role`, `study`, `n`, `seed`, `k`, `score`, its params and last metrics."""
        return runs_frame(self._mlflow(), study)

    def curves(self, study: str | None = None, metric: str | None = None) -> pd.DataFrame:
        """A row for each point: `run_id`, `metric`, `step` and `value`, with its run's `role`, `n`, `seed` and more."""
        return curves_frame(self._mlflow(), study, metric)

    def _answers(self, name: str | None, file: str) -> pd.DataFrame:
        rows = [
            {"study": each.definition.name, "n": each.definition.n} | row
            for each in self._contents(name).studies
            for row in (answer_rows(each.answers)[file] if each.answers else [])
        ]
        return pd.DataFrame(rows, columns=["study", "n", *ANSWER_COLUMNS[file]])

    def _across(self, name: str | None) -> dict[str, Across]:
        return {each.definition.name: each.across for each in self._contents(name).studies if each.across}

    def _contents(self, name: str | None) -> Contents:
        database = existing_database(self._job)
        return load_contents(database) if name is None else load_contents(database, name)

    def _mlflow(self) -> Database:
        if self._job.tracking.is_server:
            raise InputError("runs and curves are read from MLflow's database, so tracking.uri must name that")
        return Database(MLFLOW, Store(self._job.tracking.dir), self._job.tracking.uri)


class ComparisonFrames:
    """A comparison. `runs`, `summary` and `tests` are the tables of its CSV files; `fairness` judges its budget."""

    def __init__(self, results: Results) -> None:
        self._results, self.fairness = results, fairness(results)
        tables = data_tables(results)
        self.runs = pd.DataFrame(tables["runs"])
        self.summary = pd.DataFrame(tables["summary"])
        self.tests = pd.DataFrame(tables["tests"])

    def figure(self, kind: str = "anytime") -> "Figure":
        """A matplotlib figure: `anytime`, `ecdf`, `scaling`, or `k` for the spread of the final k."""
        from .comparison.figures import KINDS, comparison_figure

        check_choice("kind", kind, KINDS)
        figure = comparison_figure(self._results, kind)
        figure._repr_png_ = lambda: figure_bytes(figure)  # type: ignore[attr-defined]  # Jupyter shows it without pyplot
        return figure

    def _repr_html_(self) -> str:
        return str(self.summary.to_html(index=False))


def studies_frame(contents: Contents) -> pd.DataFrame:
    return pd.DataFrame(contents.rows(), columns=COLUMNS).astype({"gain": float})
