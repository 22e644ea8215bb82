"""The answers across several n: each winner at the other n, whether n matters, and what to use at any n."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import permutations
from math import inf, isnan, sqrt
from typing import Any, NamedTuple

from ...config.dimension import Point
from .curves import Curve, place_of
from .one_n import Answers
from .probes import Contrast, Loss, Measurements, Probe, Question, Request, Results, Urgency, Verdict

_RUNS_A_SEED = 5  # at each n, for each validation seed; or one more than there are n, if that is more
_PAIRS_EXAMINED = 3  # the pairs of n with the greatest losses, in which settings are exchanged one by one


class Dependence(StrEnum):
    ONE_SERVES = "one setting serves all n"
    N_MATTERS = "n matters"
    UNDECIDED = "undecided"


class Transfer(NamedTuple):
    """The winner of one n, at another. If the solver refuses it or fails on it there, its loss is infinite."""

    tuned_at: int
    n: int
    loss: Loss


@dataclass(frozen=True, kw_only=True)
class Across:
    """What the rounds that have ended show. It is final if no probe is `wanted`, here or in the answers.

    serving_n: the n whose winner is as good at every n, if there is one.
    """

    answers: Sequence[Answers]
    transfers: list[Transfer]
    verdict: Dependence
    serving_n: int | None
    depends_on_n: list[str]
    wanted: list[Probe]

    @property
    def is_settled(self) -> bool:
        """Whether more seeds would decide nothing more, as also when no run reached a target."""
        if self.verdict is Dependence.UNDECIDED:
            return bool(self.transfers) and all(isnan(each.loss.value) for each in self.transfers)
        return self.verdict is Dependence.ONE_SERVES or bool(self.depends_on_n)

    @property
    def settings(self) -> list[str]:
        """Those that are active at some n."""
        return list(dict.fromkeys(setting for each in self.answers for setting in each.curves))

    def curves_of(self, setting: str) -> dict[int, Curve]:
        return {each.question.n: each.curves[setting] for each in self.answers if setting in each.curves}

    def for_any_n(self) -> tuple[Point, dict[str, dict[int, Any]]]:
        """The settings that can be constant, and for each of the others its value at each n where it is active.

        A winner that serves all n is taken whole. Else a value is the middle of what the good ranges share, or if they
        share nothing, of the good range at its n. Where the solver refuses those together, the winner there stands in.
        """
        questions = {each.question.n: each.question for each in self.answers}
        if self.serving_n is not None:
            serving = questions[self.serving_n]
            return {setting: serving.winner[setting] for setting in serving.space}, {}
        points: dict[int, Point] = {n: {} for n in questions}
        for setting in self.settings:
            curves = self.curves_of(setting)
            shared = [] if setting in self.depends_on_n else _middle(list(curves.values()))
            for n, curve in curves.items():
                points[n][setting] = (shared or _middle([curve]))[0]
        for n, question in questions.items():
            if not question.accepts(question.winner | points[n]):
                points[n] = {setting: question.winner[setting] for setting in question.space}
        constants, by_n = {}, {}
        for setting in self.settings:
            values = {n: point[setting] for n, point in points.items() if setting in point}
            first = next(iter(values.values()))
            if all(value == first for value in values.values()):
                constants[setting] = first
            else:
                by_n[setting] = values
        return constants, by_n


def most_runs_across(validation_seeds: int, ns: int) -> int:
    """How many runs the answers across so many n may take in all."""
    return validation_seeds * ns * max(_RUNS_A_SEED, ns + 1)


def answer_across(answers: Sequence[Answers], results: Results) -> Across:
    """The answers across two or more n so far. The probes that they want do not wait for those at each n."""
    answers = sorted(answers, key=lambda each: each.question.n)
    plan = _Plan([each.question for each in answers], results)
    plan.measurements.run(plan.requests)
    losses = {pair: loss for pair in plan.transfers if (loss := plan.loss(*pair))}
    serving_n = min(plan.serving(), key=plan.greatest_loss, default=None)
    return Across(
        answers=answers,
        transfers=[Transfer(*pair, loss) for pair, loss in losses.items()],
        verdict=plan.verdict(),
        serving_n=serving_n,
        depends_on_n=plan.depends_on_n(),
        wanted=plan.measurements.wanted,
    )


class _Plan:
    def __init__(self, questions: list[Question], results: Results) -> None:
        self.questions = {question.n: question for question in questions}
        seeds = min(question.validation_seeds for question in questions)
        self.measurements = Measurements(results, most_runs_across(seeds, len(questions)))
        self.transfers = {(a.n, b.n): self._contrast(b, a.winner) for a, b in permutations(questions, 2)}
        self._exchanges: dict[str, list[tuple[Contrast, Contrast]]] = {}
        self._examined: list[set[int]] = []

    def requests(self) -> Iterator[Request]:
        measurements = self.measurements
        for contrast in self.transfers.values():
            yield from measurements.first_look(contrast, Urgency.FIRST_LOOK)
        if any(self.loss(*pair) is None for pair in self.transfers):
            return
        if (verdict := self.verdict()) is Dependence.UNDECIDED:
            yield from self._to_decide()
        if verdict is Dependence.N_MATTERS:
            yield from self._to_find_settings()
        for contrast in self.transfers.values():
            if (loss := measurements.losses.get(contrast)) and loss.verdict is Verdict.UNDECIDED:
                yield from measurements.doubled(contrast, Urgency.REST)

    def loss(self, tuned_at: int, n: int) -> Loss | None:
        contrast = self.transfers[tuned_at, n]
        if contrast in self.measurements.failed:
            return Loss(inf, inf, inf, 0, contrast.question.margin)
        return self.measurements.losses.get(contrast)

    def greatest_loss(self, tuned_at: int) -> float:
        return max(loss.value for loss in self._losses_of(tuned_at).values())

    def serving(self) -> list[int]:
        """The n whose winners are good at every other."""
        others = len(self.questions) - 1
        return [n for n in self.questions if sum(each.is_good for each in self._losses_of(n).values()) == others]

    def verdict(self) -> Dependence:
        if self.serving():
            return Dependence.ONE_SERVES
        return Dependence.N_MATTERS if all(map(self._is_worse_somewhere, self.questions)) else Dependence.UNDECIDED

    def depends_on_n(self) -> list[str]:
        if self.verdict() is not Dependence.N_MATTERS:
            return []
        return [setting for setting, pairs in self._exchanges.items() if self._depends(pairs)]

    def _depends(self, pairs: list[tuple[Contrast, Contrast]]) -> bool:
        return any(pair[0] in self.measurements.failed or self.measurements.reverses(*pair) for pair in pairs)

    def _contrast(self, question: Question, values: Point) -> Contrast:
        """The winner at an n with some values in place of its own. It has failed if the solver refuses them."""
        contrast = Contrast(question, question.winner, question.winner | values)
        if not question.accepts(contrast.point):
            self.measurements.failed.add(contrast)
        return contrast

    def _losses_of(self, tuned_at: int) -> dict[int, Loss]:
        return {n: loss for n in self.questions if n != tuned_at and (loss := self.loss(tuned_at, n))}

    def _is_worse_somewhere(self, tuned_at: int) -> bool:
        return any(loss.verdict is Verdict.WORSE for loss in self._losses_of(tuned_at).values())

    def _to_decide(self) -> Iterator[Request]:
        """More seeds for the winner that seems best: to show that it serves, or else that every winner does not."""
        measurements = self.measurements
        open_ns = [n for n in self.questions if not self._is_worse_somewhere(n)]
        best = min(open_ns, key=self.greatest_loss)
        margin = self.questions[best].margin
        if self.greatest_loss(best) < margin:
            for n, loss in self._losses_of(best).items():
                if not loss.is_good:
                    contrast = self.transfers[best, n]
                    towards_margin = measurements.to_exclude(contrast, margin, Urgency.CONFIRMATION)
                    yield from towards_margin or measurements.doubled(contrast, Urgency.CONFIRMATION)
            return
        for tuned_at in open_ns:
            losing = [self.transfers[tuned_at, n] for n, loss in self._losses_of(tuned_at).items() if loss.value > 0]
            if losing:
                soonest = min(losing, key=lambda each: measurements.seeds_to_exclude(each, 0))
                yield from measurements.to_exclude(soonest, 0, Urgency.DIFFERENCE)

    def _to_find_settings(self) -> Iterator[Request]:
        """Exchange one setting at a time between two winners. A value that is worse at both n is just a poor one."""
        if not self._examined:
            worse = [(loss.low, pair) for pair in self.transfers if (loss := self.loss(*pair)) and loss.low > 0]
            for _, (a, b) in sorted(worse, reverse=True):
                if {a, b} not in self._examined and len(self._examined) < _PAIRS_EXAMINED:
                    self._examined.append({a, b})
                    self._exchange(self.questions[a], self.questions[b])
        for pairs in self._exchanges.values():
            if not self._depends(pairs):
                for order, (contrast, _) in enumerate(pairs):
                    urgency = Urgency.DIFFERENCE if order < 2 else Urgency.CONFIRMATION
                    yield from self.measurements.first_look(contrast, urgency, order // 2)
                yield from self.measurements.to_show_reversal(pairs)

    def _exchange(self, a: Question, b: Question) -> None:
        for setting in a.space:
            if setting in b.space and a.winner[setting] != b.winner[setting]:
                at_a = self._contrast(a, {setting: b.winner[setting]})
                at_b = self._contrast(b, {setting: a.winner[setting]})
                self._exchanges.setdefault(setting, []).extend([(at_b, at_a), (at_a, at_b)])


def _middle(curves: list[Curve]) -> list[Any]:
    """A list of the value in the middle of what some good ranges share; it is empty if they share nothing."""
    dimension = curves[0].dimension
    if dimension.choices is not None or any(place_of(each.dimension, each.good[0]) is None for each in curves):
        shared = [value for value in curves[0].good if all(value in each.good for each in curves)]
        most_tuned = max(shared, key=lambda value: sum(each.tuned == value for each in curves), default=None)
        is_ordered = all(place_of(dimension, value) is not None for value in shared)
        return [shared[len(shared) // 2] if is_ordered and len(shared) > 2 else most_tuned] if shared else []
    first = max(curves, key=lambda each: each.dimension.number(each.good[0]))
    last = min(curves, key=lambda each: each.dimension.number(each.good[-1]))
    low, high = first.dimension.number(first.good[0]), last.dimension.number(last.good[-1])
    if low >= high:
        return [first.good[0]] if low == high else []
    middle = last.dimension.value_of(sqrt(low * high) if dimension.log else (low + high) / 2)
    return [middle if low <= last.dimension.number(middle) <= high else first.good[0]]
