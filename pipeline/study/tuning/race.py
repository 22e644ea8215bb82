"""`study.pruner=race`: few seeds for most trials, and the runs so saved for a final race among the best.

Trials are only ever compared on the seeds that both have run, so a seed that is kind to all settings favours none.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import sqrt
from statistics import fmean, stdev
from typing import Any

from ...config.options import MAX_SEEDS

KEPT_SHARE = 0.25  # of the trials that have run a seed, about so many go on to the next
_STAGES = 1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 36, 48, 64, 85, 113, 150, 200, 267, 356, 475, 633, 844, MAX_SEEDS

Average = Callable[[Sequence[float]], float]  # what a trial with these scores is worth; higher is better


@dataclass(frozen=True)
class Entrant:
    """A trial, with its scores on the seeds of index 0, 1, 2 and so on."""

    number: int
    params: Mapping[str, Any]
    scores: Sequence[float]


def keeps_running(own: Entrant, others: Sequence[Entrant], seeds: int, average: Average = fmean) -> bool:
    """Whether a trial gets another seed: the baseline does, and so does a trial among the best on its seeds so far."""
    count = len(own.scores)
    if own.number == 0 or count == 0:
        return count < seeds
    rivals = [each for each in others if each.number != own.number and len(each.scores) >= count]
    ahead = sum(_rank(each, count, average) < _rank(own, count, average) for each in rivals)
    return count < seeds and ahead <= KEPT_SHARE * len(rivals)


def next_round(entrants: Sequence[Entrant], runs_left: int, average: Average = fmean) -> list[tuple[int, int]]:
    """The next runs of the final race, as (trial number, seed index); none when it is over.

    The race has stages of more and more seeds. The best `size // s` entrants of one stage go on to the next, of s
    seeds, and `size` is the largest that the runs left can pay for.
    """
    entrants = _distinct(entrants)
    if runs_left <= 0 or len(entrants) < 2:
        return []
    sizes = range(runs_left + sum(len(each.scores) for each in entrants) + 1)
    size = bisect_right(sizes, runs_left, key=lambda size: sum(map(len, _plan(entrants, size, average)))) - 1
    return next(filter(None, _plan(entrants, size, average)), [])


def winner(entrants: Sequence[Entrant], average: Average = fmean) -> int:
    """The best entrant of those with most seeds, unless one with fewer is clearly better on its seeds."""
    leader = min(entrants, key=lambda each: (-len(each.scores), _rank(each, len(each.scores), average)))
    best = min(entrants, key=lambda each: (-_sure_lead(each, leader, average), each is not leader, each.number))
    return best.number


def _rank(entrant: Entrant, seeds: int, average: Average) -> tuple[float, int]:
    """Sorts the best average on the first seeds first, and of equals the earliest trial."""
    return -average(entrant.scores[:seeds]) if entrant.scores else 0, entrant.number


def _distinct(entrants: Sequence[Entrant]) -> list[Entrant]:
    """The entrants with scores. Of those that repeat each other, the one with most seeds stands for all."""
    ordered = sorted((each for each in entrants if each.scores), key=lambda each: (len(each.scores), -each.number))
    return list({(repr(sorted(each.params.items())), each.scores[0]): each for each in ordered}.values())


def _plan(entrants: Sequence[Entrant], size: int, average: Average) -> Iterator[list[tuple[int, int]]]:
    """The runs that each stage lacks, if every entrant goes on scoring its average so far."""
    field = list(entrants)
    for seeds, more in pairwise(_STAGES):
        if size // more < 2:
            return
        field.sort(key=lambda each: _rank(each, seeds, average))
        promoted, rest = field[: size // more], field[size // more :]
        yield [(each.number, index) for index in range(seeds, more) for each in promoted if index >= len(each.scores)]
        field = promoted + [each for each in rest if len(each.scores) >= more]


def _sure_lead(entrant: Entrant, leader: Entrant, average: Average) -> float:
    """The lead on the shared seeds, less three standard errors.

    The error is the jackknife's, which for the mean is that of the paired differences.
    """
    count = min(len(entrant.scores), len(leader.scores))
    if count < 3:
        return 0
    own, other = list(entrant.scores[:count]), list(leader.scores[:count])
    leads = [average(own[:i] + own[i + 1 :]) - average(other[:i] + other[i + 1 :]) for i in range(count)]
    return average(own) - average(other) - 3 * stdev(leads) * (count - 1) / sqrt(count)
