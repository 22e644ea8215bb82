"""The runs on fresh seeds that follow a study's trials: those of its verdict, of its answers, and its long checks."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from kcolor.search.values import Budget

from ...config.budget import papers_k
from ...config.dimension import Point
from ...config.experiment import Study, StudyPlan
from ...config.own_code import code_names
from ...config.solvers import Settings, values_of, with_numbers
from ...config.values import changed, digest
from ...store.records import DEFAULT, TUNED, FreshKey, Outcome, Role, RunKey, Variant
from ...tracking import names
from ...tracking.colors import BLUE, COLORS, GREY, ORANGE
from ..answers.one_n import Answers, answer, most_runs
from ..answers.probes import Probe, Question
from ..objectives import objective_of
from ..runner import PlannedRun

RESPONSE, TRANSFER = "response", "transfer"  # the roles of probes in MLflow


class FreshSeeds:
    """Plans the runs around the winner among so many trials, at the study's n."""

    def __init__(self, study: Study, plan: StudyPlan, trials: int, winner: Settings) -> None:
        self._study, self._plan, self._trials, self._winner = study, plan, trials, winner
        self._space = study.search_space
        self._variants: dict[str, Variant] = {}  # by a point's text
        self._accepted: dict[str, bool] = {}  # the same
        self._answers: Answers | None = None

    @cached_property
    def fixed_runs(self) -> list[PlannedRun]:
        """The winner, the baseline and its ablations on shared seeds; then the winner's long checks."""
        study, plan = self._study, self._plan
        variants = {DEFAULT: study.baseline}
        if self._winner != study.baseline:
            variants[TUNED] = self._winner
        variants |= {Variant(Role.ABLATION, name): changed(study.baseline, {name: 0}) for name in plan.ablations}
        indexes = range(plan.validation_seeds)
        runs = [self._run(variant, settings, index) for index in indexes for variant, settings in variants.items()]
        check = Variant.check(plan.check_seconds)
        budget = Budget(seconds=plan.check_seconds, target=papers_k(study.n, study.problem) or None)
        for seed in (study.check_seed(self._trials, index) for index in range(check_count(study, plan))):
            key, job = FreshKey(self._trials, check, seed), study.search(self._winner, seed, budget)
            runs.append(
                PlannedRun(key=key, job=job, label=check.label, tags={names.ROLE: check.label, names.COLOR: GREY})
            )
        return runs

    @cached_property
    def question(self) -> Question:
        study, space, defaults = self._study, self._space, values_of(self._study.baseline)
        winner, objective = space.point_of(self._winner), objective_of(study.objective, study.budget)
        return Question(
            n=study.n,
            space={name: study.space[name] for name in winner},
            winner=winner,
            baseline={name: study.space[name].spelled(defaults[name]) for name in winner},
            margin=objective.as_loss(self._plan.margin or 0),
            validation_seeds=self._plan.validation_seeds,
            objective=objective,
            accepts=self._accepts,
        )

    def answers(self, outcomes: Mapping[RunKey, Outcome]) -> Answers:
        """The answers so far. They change only when a round of probes ends, and outcomes are only ever added."""
        last = self._answers
        lacking = [probe for probe in last.wanted if self.outcome_of(probe, outcomes) is None] if last else []
        if last and (lacking or not last.wanted):
            return replace(last, wanted=lacking)
        self._answers = answer(self.question, lambda probe: self.outcome_of(probe, outcomes))
        return self._answers

    def outcome_of(self, probe: Probe, outcomes: Mapping[RunKey, Outcome]) -> Outcome | None:
        return outcomes.get(self._key(self._variant_of(probe.point), probe.index))

    def probe_run(self, probe: Probe, role: str) -> PlannedRun:
        variant = self._variant_of(probe.point)
        known = {DEFAULT: self._study.baseline, TUNED: self._winner}
        run = self._run(variant, known.get(variant) or self._space.settings_at(probe.point), probe.index)
        if variant.role is not Role.PROBE:
            return run
        moved = [f"{name}={value}" for name, value in probe.point.items() if value != self.question.winner.get(name)]
        label = ", ".join(moved) if len(moved) <= 2 else f"{role} {variant.setting[:6]}"
        return PlannedRun(key=run.key, job=run.job, label=label, tags={names.ROLE: role, names.COLOR: GREY})

    def _key(self, variant: Variant, index: int) -> FreshKey:
        return FreshKey(self._trials, variant, self._study.fresh_seed(self._trials, index))

    def _run(self, variant: Variant, settings: Settings, index: int) -> PlannedRun:
        key, tags = self._key(variant, index), {names.ROLE: variant.label, names.COLOR: color_of(self._study, variant)}
        if variant.is_compared and index < self._plan.validation_seeds:
            tags[names.COMPARED] = "true"
        return PlannedRun(key=key, job=self._study.search(settings, key.seed), label=variant.label, tags=tags)

    def _accepts(self, point: Point) -> bool:
        """Whether the solver takes the point. Showing a study must not run own code, so a worker checks that later."""
        if (text := repr(point)) not in self._accepted:
            has_own_code = bool(code_names(changed(self._study.baseline, point)))
            self._accepted[text] = has_own_code or self._space.refusal(point) is None
        return self._accepted[text]

    def _variant_of(self, point: Point) -> Variant:
        """Points that give the solver the same settings are one variant, whoever asks for them."""
        if (text := repr(point)) not in self._variants:
            identity = self._identity(point)
            self._variants[text] = self._named_variants.get(identity, Variant(Role.PROBE, identity))
        return self._variants[text]

    @cached_property
    def _named_variants(self) -> dict[str, Variant]:
        winner, baseline = self.question.winner, self.question.baseline
        resets = {self._identity(winner | {name: baseline[name]}): Variant(Role.RESET, name) for name in winner}
        named = resets | {self._identity({}): DEFAULT}
        return named if self._winner == self._study.baseline else named | {self._identity(winner): TUNED}

    def _identity(self, point: Point) -> str:
        values = values_of(with_numbers(self._space.settings_at(point), self._study.n, self._study.problem))
        return digest({name: float(value) if type(value) is int else value for name, value in values.items()}, 12)


def most_fresh_runs(study: Study, plan: StudyPlan) -> int:
    """How many runs on fresh seeds a study may take, without its checks and those across n."""
    variants = 1 + len(plan.ablations) + (1 if plan.trials > 1 else 0)
    answers = most_runs(plan.validation_seeds, len(study.space)) if plan.wants_answers else 0
    return plan.validation_seeds * variants + answers


def check_count(study: Study, plan: StudyPlan) -> int:
    return plan.check_seeds if papers_k(study.n, study.problem) else 0


def color_of(study: Study, variant: Variant) -> str:
    """The one colour that a variant has, in MLflow's charts and in our own figures."""
    settings = list(values_of(study.baseline))
    if variant.setting in settings:
        others = [color for color in COLORS if color not in (BLUE, ORANGE)]
        return others[settings.index(variant.setting) % len(others)]
    return {TUNED: BLUE, DEFAULT: ORANGE}.get(variant, GREY)
