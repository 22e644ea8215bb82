"""Experiments run with their pages and files."""

from ..config.compare_job import CompareJob
from ..config.experiment import Study
from ..config.sweep_job import SweepJob
from ..run.session import Session
from ..store.experiments import StoredExperiment
from ..study.comparison.compare import Compared, compare
from ..study.comparison.results import read_results
from ..study.tuning.summary import StudySummary, summarize_all
from ..study.tuning.sweep import sweep
from ..tracking.publishing import Page, ParentRun
from .comparison import page as comparison_pages
from .study import page as study_pages


def run_sweep(job: SweepJob, session: Session) -> list[StudySummary]:
    return sweep(job, session, study_pages)


def run_compare(job: CompareJob, session: Session) -> Compared:
    return compare(job, session, comparison_pages, study_pages)


def page_of(stored: StoredExperiment, parent: ParentRun) -> Page:
    """Return what a stored experiment's parent run shows. All of its n must be in the database, half done or not."""
    experiment, database = stored.read().experiment, stored.database
    if isinstance(experiment, Study):
        summaries = {each.definition.n: each for each in summarize_all(database, experiment.name)}
        return study_pages.study_page(summaries[experiment.n], parent)
    results = read_results(database, experiment.name)
    return comparison_pages.comparison_page(results.sections[results.ns.index(experiment.n)], results, parent)
