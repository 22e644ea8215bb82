"""Chooses each trial's settings, and asks Optuna's pruners, in a copy of the study that holds only what it may see.

Trial t sees the results of the trials up to t − `study.parallel`, and only the settings of the later ones. So no
choice depends on which worker was quicker.
"""

import random
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from inspect import signature
from itertools import chain, islice
from typing import Any

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.pruners import MedianPruner, SuccessiveHalvingPruner
from optuna.samplers import BaseSampler, RandomSampler, TPESampler
from optuna.storages import InMemoryStorage
from optuna.trial import FrozenTrial, TrialState, create_trial

from kcolor.model.checks import InputError
from kcolor.search.own_code import import_own

from ...config.dimension import Dimension, Point
from ...config.experiment import Study
from ...config.space import SearchSpace, UnlistableError
from ...config.values import digest
from ...store.records import BASELINE, SAMPLER, Trial
from ..objectives import objective_of
from .model_sampler import new_model_sampler

_MOST_ASKS = 20  # of the sampler, before a trial takes a random point that is new and that the solver accepts
_STUDY_MEMORY = "kcolor:study"  # a trial's system attribute with those that its sampler left on the study


@dataclass(frozen=True)
class Proposal:
    """A new trial's point, and the system attributes in which its sampler remembers what it needs."""

    point: Point
    origin: str = SAMPLER
    memory: Mapping[str, Any] = field(default_factory=dict)


