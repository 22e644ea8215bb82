"""Arms that are the winner of a study. Each is resolved when its n is first run, and then kept."""

import warnings
from dataclasses import replace

from kcolor.api.solvers import check_run
from kcolor.model.checks import InputError, Note

from ...config.experiment import Comparison, ComparisonPlan
from ...config.folders import options_of
from ...config.options import MAX_SEEDS
from ...config.own_code import code_names, hashes_of
from ...config.solvers import RATES, Settings, genes, read_solver, spelled_out, values_of, with_values
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.snapshot import Listing
from ..tuning.summary import StudySummary, summarize


def with_winners(
    asked: Comparison, plan: ComparisonPlan, was: Comparison | None, database: ExperimentDatabase
) -> Comparison:
    """The comparison with settings for every arm. `was` is what the store holds at its n."""
    arms, edges = dict(asked.arms), dict(asked.edges)
    for label, study in asked.winners_of.items():
        if was and was.winners_of.get(label) == study:
            arms[label], edges[label] = was.arms[label], was.edges.get(label, [])
        else:
            summary = _nearest_finished(study, asked.n, database)
            _note_seen_seeds(summary, asked, plan)
            arms[label], edges[label] = _winner_at(summary, asked), list(summary.edges)
    hashes = hashes_of(arms.values())
    in_order = {label: arms[label] for label in asked.sources or arms}
    return replace(asked, arms=in_order, edges=edges, code=hashes.code, helpers=hashes.helpers)


def _nearest_finished(name: str, n: int, database: ExperimentDatabase) -> StudySummary:
    """Of two n that are as near, the larger."""
    listings = [each for each in database.listings(name) if not each.is_comparison and not each.half_done]
    if not listings:
        raise InputError(
            f"arms: {name!r} is no study of this store and no .yaml file, "
            f"and a solver must be one of {', '.join(options_of('solver', []))}"
        )
    nearest = min(listings, key=lambda each: (abs(each.n - n), -each.n))
    summary = summarize(StoredExperiment(database, nearest.stored_name))
    if not summary.finished:
        raise InputError(
            f"arms: the study {name!r} has no winner at n={nearest.n} yet; `kcolor studies extend` finishes it"
        )
    _refuse_untrusted(summary, nearest)
    return summary


def _refuse_untrusted(summary: StudySummary, listing: Listing) -> None:
    if listing.is_imported and (names := code_names(summary.winner or {})):
        raise InputError(
            f"arms: the study {listing.name!r} was imported, and would run the code {', '.join(names)}; "
            "if you trust that, name its tuned.yaml instead"
        )


def _winner_at(summary: StudySummary, comparison: Comparison) -> Settings:
    """The winner with its rates scaled, so that as many genes change at the comparison's n as did at its own."""
    study, winner = summary.definition, summary.winner
    assert winner is not None
    factor = genes(study.n, study.problem) / genes(comparison.n, comparison.problem)
    values = values_of(winner)
    rates = {*RATES, *(name for name, dimension in study.space.items() if dimension.per_gene)}
    scaled = {name: min(1.0, values[name] * factor) for name in rates if isinstance(values.get(name), float)}
    try:
        settings = read_solver(
            with_values(spelled_out(winner, study.problem), scaled), comparison.n, comparison.problem
        )
        check_run(comparison.search(settings, comparison.seed).spec())
    except InputError as error:
        raise InputError(f"the winner of {study.name} at n={study.n}: {error}") from error
    return settings


def _note_seen_seeds(summary: StudySummary, comparison: Comparison, plan: ComparisonPlan) -> None:
    """A winner was picked for its scores on its trials' seeds, so those flatter it."""
    study = summary.definition
    tuned_on = {record.seed for record in summary.records if record.seed - study.seed < MAX_SEEDS}
    is_same_problem = (study.n, study.problem) == (comparison.n, comparison.problem)
    if is_same_problem and tuned_on & set(range(comparison.seed, comparison.seed + plan.seeds)):
        message = (
            f"{study.name} was tuned at n={study.n} on some of this comparison's seeds, which favours it; "
            f"seed={study.seed + MAX_SEEDS} avoids them"
        )
        warnings.warn(message, Note, stacklevel=2)
