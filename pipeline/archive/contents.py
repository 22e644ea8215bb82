"""The studies and comparisons of a store, and finding one by its name."""

import warnings
from contextlib import closing
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from kcolor.io.names import counted
from kcolor.model.checks import InputError, Note

from ..config.budget import budget_name
from ..config.jobs import StoreJob
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.folder import Store
from ..store.snapshot import Listing
from ..study.comparison.results import Results, Section, read_results
from ..study.tuning.summary import StudySummary, note_foreign_trials, summarize_all

COLUMNS = (
    *("name", "n", "kind", "solver", "budget", "trials", "runs", "k", "gain", "seconds", "verdict", "problem"),
    *("first_seed", "seeds"),
)

Row = dict[str, Any]


@dataclass(frozen=True)
class Contents:
    """`half_done` lists those whose import or removal has not ended, which are not among the others."""

    studies: list[StudySummary]
    comparisons: list[Results]
    half_done: list[Listing] = field(default_factory=list)

    def rows(self) -> list[Row]:
        """One for each study or comparison and n, with the keys `COLUMNS`."""
        sections = [section for results in self.comparisons for section in results.sections]
        return [*map(_study_row, self.studies), *map(_comparison_row, sections)]


def existing_database(job: StoreJob) -> ExperimentDatabase:
    """That of a store which must exist, unless `study.storage` names another."""
    store = Store(job.tracking.dir)
    if job.storage is None:
        store.require()
    return ExperimentDatabase(store, job.storage)


def load_contents(database: ExperimentDatabase, *names: str) -> Contents:
    """All that the database holds, or what has these names. What this release cannot read is skipped, with a note."""
    listings = [each for name in dict.fromkeys(names) for each in listings_named(database, name)] or database.listings()
    contents = Contents([], [], [each for each in listings if each.half_done])
    half_done = {each.name for each in contents.half_done}
    with closing(database), database.errors():
        for name, is_comparison in dict.fromkeys((each.name, each.is_comparison) for each in listings):
            if name in half_done:
                continue
            try:
                if is_comparison:
                    contents.comparisons.append(read_results(database, name))
                else:
                    contents.studies.extend(_summaries(database, name))
            except (ValueError, KeyError, TypeError) as error:
                warnings.warn(f"{name!r} is skipped, since it cannot be read: {error}", Note, stacklevel=2)
    return contents


def listings_named(database: ExperimentDatabase, name: str) -> list[Listing]:
    """Each n of the study or comparison with this name, which must exist."""
    listings = database.listings()
    if found := [each for each in listings if each.name == name]:
        return found
    near = get_close_matches(name, {each.name for each in listings}, 1)
    advice = f"did you mean {near[0]}?" if near else "`kcolor studies` lists them"
    raise InputError(f"no study is named {name!r}; {advice}")


def _summaries(database: ExperimentDatabase, name: str) -> list[StudySummary]:
    summaries = summarize_all(database, name)
    for summary in summaries:
        note_foreign_trials(StoredExperiment(database, summary.definition.stored_name))
    return summaries


def _study_row(summary: StudySummary) -> Row:
    study = summary.definition
    return {
        "name": study.name,
        "n": study.n,
        "kind": "study",
        "solver": study.baseline["name"],
        "budget": budget_name(study.budget),
        "trials": summary.trial_count,
        "runs": summary.runs,
        "k": summary.best.k if summary.best else None,
        "gain": summary.gain.gain if summary.gain else None,
        "seconds": summary.seconds,
        "verdict": summary.verdict,
        "problem": str(study.problem),
        "first_seed": study.seed,
        "seeds": study.seeds,
    }


def _comparison_row(section: Section) -> Row:
    comparison = section.comparison
    verdict = "finished" if section.status.is_finished else f"unfinished: {section.status}"
    if section.failures:
        verdict += f"; {counted(len(section.failures), 'run')} failed"
    return {
        "name": comparison.name,
        "n": comparison.n,
        "kind": "comparison",
        "solver": " ".join(section.labels),
        "budget": budget_name(comparison.budget),
        "trials": 0,
        "runs": len(section.records),
        "k": max((run.k for run in section.records), default=None),
        "gain": None,
        "seconds": sum(run.seconds for run in section.records),
        "verdict": verdict,
        "problem": str(comparison.problem),
        "first_seed": comparison.seed,
        "seeds": len(section.seeds),
    }
