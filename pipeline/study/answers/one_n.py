"""The answers at one n: a curve for each setting, and whether those that matter act together."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from .curves import Candidate, Curve, Importance, Slice
from .probes import Contrast, Measurements, Probe, Question, Request, Results, Urgency

_RUNS_A_SEED = 14  # for each validation seed, or two for each setting if that is more


class Interaction(NamedTuple):
    """Two settings that matter, and whether the best value of one is shown to depend on the other."""

    first: str
    second: str
    is_shown: bool
    was_tried: bool

    @property
    def verdict(self) -> str:
        return "interact" if self.is_shown else "no interaction shown"


@dataclass(frozen=True)
class Answers:
    """What the rounds that have ended show. They are final if no probe is `wanted`."""

    question: Question
    curves: dict[str, Curve]
    interactions: list[Interaction]
    wanted: list[Probe]

    @property
    def is_settled(self) -> bool:
        """Whether more seeds would decide nothing more."""
        return all(each.is_settled for each in self.curves.values()) and all(
            each.was_tried for each in self.interactions
        )


def most_runs(validation_seeds: int, settings: int) -> int:
    """How many runs the answers at one n may take, beyond those of the winner and the baseline."""
    return validation_seeds * max(_RUNS_A_SEED, 2 * settings)


def answer(question: Question, results: Results) -> Answers:
    """The answers so far, and the probes that they want next."""
    measurements = Measurements(results, most_runs(question.validation_seeds, len(question.space)))
    slices = [Slice(question, setting, measurements) for setting in question.space]
    corners: dict[tuple[Slice, Slice], list[tuple[Contrast, Contrast]]] = {}

    def plan() -> Iterator[Request]:
        for each in slices:
            yield from each.requests()
        for pair in combinations([each for each in _that_matter(slices) if not each.midpoints()], 2):
            if pair not in corners:
                corners[pair] = list(_corners(*pair, measurements))
        for order, contrasts in enumerate(corners.values(), 1):
            for contrast, _ in contrasts:
                yield from measurements.first_look(contrast, Urgency.SHAPE, order)
            yield from measurements.to_show_reversal(contrasts)

    def interaction(first: Slice, second: Slice) -> Interaction:
        contrasts = corners.get((first, second))
        is_shown = any(measurements.reverses(*each) for each in contrasts or ())
        tried = measurements.losses.keys() | measurements.failed
        was_tried = is_shown or (contrasts is not None and all(contrast in tried for contrast, _ in contrasts))
        return Interaction(first.setting, second.setting, is_shown, was_tried)

    measurements.run(plan)
    interactions = [interaction(*pair) for pair in combinations(_that_matter(slices), 2)]
    return Answers(question, {each.setting: each.curve() for each in slices}, interactions, measurements.wanted)


def _that_matter(slices: list[Slice]) -> list[Slice]:
    return [each for each in slices if each.importance() is Importance.MATTERS]


def _corners(first: Slice, second: Slice, measurements: Measurements) -> Iterator[tuple[Contrast, Contrast]]:
    """With both settings changed: the loss from putting one back, and that from changing this one at the winner.

    If both are losses, the better value of that setting depends on the other.
    """
    question = first.question
    for a, b in product(_telling_values(first, measurements), _telling_values(second, measurements)):
        corner = question.winner | {first.setting: a.value, second.setting: b.value}
        harmful = [pair for pair in ((a, b), (b, a)) if measurements.losses[pair[0].contrast].value >= question.margin]
        if harmful and question.accepts(corner):
            for kept, put_back in harmful:
                yield Contrast(question, corner, kept.contrast.point), put_back.contrast


def _telling_values(slice: Slice, measurements: Measurements) -> list[Candidate]:
    """On each side, the nearest value with a clear loss, or else the farthest. Of many choices, the two extremes."""
    values = []
    for side in slice.sides():
        if measured := [each for each in side if each.contrast in measurements.losses]:
            margin = slice.question.margin
            clear = max(margin, min(4 * margin, 0.6 * max(slice.loss(each).value for each in measured)))
            values.append(next((each for each in measured if slice.loss(each).value >= clear), measured[-1]))
    values.sort(key=lambda each: slice.loss(each).value)
    return values[:1] + values[1:][-1:]
