"""Experiments run with their pages and files."""

from ..config.compare_job import CompareJob
from ..config.experiment import Study
from ..config.sweep_job import SweepJob
from ..run.session import Session
from ..store.experiments import StoredExperiment
from ..study.comparison.compare import Compared, compare
from ..study.comparison.parts import parts_of
from ..study.comparison.results import Section
from ..study.tuning.summary import StudySummary, summarize
from ..study.tuning.sweep import sweep
from ..tracking.publishing import Page, Place
from .comparison import page as comparison_pages
from .study import page as study_pages


def run_sweep(job: SweepJob, session: Session) -> list[StudySummary]:
    return sweep(job, session, study_pages)


def run_compare(job: CompareJob, session: Session) -> Compared:
    return compare(job, session, comparison_pages, study_pages)


def page_of(stored: StoredExperiment, place: Place) -> Page:
    """What the parent run of a stored experiment shows. All of its n must be in the database, half done or not."""
    experiment, database = stored.read().experiment, stored.database
    if isinstance(experiment, Study):
        return study_pages.study_page(summarize(stored), place)
    listings = [each for each in database.listings(experiment.name) if each.is_comparison]
    sections = {each.n: Section.of(StoredExperiment(database, each.stored_name).read()) for each in listings}
    results = next(part for part in parts_of(sections.values()) if experiment.n in part.ns)
    return comparison_pages.comparison_page(sections[experiment.n], results, place)
