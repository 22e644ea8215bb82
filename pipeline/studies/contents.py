"""The studies and comparisons of a store, and finding one by its name."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from kcolor.model.checks import InputError

from ..comparisons.results import Results, load_comparisons
from ..config.definition import describe
from ..config.jobs import StoreJob
from ..store.folder import Store
from ..store.studies import Notes, StudyDatabase
from ..tuning.plan import TUNED
from ..tuning.summary import StudySummary, load_studies

COLUMNS = "name", "n", "kind", "solver", "budget", "trials", "runs", "k", "gain", "seconds", "verdict", "problem"


@dataclass(frozen=True)
class Contents:
    studies: list[StudySummary]
    comparisons: list[Results]

    def rows(self) -> list[dict[str, Any]]:
        """One for each study or comparison and n, with the keys `COLUMNS`."""
        rows = []
        for each in self.studies:
            study, gain = each.definition, each.comparisons.get(TUNED)
            about = study.name, study.n, "study", study.baseline["name"], describe(study.budget)
            reached = each.best.k if each.best else None, gain.gain if gain else None
            rows.append(
                (
                    *about,
                    len(each.trials) + each.failed,
                    each.runs,
                    *reached,
                    each.seconds,
                    each.verdict,
                    str(study.problem),
                )
            )
        for results in self.comparisons:
            for one in results.comparisons:
                runs = [row for row in results.runs if row["n"] == one.n]
                about = one.name, one.n, "comparison", " ".join(one.arms), describe(one.budget)
                k, seconds = max((row["k"] for row in runs), default=None), sum(row["seconds"] for row in runs)
                verdict = "finished" if results.finished else "unfinished"
                rows.append((*about, 0, len(runs), k, None, seconds, verdict, str(one.problem)))
        return [dict(zip(COLUMNS, row, strict=True)) for row in rows]


def study_database(job: StoreJob) -> StudyDatabase:
    """That of a store which must exist, unless `study.storage` names another."""
    store = Store(job.tracking.dir)
    if job.storage is None:
        store.require()
    return StudyDatabase(store, job.storage)


def load_contents(database: StudyDatabase, name: str | None = None) -> Contents:
    """All that the database holds, or what has this name."""
    notes = database.all_notes() if name is None else notes_by_name(database, name)
    try:
        return Contents(load_studies(database, notes), load_comparisons(notes))
    finally:
        database.close()


def notes_by_name(database: StudyDatabase, name: str) -> dict[str, Notes]:
    """The notes of each n of the study or comparison with this name, by the name of its Optuna study."""
    ours = {study: notes for study, notes in database.all_notes().items() if about(notes)}
    found = {study: notes for study, notes in ours.items() if about(notes)["name"] == name}
    if not found:
        near = get_close_matches(name, {about(notes)["name"] for notes in ours.values()}, 1)
        raise InputError(
            f"no study is named {name!r}; " + (f"did you mean {near[0]}?" if near else "`kcolor studies` lists them")
        )
    return dict(sorted(found.items(), key=lambda item: about(item[1])["n"]))


def about(notes: Notes) -> dict[str, Any]:
    """The stored definition of a study or a comparison; empty for another program's study."""
    found = notes.get("definition") or notes.get("comparison")
    return found if isinstance(found, dict) and {"name", "n"} <= found.keys() else {}
