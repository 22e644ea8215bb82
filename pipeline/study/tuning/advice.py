"""The settings that a study advises at any n, and the seeds on which they were chosen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from kcolor.model.checks import InputError

from ...config.solvers import Settings, portable, values_of
from ...config.tuned import by_n, value_at_n
from ...config.values import changed
from .summary import StudySummary

ValueByN = Callable[[Mapping[int, Any], bool], Any]  # given the value at some n, and whether its scale is logarithmic


@dataclass(frozen=True)
class Advice:
    settings: Settings
    tuned_on: list[range]


def winners_settings(summary: StudySummary) -> Settings:
    """The winner, with each rate that was tuned as x/G spelled so, even if the baseline won."""
    assert summary.winner
    return changed(summary.winner, summary.tuned_values)


def advice_at(summaries: Sequence[StudySummary], n: int) -> Advice:
    """The winner at n. At an n that the study lacks, its rule for any n; or without one the nearest winner."""
    nearest = min(summaries, key=lambda each: (abs(each.definition.n - n), -each.definition.n))
    study = nearest.definition
    if not nearest.finished:
        raise InputError(
            f"the study {study.name!r} has no winner at n={study.n} yet; `kcolor studies extend` finishes it"
        )
    if study.n == n:
        return Advice(winners_settings(nearest), nearest.tuned_on)
    if any(each.across for each in summaries):
        return _rule(summaries, lambda values, log: value_at_n(values, n, log))
    return Advice(portable(winners_settings(nearest), study.n, study.problem), nearest.tuned_on)


def rule_for_any_n(summaries: Sequence[StudySummary]) -> Advice:
    """The `solver` of a config that serves any n. Some of the summaries must have their answers across n."""
    return _rule(summaries, by_n)


def _rule(summaries: Sequence[StudySummary], follow: ValueByN) -> Advice:
    spanned = {each.definition.n: each for each in summaries if each.across}
    largest = spanned[max(spanned)]
    assert largest.across
    constants, varying = largest.across.for_any_n()
    study, space = largest.definition, largest.definition.space
    baselines = {n: values_of(each.definition.baseline) for n, each in spanned.items()}
    values = {name: follow({n: each[name] for n, each in baselines.items()}, False) for name in baselines[study.n]}
    values |= constants | {name: follow(at_each_n, space[name].log) for name, at_each_n in varying.items()}
    seeds = {seeds for each in spanned.values() for seeds in (*each.tuned_on, each.answered_on)}
    return Advice(changed(study.baseline, values), sorted(seeds, key=lambda each: each.start))
