"""Studies in memory on made-up runs, whose true losses are known, and the false claims among their answers."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from math import exp, log

from kcolor import Budget
from kcolor.pipeline.config.dimension import Dimension
from kcolor.pipeline.store.records import RunRecord
from kcolor.pipeline.study.answers.across import answer_across
from kcolor.pipeline.study.answers.one_n import answer
from kcolor.pipeline.study.answers.probes import Question
from kcolor.pipeline.study.objectives import objective_of

UNIT = Dimension(0.0, 1.0)
BUDGET = Budget(steps=1_000_000, target=20)
TIME_AT_BEST = 200_000
EXACT = 1e-9
SEVEN = "x", "y", "idle", "a", "b", "c", "d"


@dataclass(frozen=True)
class Truth:
    """The mean loss of a point at n, and the winner that a tuner is taken to have found there.

    rare: whether that loss is the chance of losing a whole colour, with no other noise.
    """

    loss: Callable
    winner: Callable
    space: dict = field(default_factory=lambda: {"x": UNIT, "y": UNIT, "idle": UNIT})
    baseline: dict = field(default_factory=lambda: {"x": 0.1, "y": 0.1, "idle": 0.1})
    ns: tuple = (10,)
    rare: bool = False
    interacts: bool = False
    depends_on_n: tuple = ()
    accepts: Callable = lambda n, point: True


def near(x=0.5, y=0.5):
    return lambda n, rng: {"x": x + rng.uniform(-0.05, 0.05), "y": y + rng.uniform(-0.05, 0.05), "idle": rng.random()}


def peak(value, best=0.5):
    return 8 * (value - best) ** 2


def moving(n):
    return (n - 5) / 30


TRUTHS = {
    "all idle": Truth(lambda n, p: 0.0, near()),
    "a step of one colour": Truth(lambda n, p: float(p["x"] < 0.3), near()),
    "that step among seven settings": Truth(
        lambda n, p: float(p["x"] < 0.3),
        lambda n, rng: {name: rng.random() for name in SEVEN} | near()(n, rng),
        space=dict.fromkeys(SEVEN, UNIT),
        baseline=dict.fromkeys(SEVEN, 0.1),
    ),
    "a plateau": Truth(lambda n, p: 8 * max(0, 0.3 - p["x"], p["x"] - 0.7), near()),
    "two peaks": Truth(lambda n, p: peak(p["x"]) + peak(p["y"], 0.7), near(y=0.7)),
    "just at the margin": Truth(lambda n, p: 0.25 * sum(abs(p[name] - 0.5) > 0.06 for name in "xy"), near()),
    "a rare loss": Truth(lambda n, p: 0.25 * (abs(p["x"] - 0.5) > 0.06), near(), rare=True),
    "an optimum beyond": Truth(lambda n, p: 3 * abs(p["x"] - 1.5), near(x=0.95)),
    "an optimum at the end": Truth(lambda n, p: 3 * max(0, 1 - p["x"]), lambda n, rng: near()(n, rng) | {"x": 1.0}),
    "a ridge": Truth(lambda n, p: peak(p["x"], p["y"]), near(), interacts=True),
    "a fixed optimum": Truth(lambda n, p: peak(p["x"]) + peak(p["y"]), near(), ns=(10, 20, 30)),
    "a moving optimum": Truth(
        lambda n, p: peak(p["x"], moving(n)) + peak(p["y"]),
        lambda n, rng: near(x=moving(n), y=0.8 if n == 10 else 0.5)(n, rng),  # and one winner's y is just poor
        ns=(10, 20, 30),
        depends_on_n=("x",),
    ),
}


class PlantedStudy:
    """One study of a truth. Each run has its own noise, so that pairing the seeds gains nothing."""

    def __init__(self, truth, seed=0, seeds=40, noise=0.5, objective="score"):
        self.truth, self.seed, self.noise = truth, seed, noise
        self.objective = objective_of(objective, BUDGET)
        self.runs = {}
        rng = random.Random(seed)
        self.questions = [self._question(n, truth.winner(n, rng), seeds) for n in truth.ns]

    def _question(self, n, winner, seeds):
        return Question(
            n=n,
            space=self.truth.space,
            winner=winner,
            baseline=self.truth.baseline,
            margin=self.objective.as_loss(0.25),
            validation_seeds=seeds,
            objective=self.objective,
            accepts=lambda point: self.truth.accepts(n, point),
        )

    def run(self, probe):
        rng = random.Random(f"{self.seed} {probe.n} {sorted(probe.point.items())} {probe.index}")
        loss = self.truth.loss(probe.n, probe.point)
        if self.objective.name == "target":  # waiting has no memory, so the expected running time is the mean
            steps = 1 + int(rng.expovariate(1 / (TIME_AT_BEST * exp(loss * log(1.25) / 0.25))))
            k = BUDGET.target - (steps > BUDGET.steps)
            return RunRecord(seed=probe.index, k=k, score=k, steps=min(steps, BUDGET.steps), seconds=1.0)
        value = 20 - (rng.random() < loss if self.truth.rare else loss + rng.gauss(0, self.noise))
        score, area = (value, 0.0) if self.objective.name == "score" else (0.0, value)
        return RunRecord(seed=probe.index, k=int(value), score=score, area=area, steps=1, seconds=1.0)

    def ask(self, results):
        self.answers = [answer(question, results) for question in self.questions]
        self.across = answer_across(self.answers, results) if len(self.answers) > 1 else None
        return [probe for each in (*self.answers, self.across) if each for probe in each.wanted]

    def finish(self):
        """Run whatever is asked for at once, which gives the answers that rounds would."""
        assert not self.ask(lambda probe: self.runs.get(probe) or self.runs.setdefault(probe, self.run(probe)))
        return self

    def true_loss(self, question, values):
        loss = self.truth.loss(question.n, question.winner | values) - self.truth.loss(question.n, question.winner)
        return loss * question.margin / 0.25

    def true_range(self, question, setting):
        """The ends of the stretch around the winner, within 0 to 1, in which the loss is below the margin."""
        ends = []
        for step in -0.002, 0.002:
            value = question.winner[setting]
            while (
                0 <= value + step <= 1 and self.true_loss(question, {setting: value + step}) < question.margin - EXACT
            ):
                value += step
            ends.append(value)
        return ends

    def false_claims(self):
        """The kinds of claim of which this study made at least one that is false."""
        false = {kind for answers in self.answers for kind in self._false_at_one_n(answers)}
        return false | set(self._false_across()) if self.across else false

    def _false_at_one_n(self, answers):
        question = answers.question
        for setting, curve in answers.curves.items():
            loss_at = cache(lambda value, setting=setting: self.true_loss(question, {setting: value}))
            for value, loss in curve.responses:
                yield from _false_verdict(loss, loss_at(value))
            greatest = max(abs(loss_at(step / 50)) for step in range(51))
            if curve.importance == "matters" and greatest < EXACT:
                yield "matters"
            if curve.importance == "does not matter" and greatest >= question.margin - EXACT:
                yield "does not matter"
            low, high = curve.good[0], curve.good[-1]
            if any(loss_at(low + (high - low) * step / 20) >= question.margin - EXACT for step in range(21)):
                yield "good range"
            if curve.better_beyond and loss_at(curve.better_beyond.value) > -EXACT:
                yield "better beyond"
        for each in answers.interactions:
            if each.is_shown and not (self.truth.interacts and (each.first, each.second) == ("x", "y")):
                yield "interact"

    def _false_across(self):
        across, questions = self.across, {question.n: question for question in self.questions}
        losses = {n: [self.true_loss(other, questions[n].winner) for other in self.questions] for n in questions}
        for tuned_at, n, loss in across.transfers:
            yield from _false_verdict(loss, self.true_loss(questions[n], questions[tuned_at].winner))
        if across.serving_n and max(losses[across.serving_n]) >= self.objective.as_loss(0.25) - EXACT:
            yield "one setting serves all n"
        if across.verdict == "n matters" and any(max(each) < EXACT for each in losses.values()):
            yield "n matters"
        if set(across.depends_on_n) - set(self.truth.depends_on_n):
            yield "depends on n"


def _false_verdict(loss, truth):
    is_false = {"worse": truth < EXACT, "better": truth > -EXACT, "as good": truth >= loss.margin - EXACT}
    if is_false.get(loss.verdict):
        yield str(loss.verdict)
    if not loss.low - EXACT <= truth <= loss.high + EXACT:
        yield "interval"
