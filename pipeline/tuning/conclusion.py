"""What a command leaves of a study: its files in the store, and its files, pictures and marks in MLflow."""

from pathlib import Path

from kcolor.render.thumbnail import thumbnail_png

from ..config.values import digest
from ..experiments.driver import Driver
from ..experiments.folders import folder_of, write_files
from ..experiments.publishing import Conclusion, Files, Place
from ..output.figures import figure_bytes
from ..output.table import csv_text
from ..store.experiments import StoredExperiment
from ..store.outbox import ChildUpdate
from ..store.run_records import Variant
from ..tracking import names
from .files import EFFECT_COLUMNS, study_files
from .page import study_page
from .summary import StudySummary, summarize
from .trial_runs import trial_update

_FADED = "#cccccc"


def conclude(stored: StoredExperiment, place: Place, driver: Driver) -> None:
    summary = summarize(stored)
    study, page, files = summary.definition, study_page(summary, place), study_files(summary)
    folder = folder_of(stored.database.store, study.name, study.n, is_comparison=False)
    content = digest(files, 16)
    if summary.finished and folder.exists() and stored.read().published(place.parent_run) == content:
        driver.publish(study.n, Conclusion(page=page))
        return
    if summary.finished:
        conclusion = Conclusion(page=page, artifacts=_finish_files(summary, files, folder), children=_marks(summary))
    else:
        conclusion = Conclusion(page=page, artifacts=_write_unfinished(files, folder))
    driver.publish(study.n, conclusion)
    stored.write_published(place.parent_run, content)


def _write_unfinished(files: dict[str, str], folder: Path) -> Files:
    """While a study is being extended, its winner stays the last one that was tested."""
    if (folder / "comparison.json").exists():
        files = {name: text for name, text in files.items() if name != "tuned.yaml"}
    write_files(folder, files)
    return files


def _finish_files(summary: StudySummary, files: dict[str, str], folder: Path) -> Files:
    """Write those that go to the folder, and return those for the parent run."""
    from kcolor.render.viewer import viewer_html

    from .figures import study_figures, surface_figures

    texts = dict(files)
    if (folder / "effects.csv").exists():  # MLflow cannot delete that of an earlier winner, so it is emptied
        texts.setdefault("effects.csv", csv_text([], EFFECT_COLUMNS))
    surfaces = {f"{stem}.png": figure_bytes(figure) for stem, figure in surface_figures(summary).items()}
    write_files(folder, {**texts, **surfaces})
    pictures: dict[str, str | bytes] = {
        f"{stem}.png": figure_bytes(figure) for stem, figure in study_figures(summary).items()
    }
    if summary.best:
        pictures["best_coloring.png"] = thumbnail_png(summary.best)
        pictures["best_coloring.html"] = viewer_html(summary.best)
    return {**texts, **surfaces, **pictures}


def _marks(summary: StudySummary) -> list[ChildUpdate]:
    """For the runs of the winning trial, and for those that the verdict no longer rests on."""
    assert summary.winning_trial
    unmarked = [trial for trial in summary.trials if not trial.has_scores]
    updates = [trial_update(trial.number, trial.state, trial.score) for trial in unmarked]
    updates.append(ChildUpdate(where={names.WINNER: "true"}, tags={names.WINNER: "superseded"}))
    updates.append(ChildUpdate(where={names.TRIAL: str(summary.winning_trial.number)}, tags={names.WINNER: "true"}))
    if seeds := sorted({key.seed for key in summary.earlier}):
        updates.append(ChildUpdate(where={names.COMPARED: "true"}, tags={names.COMPARED: "false"}, seeds=seeds))
    superseded: dict[Variant, list[int]] = {}
    for key in summary.superseded:
        superseded.setdefault(key.variant, []).append(key.seed)
    for variant, seeds in superseded.items():
        tags = {names.ROLE: "superseded", names.SUPERSEDED: variant.label, names.COMPARED: "false", names.COLOR: _FADED}
        updates.append(ChildUpdate(where={names.ROLE: variant.label}, tags=tags, seeds=seeds))
    return updates
