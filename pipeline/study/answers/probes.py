"""Runs on fresh seeds, asked for in rounds, and the losses that they measure."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import cached_property, lru_cache
from math import ceil, hypot, inf, isnan, sqrt
from typing import NamedTuple

from ...config.dimension import Point, Space
from ...store.records import RunFailure, RunRecord
from ..objectives import Estimate, Objective
from ..statistics import LEVEL

MOST_SEEDS = 1000


@dataclass(frozen=True)
class Probe:
    """A run of a point at n, on the fresh seed of this index."""

    n: int
    point: Point
    index: int

    def __hash__(self) -> int:
        plain = frozenset(item for item in self.point.items() if not isinstance(item[1], list | dict))
        return hash((self.n, plain, self.index))


Results = Callable[[Probe], RunRecord | RunFailure | None]  # None if it has not run yet


@dataclass(frozen=True, kw_only=True)
class Question:
    """A finished search at one n. Its winner and baseline run anyway on the indexes below `validation_seeds`.

    space: the tuned settings that are active at the winner.
    margin: in the objective's unit of loss.
    accepts: whether a point is within the solver's own limits.
    """

    n: int
    space: Space
    winner: Point
    baseline: Point
    margin: float
    validation_seeds: int
    objective: Objective
    accepts: Callable[[Point], bool]

    @property
    def first_seeds(self) -> int:
        """For a first look at a value. They grow slowly, so that more seeds buy more values too."""
        return min(self.validation_seeds, max(4, round(sqrt(2 * self.validation_seeds))))

    @property
    def most_seeds(self) -> int:
        return min(MOST_SEEDS, 4 * self.validation_seeds)


class Verdict(StrEnum):
    WORSE = "worse"
    BETTER = "better"
    AS_GOOD = "as good"
    UNDECIDED = "undecided"


class Loss(NamedTuple):
    """How much worse a point is than the winner, with its interval. The value is nan if the seeds say nothing."""

    value: float
    low: float
    high: float
    seeds: int
    margin: float

    @property
    def verdict(self) -> Verdict:
        if self.is_within_margin:
            return Verdict.AS_GOOD
        if self.high < 0:
            return Verdict.BETTER
        if self.high < self.margin:
            return Verdict.AS_GOOD
        return Verdict.WORSE if self.low > 0 else Verdict.UNDECIDED

    @property
    def is_within_margin(self) -> bool:
        return (-self.margin < self.low and self.high < self.margin) or self.low == self.high == 0

    @property
    def is_good(self) -> bool:
        return self.verdict in (Verdict.AS_GOOD, Verdict.BETTER)

    @property
    def differs(self) -> bool:
        return self.verdict in (Verdict.WORSE, Verdict.BETTER)


@dataclass(frozen=True, eq=False)
class Contrast:
    """A point against a reference at one n. Two contrasts of the same points are equal."""

    question: Question
    reference: Point
    point: Point

    @cached_property
    def keys(self) -> tuple[str, str]:
        reference, point = (f"{self.question.n} {sorted(each.items())}" for each in (self.reference, self.point))
        return reference, point

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Contrast) and self.keys == other.keys

    def __hash__(self) -> int:
        return hash(self.keys)


class Urgency(IntEnum):
    """What seeds are spent on first."""

    FIRST_LOOK = 0
    DIFFERENCE = 1  # to show a loss or a gain that the seeds so far suggest
    SHAPE = 2  # a new value, to find where a curve bends or two settings act together
    CONFIRMATION = 3  # to show a value as good, which takes most seeds
    BOUNDARY = 4  # to show the next value as worse
    REST = 5


class Request(NamedTuple):
    """A wish to measure a contrast on so many seeds. Among equally urgent ones, a low `order` comes first."""

    urgency: Urgency
    order: float
    contrast: Contrast
    seeds: int


class Measurements:
    """The losses after the rounds that have ended, within an allowance of runs.

    losses: their intervals are corrected, by Holm's method, for every look that was taken at any of them.
    failed: the contrasts with a point that the solver refuses or fails on.
    wanted: the probes that the present round still lacks.
    """

    def __init__(self, results: Results, allowance: int) -> None:
        self.losses: dict[Contrast, Loss] = {}
        self.failed: set[Contrast] = set()
        self.wanted: list[Probe] = []
        self._results, self._allowance, self._spent = results, allowance, 0
        self._paid: dict[str, int] = {}  # seeds, by a point's key
        self._runs: dict[str, list[RunRecord | RunFailure | None]] = {}
        self._estimates: dict[Contrast, Estimate] = {}
        self._looks: dict[Contrast, int] = {}
        self._seeds: dict[Contrast, int] = {}
        self._level = LEVEL

    def run(self, plan: Callable[[], Iterable[Request]]) -> None:
        """Go through the rounds that the plan asks for, until one lacks a result or none is left."""
        while granted := self._grant(plan()):
            for contrast, seeds in granted.items():
                self._fetch(contrast, seeds)
            if self.wanted:
                return
            for contrast, seeds in granted.items():
                self._look(contrast, seeds)
            self._correct()

    def first_look(self, contrast: Contrast, urgency: Urgency, order: float = 0) -> list[Request]:
        """A request for a contrast that is new. One that needs no run is settled at once."""
        question = contrast.question
        if contrast in self.losses or contrast in self.failed:
            return []
        if contrast.point == contrast.reference:
            self.losses[contrast] = Loss(0.0, 0.0, 0.0, question.validation_seeds, question.margin)
            return []
        return [Request(urgency, order, contrast, question.first_seeds)]

    def seeds_to_exclude(self, contrast: Contrast, bound: float) -> float:
        """The seeds that would put this bound outside the interval, if they were like those so far; or infinity."""
        if contrast not in self._estimates:
            return inf
        return _seeds_to_exclude(self._estimates[contrast], self._level, bound, contrast.question.most_seeds)

    def to_exclude(self, contrast: Contrast, bound: float, urgency: Urgency) -> list[Request]:
        """A request for a step towards those seeds, unless they are too many."""
        needed = self.seeds_to_exclude(contrast, bound)
        if needed == inf:
            return []
        so_far = self._seeds[contrast]
        seeds = min(max(ceil(1.1 * needed), ceil(1.3 * so_far)), 4 * so_far, contrast.question.most_seeds)
        return [Request(urgency, needed - so_far, contrast, seeds)]

    def doubled(self, contrast: Contrast, urgency: Urgency) -> list[Request]:
        """A request for twice the seeds, unless those so far said nothing at all."""
        if contrast not in self._estimates or isnan(self._estimates[contrast].value):
            return []
        so_far = self._seeds[contrast]
        return [Request(urgency, so_far, contrast, min(2 * so_far, contrast.question.most_seeds))]

    def reverses(self, contrast: Contrast, opposite: Contrast) -> bool:
        """Whether a change of one setting is shown to lose here, though undoing it gains nothing elsewhere.

        If the setting acted alike in both places, the two losses would add up to 0, and so their sum must be shown too.
        """
        if not self._seems_to_reverse(contrast, opposite):
            return False
        here, there = self.losses[contrast], self.losses[opposite]
        is_shown = here.low + there.low > 0 or here.value + there.value > hypot(
            here.value - here.low, there.value - there.low
        )
        return here.verdict is Verdict.WORSE and is_shown

    def to_show_reversal(self, pairs: Iterable[tuple[Contrast, Contrast]]) -> list[Request]:
        """Requests for the likeliest of some pairs of contrasts, if none reverses yet."""
        likely = [pair for pair in pairs if self._seems_to_reverse(*pair)]
        if not likely or any(self.reverses(*pair) for pair in likely):
            return []
        contrast, opposite = max(likely, key=lambda pair: self.losses[pair[0]].low)
        if self.losses[contrast].verdict is not Verdict.WORSE:
            return self.to_exclude(contrast, 0, Urgency.DIFFERENCE)
        wider = max(contrast, opposite, key=lambda each: self.losses[each].high - self.losses[each].low)
        return self.doubled(wider, Urgency.DIFFERENCE)

    def _seems_to_reverse(self, contrast: Contrast, opposite: Contrast) -> bool:
        here, there = self.losses.get(contrast), self.losses.get(opposite)
        if here is None or there is None:
            return False
        return here.value >= here.margin and there.value > -there.margin and here.value + there.value >= here.margin

    def _grant(self, requests: Iterable[Request]) -> dict[Contrast, int]:
        """The seeds of the next round. The less urgent join it only while half of the allowance is left."""
        granted: dict[Contrast, int] = {}
        most_urgent = None
        for urgency, _, contrast, seeds in sorted(requests, key=lambda each: each[:2]):
            if contrast in granted or seeds <= self._seeds.get(contrast, 1):
                continue
            unpaid = self._unpaid(contrast, seeds)
            is_most_urgent = most_urgent in (None, urgency)
            if not is_most_urgent and urgency > Urgency.SHAPE:
                break
            if self._spent + sum(unpaid.values()) <= (self._allowance if is_most_urgent else self._allowance / 2):
                self._spent += sum(unpaid.values())
                self._paid |= dict.fromkeys(unpaid, seeds)
                granted[contrast] = seeds
                most_urgent = urgency if most_urgent is None else most_urgent
        return granted

    def _unpaid(self, contrast: Contrast, seeds: int) -> dict[str, int]:
        question, unpaid = contrast.question, {}
        for key, point in zip(contrast.keys, (contrast.reference, contrast.point), strict=True):
            run_anyway = question.validation_seeds if point in (question.winner, question.baseline) else 0
            if (more := seeds - self._paid.get(key, run_anyway)) > 0:
                unpaid[key] = more
        return unpaid

    def _fetch(self, contrast: Contrast, seeds: int) -> None:
        for key, point in zip(contrast.keys, (contrast.reference, contrast.point), strict=True):
            runs = self._runs.setdefault(key, [])
            for index in range(len(runs), seeds):
                probe = Probe(contrast.question.n, point, index)
                runs.append(self._results(probe))
                if runs[-1] is None:
                    self.wanted.append(probe)

    def _look(self, contrast: Contrast, seeds: int) -> None:
        """A failure of the winner leaves out its seed. That of another point leaves out the point."""
        self._seeds[contrast] = seeds
        reference, other = (self._runs[key][:seeds] for key in contrast.keys)
        pairs = [(a, b) for a, b in zip(reference, other, strict=True) if isinstance(a, RunRecord)]
        usable = [(a, b) for a, b in pairs if isinstance(b, RunRecord)]
        if len(usable) < (len(pairs) if contrast.reference == contrast.question.winner else seeds):
            self.failed.add(contrast)
            self.losses.pop(contrast, None)
            self._estimates.pop(contrast, None)
            return
        self._estimates[contrast] = contrast.question.objective.loss([a for a, _ in usable], [b for _, b in usable])
        self._looks[contrast] = self._looks.get(contrast, 0) + 1

    def _correct(self) -> None:
        """Holm's steps: the intervals that exclude 0 stay as they are, and the others then share the level."""
        remaining = self._estimates
        while remaining:
            self._level = LEVEL / sum(self._looks[contrast] for contrast in remaining)
            holding_zero = {}
            for contrast, estimate in remaining.items():
                loss = self.losses[contrast] = _loss(estimate, self._level, contrast.question.margin)
                if loss.low <= 0 <= loss.high:
                    holding_zero[contrast] = estimate
            remaining = holding_zero if len(holding_zero) < len(remaining) else {}


@lru_cache(maxsize=1 << 15)
def _loss(estimate: Estimate, level: float, margin: float) -> Loss:
    return Loss(estimate.value, *estimate.interval(level), estimate.seeds, margin)


@lru_cache(maxsize=1 << 15)
def _seeds_to_exclude(estimate: Estimate, level: float, bound: float, most: int) -> float:
    seeds = max(2, estimate.seeds)
    while seeds <= most:
        low, high = estimate.interval(level, seeds)
        if not low <= bound <= high:
            return seeds
        seeds = ceil(1.15 * seeds)
    return inf
