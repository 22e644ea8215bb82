"""A trial at each n of its study. That is one n, unless a pool of several shares the trials."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from ...config.experiment import Study
from ...config.solvers import Settings, genes, per_gene, values_of, with_values
from ...store.records import RunRecord
from ...store.trials import Trial


def records_at(trial: Trial, study: Study) -> list[RunRecord]:
    """The trial's runs at the study's n."""
    if study.is_only_tested:
        return []
    ns = study.tuned_ns
    return trial.records[ns.index(study.n) :: len(ns)]


def seed_score(records: Sequence[RunRecord], scales: Sequence[float] | None) -> float:
    """The score of one seed. In a pool, it is the mean over its n of the score as a percentage of the upper bound."""
    if not scales:
        return records[0].score
    return fmean(100 * record.score / scale for record, scale in zip(records, scales, strict=True))


def portable_values(settings: Settings, study: Study) -> dict[str, Any]:
    """A pooled trial's tuned settings in a form that holds at every n: rates are `x/G`."""
    values, count = values_of(settings), genes(study.lead_n, study.problem)
    return {
        name: f"{values[name] * count:.6g}/G" if dimension.per_gene else values[name]
        for name, dimension in study.space.items()
    }


def settings_at(settings: Settings, is_baseline: bool, study: Study) -> Settings:
    """A trial's settings, which are those at the lead's n, at the study's own n."""
    if not study.pool:
        return settings
    if is_baseline:
        return study.baseline
    values = portable_values(settings, study)
    return with_values(study.baseline, {name: per_gene(values[name], study.n, study.problem) for name in values})


def trial_settings(trial: Trial, study: Study) -> Settings:
    return settings_at(trial.settings, trial.is_baseline, study)
