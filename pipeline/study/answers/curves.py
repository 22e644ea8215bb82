"""One setting varied around the winner: which values to try next, and what those tried so far show."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import inf, isnan
from typing import Any, NamedTuple

from ...config.dimension import Dimension
from .probes import Contrast, Loss, Measurements, Question, Request, Urgency, Verdict

# These are shares of a range, on its own scale.
_RESOLUTION = 1 / 16  # to which the ends of a good range are found
_WIDEST_GAP = 0.6  # between the first values
_BEYOND = 0.25, 0.5, 1, 2  # how far beyond an end values are tried, while each is better than the last
_BEFORE_A_LIMIT = 0.125, 0.0625  # and where, if the first of those is past the solver's limit


class Importance(StrEnum):
    MATTERS = "matters"
    DOES_NOT_MATTER = "does not matter"
    UNDECIDED = "undecided"


class Response(NamedTuple):
    value: Any
    loss: Loss


@dataclass(frozen=True, kw_only=True)
class Curve:
    """What is known of one setting, with the others at the winner's values.

    responses: in the order of their values, with the winner's own.
    good: the values that were shown to be good and lie in one stretch with the winner's, in order.
    default: None if the solver refuses it beside the winner's other values, or it has not run yet.
    is_settled: whether the verdict and both ends of the good range have been found, or else no seeds would help.
    """

    setting: str
    dimension: Dimension
    tuned: Any
    default_value: Any
    default: Response | None
    responses: list[Response]
    good: list[Any]
    importance: Importance
    better_beyond: Response | None
    is_settled: bool


def place_of(dimension: Dimension, value: Any) -> float | None:
    """A value's position on a range's scale, or the number that a choice is. None if it has no place in that order."""
    number = dimension.number(value)
    if isinstance(number, bool) or not isinstance(number, int | float):
        return None
    if dimension.choices is not None:
        return float(number)
    return None if dimension.log and number <= 0 else dimension.position(value)


def is_ordered(dimension: Dimension) -> bool:
    return dimension.choices is None or all(place_of(dimension, each) is not None for each in dimension.choices)


class Candidate(NamedTuple):
    """A value that has been tried, or may be."""

    value: Any
    place: float | None
    is_inside: bool
    contrast: Contrast


class Slice:
    """The plan for one setting."""

    def __init__(self, question: Question, setting: str, measurements: Measurements) -> None:
        self.question, self.setting, self.dimension = question, setting, question.space[setting]
        self._measurements, self._losses = measurements, measurements.losses
        self._candidates: dict[str, Candidate] = {}
        self._by_place: dict[float, Candidate | None] = {}
        self.winner = self._candidate(question.winner[setting])
        self._default = self._candidate(question.baseline[setting])
        measurements.first_look(self.winner.contrast, Urgency.FIRST_LOOK)
        self._first = [self._default, *self._first_values()]

    def requests(self) -> Iterator[Request]:
        for order, candidate in enumerate(self._first):
            yield from self._measurements.first_look(candidate.contrast, Urgency.FIRST_LOOK, order)
        yield from self._differences()
        for candidate in self._next_beyond():
            yield from self._measurements.first_look(candidate.contrast, Urgency.DIFFERENCE, inf)
        for candidate in self.midpoints():
            yield from self._measurements.first_look(candidate.contrast, Urgency.SHAPE)
        yield from self._confirmations()
        for candidate in self._measured():
            loss = self.loss(candidate)
            if loss.low <= loss.margin <= loss.high and (candidate.is_inside or candidate is self._default):
                yield from self._measurements.doubled(candidate.contrast, Urgency.REST)

    def curve(self) -> Curve:
        measured = sorted(self._measured(), key=lambda each: -inf if each.place is None else each.place)
        responses = {each.contrast: Response(self.dimension.spelled(each.value), self.loss(each)) for each in measured}
        beyond = [responses[each.contrast] for each in measured if self._is_better_beyond(each)]
        good, importance = self._good(), self.importance()
        return Curve(
            setting=self.setting,
            dimension=self.dimension,
            tuned=responses[self.winner.contrast].value,
            default_value=self.dimension.spelled(self._default.value),
            default=responses.get(self._default.contrast),
            responses=list(responses.values()),
            good=[responses[each.contrast].value for each in measured if each in good],
            importance=importance,
            better_beyond=min(beyond, key=lambda each: each.loss.value, default=None),
            is_settled=self._is_futile() or (importance is not Importance.UNDECIDED and self._has_both_ends(good)),
        )

    def loss(self, candidate: Candidate) -> Loss:
        return self._losses[candidate.contrast]

    def importance(self) -> Importance:
        if any(self.loss(each).differs for each in self._relevant()):
            return Importance.MATTERS
        others = [each for each in self._relevant() if each is not self.winner]
        if (
            others
            and all(map(self._is_tried, self._first))
            and all(self.loss(each).is_within_margin for each in others)
        ):
            return Importance.DOES_NOT_MATTER
        return Importance.UNDECIDED

    def sides(self) -> list[list[Candidate]]:
        """The values of the space that were tried, outward from the winner's. An unordered choice is a side alone."""
        tried = [each for each in self._candidates.values() if each.is_inside and self._is_tried(each)]
        others = [each for each in tried if each is not self.winner]
        if not is_ordered(self.dimension):
            return [[each] for each in others]
        center = self._center()
        placed = sorted(others, key=lambda each: abs(_place(each) - _place(center))) if center else []
        up = [each for each in placed if center and _place(each) > _place(center)]
        down = [each for each in placed if center and _place(each) < _place(center)]
        return [side for side in (down, up) if side]

    def midpoints(self) -> list[Candidate]:
        """The values to try next between the last one that seems good and the first that does not."""
        if self.dimension.choices is not None or self.importance() is not Importance.MATTERS:
            return []
        midpoints = (self._between(inner, outer) for inner, outer in self._brackets() if outer)
        return [each for each in midpoints if each and not self._is_tried(each)]

    def _candidate(self, value: Any) -> Candidate:
        """Two spellings of one value are one candidate. One that the solver refuses counts as tried."""
        key = self.dimension.for_solver(value)
        name = repr(float(key) if type(key) is int else key)
        if name not in self._candidates:
            question = self.question
            contrast = Contrast(question, question.winner, question.winner | {self.setting: value})
            if contrast.point != question.winner and not question.accepts(contrast.point):
                self._measurements.failed.add(contrast)
            place = place_of(self.dimension, value)
            is_inside = value in self.dimension or (self.dimension.choices is None and 0 < (place or 0) < 1)
            self._candidates[name] = Candidate(value, place, is_inside, contrast)
        return self._candidates[name]

    def _at(self, place: float) -> Candidate | None:
        """The value nearest to a place, unless that is off the scale, as 0 is off a logarithmic one."""
        if place not in self._by_place:
            value = self.dimension.value_at(place)
            self._by_place[place] = None if place_of(self.dimension, value) is None else self._candidate(value)
        return self._by_place[place]

    def _between(self, inner: Candidate, outer: Candidate) -> Candidate | None:
        low, high = sorted(min(1, max(0, _place(each))) for each in (inner, outer))
        middle = self._at((low + high) / 2) if high - low > 1.05 * _RESOLUTION else None
        return middle if middle and low < _place(middle) < high else None

    def _first_values(self) -> list[Candidate]:
        """Every choice; or the ends of what the solver accepts of a range, and its middle if they leave a wide gap."""
        if self.dimension.choices is not None:
            return [self._candidate(choice) for choice in self.dimension.choices]
        steps = [index * _RESOLUTION for index in range(round(1 / _RESOLUTION) + 1)]
        ends = []
        for places in steps, steps[::-1]:
            accepted = (each for each in map(self._at, places) if each and not self._has_failed(each))
            ends += [end] if (end := next(accepted, None)) else []
        ends.sort(key=lambda each: -abs(_place(each) - (self.winner.place or 0)))
        places = sorted([0, 1, *(_place(each) for each in (self.winner, self._default) if each.is_inside)])
        middle = self._at(0.5) if any(high - low > _WIDEST_GAP for low, high in pairwise(places)) else None
        return [*ends, middle] if middle else ends

    def _is_tried(self, candidate: Candidate) -> bool:
        return candidate.contrast in self._losses or self._has_failed(candidate)

    def _has_failed(self, candidate: Candidate) -> bool:
        return candidate.contrast in self._measurements.failed

    def _measured(self) -> list[Candidate]:
        return [each for each in self._candidates.values() if each.contrast in self._losses]

    def _relevant(self) -> list[Candidate]:
        """The values by which the setting matters or not. A loss beyond its space does not count."""
        measured = self._measured()
        return [each for each in measured if each.is_inside or each is self._default or self._is_better_beyond(each)]

    def _is_better_beyond(self, candidate: Candidate) -> bool:
        return not candidate.is_inside and self.loss(candidate).verdict is Verdict.BETTER

    def _center(self) -> Candidate | None:
        """The winner's value. If that has no place, as null has none, the value that seems best."""
        if self.winner.place is not None:
            return self.winner
        inside = [each for each in self._measured() if each.is_inside and each.place is not None]
        return min(inside, key=lambda each: self.loss(each).value, default=None)

    def _seems_good(self, candidate: Candidate) -> bool:
        """Whether it may well be shown as good. With more seeds that holds ever closer to the margin."""
        if self._has_failed(candidate):
            return False
        loss = self.loss(candidate)
        if loss.is_good or loss.value < loss.margin / 2:
            return True
        needed = self._measurements.seeds_to_exclude(candidate.contrast, loss.margin)
        return loss.value < loss.margin and needed <= self.question.validation_seeds

    def _brackets(self) -> Iterator[tuple[Candidate, Candidate | None]]:
        """For each side, the last value that seems good, and the next."""
        for side in self.sides():
            count = next((index for index, each in enumerate(side) if not self._seems_good(each)), len(side))
            yield side[count - 1] if count else self._center() or self.winner, side[count] if side[count:] else None

    def _good(self) -> list[Candidate]:
        """Those shown as good, out to the first value on each side that is worse or seems so."""
        center = self._center() if is_ordered(self.dimension) else None
        good = [center if center and self.loss(center).is_good else self.winner]
        if center and not self.loss(center).is_good:
            return good
        for side in self.sides():
            for each in side:
                loss = self._losses.get(each.contrast)
                if loss is None or loss.verdict is Verdict.WORSE or loss.value >= loss.margin:
                    break
                good += [each] if loss.is_good else []
        return good

    def _is_futile(self) -> bool:
        """Whether every other value was refused, or like the winner's had no run that reached a target."""
        others = [each for each in self._measured() if each is not self.winner]
        return all(map(self._is_tried, self._first)) and all(isnan(self.loss(each).value) for each in others)

    def _has_both_ends(self, good: list[Candidate]) -> bool:
        """Whether little is left on each side between the last good value and the first that is shown not to be."""
        if not all(map(self._is_tried, self._first)):
            return False
        for side in self.sides():
            count = max((index + 1 for index, each in enumerate(side) if each in good), default=0)
            inner, rest = side[count - 1] if count else self._center() or self.winner, side[count:]
            bad = (each for each in rest if self._has_failed(each) or self.loss(each).verdict is Verdict.WORSE)
            outer = next(bad, None)
            if not rest or (outer is rest[0] and (self.dimension.choices or not self._between(inner, outer))):
                continue
            if self.dimension.choices or abs(_place(outer or rest[-1]) - _place(inner)) > 2.1 * _RESOLUTION:
                return False
        return True

    def _differences(self) -> Iterator[Request]:
        """More seeds for what would soonest show that it matters, then for its default; and for a gain beyond."""
        measured = [each for each in self._measured() if each is not self.winner]
        seem_to_differ = [each for each in measured if abs(self.loss(each).value) >= self.question.margin]
        groups = []
        if self.importance() is not Importance.MATTERS:
            groups.append([each for each in seem_to_differ if each in self._relevant()])
        elif self._default in seem_to_differ and self.loss(self._default).verdict is Verdict.UNDECIDED:
            yield from self._measurements.to_exclude(self._default.contrast, 0, Urgency.SHAPE)
        if not any(map(self._is_better_beyond, measured)):
            groups.append([each for each in seem_to_differ if not each.is_inside and self.loss(each).value < 0])
        for group in groups:
            requests = (self._measurements.to_exclude(each.contrast, 0, Urgency.DIFFERENCE) for each in group)
            yield from sorted((each for some in requests for each in some), key=lambda each: each.order)[:1]

    def _next_beyond(self) -> Iterator[Candidate]:
        """The next value beyond each end at which the response still rises."""
        inside = [each for each in self._measured() if each.is_inside]
        if self.dimension.choices is not None or self.importance() is not Importance.MATTERS:
            return
        for end_place, direction in (0, -1), (1, 1):
            end = self._at(end_place)
            if end not in inside or end is None or not self._rises_to(end, inside):
                continue
            ladder = [self._at(end_place + direction * distance) for distance in _BEYOND]
            if ladder[0] is None or self._has_failed(ladder[0]):
                nearer = (self._at(end_place + direction * distance) for distance in _BEFORE_A_LIMIT)
                ladder = [next((each for each in nearer if each and not self._has_failed(each)), None)]
            last = end
            for each in ladder:
                if each and not self._is_tried(each):
                    yield each
                if each is None or each.contrast not in self._losses:
                    break
                if each is not last and not self.loss(each).value < self.loss(last).value:
                    break
                last = each

    def _rises_to(self, end: Candidate, inside: list[Candidate]) -> bool:
        """Whether an end seems good, better than what lies before it, and clearly better than some value."""
        loss, margin = self.loss(end).value, self.question.margin
        before = [each for each in inside if abs(_place(each) - _place(end)) >= _BEYOND[0]]
        if not before or not loss < margin:
            return False
        nearest = min(before, key=lambda each: abs(_place(each) - _place(end)))
        return loss < self.loss(nearest).value and any(self.loss(each).value >= loss + margin for each in before)

    def _confirmations(self) -> Iterator[Request]:
        """More seeds for the ends of the good range; for every value, if the setting seems not to matter."""
        margin, measurements = self.question.margin, self._measurements
        if self.importance() is Importance.UNDECIDED and all(map(self._seems_good, self._relevant())):
            for each in self._relevant():
                if not (loss := self.loss(each)).is_within_margin and abs(loss.value) < margin:
                    bound = margin if loss.value >= 0 else -margin
                    yield from measurements.to_exclude(each.contrast, bound, Urgency.CONFIRMATION)
                    yield from measurements.doubled(each.contrast, Urgency.REST)
            return
        for inner, outer in self._brackets():
            if not self.loss(inner).is_good:
                yield from measurements.to_exclude(inner.contrast, margin, Urgency.CONFIRMATION)
            if outer and not self._has_failed(outer) and self.loss(outer).verdict is Verdict.UNDECIDED:
                yield from measurements.to_exclude(outer.contrast, 0, Urgency.BOUNDARY)


def _place(candidate: Candidate) -> float:
    assert candidate.place is not None
    return candidate.place