class Proposer:
    """Proposes the trials of the study that holds them."""

    def __init__(self, study: Study) -> None:
        self._study, self._space = study, study.search_space
        self._objective = objective_of(study.objective, study.budget)
        self._spaces = [SearchSpace(study.space, study.baseline, n, study.problem) for n in study.tuned_ns]
        self._baseline = self._space.point_of(study.baseline)
        self._is_baseline_inside = all(value in study.space[name] for name, value in self._baseline.items())
        self._distributions = {name: _distribution(dimension) for name, dimension in study.space.items()}
        self._points: dict[int, Point] = {}

    @property
    def has_memory(self) -> bool:
        """Whether its sampler is another program's, which may keep its state in system attributes."""
        return "." in self._study.sampler

    def trial_count(self, asked: int) -> int:
        """How many trials the study is to have: all of a grid, and else no more than there are to tell apart."""
        points = filter(self._accepts, self._space.points())
        if self._study.is_grid:
            return sum(1 for _ in points)
        try:
            return min(asked, sum(1 for _ in islice(points, asked)) + (0 if self._is_baseline_inside else 1))
        except UnlistableError:
            return asked

    def seen_by(self, place: int, trials: Sequence[Trial]) -> Sequence[Trial]:
        """The trials whose results the one at this place may see."""
        return trials[: max(0, place - self._study.parallel + 1)]

    def propose(self, trials: Sequence[Trial], hint: Proposal | None, memories: Mapping[int, Any]) -> Proposal:
        """The next trial: the baseline, a neighbour's winner, or a new point that the solver accepts."""
        study = self._study
        if not any(trial.is_baseline for trial in trials) and (self._is_baseline_inside or not study.is_grid):
            return Proposal(self._baseline, BASELINE)
        tried = {self._identity(self._point_of(trial)) for trial in trials}
        proposals: Iterator[Proposal] = map(Proposal, self._listed_points())
        if not study.is_grid:
            rng = random.Random(_seed_of(study.seed, study.n, len(trials)))
            at_random = map(Proposal, self._space.random_points(rng))
            proposals = chain([hint] if hint else [], self._sampled(trials, memories), at_random, proposals)
        for proposal in proposals:
            if self._identity(proposal.point) not in tried and self._accepts(proposal.point):
                return proposal
        raise InputError(f"at n={study.n}, no further point of the space that the solver accepts was found")

    def optuna_trial(self, proposal: Proposal) -> FrozenTrial:
        """The proposal as Optuna's database is to hold it, with rates as the solver takes them."""
        study, inside = self._study, self._inside(proposal.point)
        settings = study.baseline if proposal.origin == BASELINE else self._space.settings_at(proposal.point)
        return create_trial(
            state=TrialState.RUNNING,
            params={name: study.space[name].for_solver(value) for name, value in inside.items()},
            distributions={name: _solvers_distribution(study.space[name]) for name in inside},
            user_attrs={"origin": proposal.origin, "settings": settings},
            system_attrs=dict(proposal.memory),
        )

    def prunes(self, scores: Sequence[float], seen: Sequence[Trial]) -> bool:
        """Whether Optuna's median or halving pruner stops a trial with these scores."""
        is_median = self._study.pruner == "median"
        pruner = MedianPruner(n_startup_trials=4) if is_median else SuccessiveHalvingPruner(1, reduction_factor=2)
        copy = optuna.create_study(direction="maximize", sampler=RandomSampler(0), pruner=pruner)
        for trial in (each for each in seen if each.scores):
            means = self._means(trial.scores)
            state = TrialState.COMPLETE if len(means) == self._study.seeds else TrialState.PRUNED
            rungs = {f"completed_rung_{rung}": means[2**rung] for rung in range(len(means).bit_length())}
            copy.add_trial(
                create_trial(state=state, value=means[len(means)], intermediate_values=means, system_attrs=rungs)
            )
        asked = copy.ask()
        verdicts = []
        for seeds, mean in self._means(scores).items():
            asked.report(mean, seeds)
            verdicts.append(asked.should_prune())
        return verdicts[-1]

    def _means(self, scores: Sequence[float]) -> dict[int, float]:
        return {seeds: self._objective.average(scores[:seeds]) for seeds in range(1, len(scores) + 1)}

    def _accepts(self, point: Point) -> bool:
        return not any(space.refusal(point) for space in self._spaces)

    def _point_of(self, trial: Trial) -> Point:
        if trial.number not in self._points:
            self._points[trial.number] = self._space.point_of(trial.settings)
        return self._points[trial.number]

    def _identity(self, point: Point) -> frozenset[tuple[str, Any]]:
        return frozenset((name, self._study.space[name].for_solver(value)) for name, value in point.items())

    def _inside(self, point: Point) -> Point:
        """The baseline may have values that lie outside the space."""
        return {name: value for name, value in point.items() if value in self._study.space[name]}

    def _listed_points(self) -> Iterator[Point]:
        with suppress(UnlistableError):
            yield from self._space.points()

    def _sampled(self, trials: Sequence[Trial], memories: Mapping[int, Any]) -> Iterator[Proposal]:
        """The sampler's proposals. Each that is not taken counts as failed, so that the next is another."""
        storage, seen = InMemoryStorage(), len(self.seen_by(len(trials), trials))
        copy = optuna.create_study(storage=storage, direction="maximize", sampler=self._sampler(len(trials)))
        study_id = storage.get_study_id_from_name(copy.study_name)
        for place, trial in enumerate(trials):
            memory = dict(memories.get(trial.number, {}))
            for name, value in memory.pop(_STUDY_MEMORY, {}).items():
                storage.set_study_system_attr(study_id, name, value)
            storage.create_new_trial(study_id, self._copy_of(trial, place < seen, memory))
        for _ in range(_MOST_ASKS):
            asked, point = self._ask(copy)
            memory = dict(copy.get_trials(deepcopy=False)[-1].system_attrs)
            if of_study := storage.get_study_system_attrs(study_id):
                memory[_STUDY_MEMORY] = of_study
            yield Proposal(point, memory=memory if self.has_memory else {})
            copy.tell(asked, state=TrialState.FAIL)

    def _ask(self, copy: optuna.Study) -> tuple[optuna.Trial, Point]:
        try:
            with warnings.catch_warnings(action="ignore"):
                asked = copy.ask()
                return asked, self._space.draw(lambda name: _suggest(asked, name, self._study.space[name]))
        except ImportError as error:
            raise InputError(f"study.sampler={self._study.sampler} needs a package that is missing: {error}") from error

    def _copy_of(self, trial: Trial, is_seen: bool, memory: dict[str, Any]) -> FrozenTrial:
        """A pruned trial is complete here, since many samplers learn from no others."""
        space, inside = self._study.space, self._inside(self._point_of(trial))
        state = TrialState.RUNNING
        if is_seen and trial.has_ended:
            state = TrialState.COMPLETE if trial.scores else TrialState.FAIL
        is_scored = state == TrialState.COMPLETE
        return create_trial(
            state=state,
            value=self._objective.average(trial.scores) if is_scored else None,
            params={
                name: value if space[name].choices else space[name].number(value) for name, value in inside.items()
            },
            distributions={name: self._distributions[name] for name in inside},
            user_attrs={"scores": list(trial.scores)} if is_scored else {},
            system_attrs=memory,
        )

    def _sampler(self, place: int) -> BaseSampler:
        """A new one for each trial, with a seed of its own, so that a resumed study goes on as it would have."""
        study = self._study
        if study.sampler == "model":
            return new_model_sampler(_seed_of(study.seed, study.n))
        seed = _seed_of(study.seed, study.n, place)
        if study.sampler == "random":
            return RandomSampler(seed)
        with warnings.catch_warnings(action="ignore"):  # that they are experimental
            if study.sampler == "tpe":
                return TPESampler(seed=seed, n_startup_trials=8, constant_liar=True)
            kind: Any = import_own(study.sampler)
            try:
                sampler: BaseSampler = kind(seed=seed) if "seed" in signature(kind).parameters else kind()
            except (TypeError, ImportError) as error:
                raise InputError(f"study.sampler={study.sampler} cannot be made from a seed alone: {error}") from error
        return sampler


def _seed_of(*numbers: int) -> int:
    return int(digest(numbers, 7), 16)


def _distribution(dimension: Dimension) -> BaseDistribution:
    """In the dimension's own unit."""
    if dimension.choices is not None:
        return CategoricalDistribution(dimension.choices)
    if dimension.is_whole:
        return IntDistribution(dimension.low, dimension.high, dimension.log, dimension.step or 1)
    return FloatDistribution(dimension.low, dimension.high, dimension.log, dimension.step)


def _solvers_distribution(dimension: Dimension) -> BaseDistribution:
    if dimension.genes is None:
        return _distribution(dimension)
    if dimension.choices is not None:
        return CategoricalDistribution(list(map(dimension.for_solver, dimension.choices)))
    return FloatDistribution(dimension.low / dimension.genes, dimension.high / dimension.genes, dimension.log)


def _suggest(trial: optuna.Trial, name: str, dimension: Dimension) -> Any:
    if dimension.choices is not None:
        return trial.suggest_categorical(name, dimension.choices)
    if dimension.is_whole:
        return trial.suggest_int(name, dimension.low, dimension.high, log=dimension.log, step=dimension.step or 1)
    number = trial.suggest_float(name, dimension.low, dimension.high, log=dimension.log, step=dimension.step)
    return dimension.value_of(number)
