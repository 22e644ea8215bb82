"""What the store holds of one experiment at one n, at one moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any

from optuna.trial import TrialState

from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify

from ..config.experiment import Comparison, ComparisonPlan, Experiment, Study, StudyPlan
from . import codec, older
from .codec import Attributes
from .records import RunFailure, RunKey, RunRecord
from .trials import Trial


class HalfDone(Enum):
    """What was begun on an experiment and has not ended. Each value is what its attribute `removing` holds."""

    REMOVAL = True
    IMPORT = "import"


@dataclass(frozen=True, kw_only=True)
class Listing:
    """What is known of a stored experiment without decoding it, and so also of one that this release cannot read."""

    stored_name: str
    name: str
    n: int
    key: str
    is_comparison: bool
    is_imported: bool
    half_done: HalfDone | None

    @classmethod
    def of(cls, stored_name: str, attributes: Mapping[str, Any]) -> "Listing | None":
        """None for a study of another program's."""
        about = attributes.get(codec.STUDY) or attributes.get(codec.COMPARISON)
        if not isinstance(about, dict) or not {"name", "n"} <= about.keys():
            return None
        return cls(
            stored_name=stored_name,
            name=about["name"],
            n=about["n"],
            key=attributes.get("key", ""),
            is_comparison=codec.STUDY not in attributes,
            is_imported=bool(attributes.get("imported")),
            half_done=HalfDone(attributes["removing"]) if attributes.get("removing") else None,
        )


class Snapshot:
    """Each part is decoded when it is first asked for."""

    def __init__(self, attributes: Attributes, trials: Sequence[Trial] = ()) -> None:
        self.trials = trials
        self.is_of_first_release = older.has_no_plan(attributes)
        self._stored = attributes

    @cached_property
    def experiment(self) -> Experiment:
        return codec.decode_experiment(self._stored)

    @property
    def study(self) -> Study:
        assert isinstance(self.experiment, Study)
        return self.experiment

    @property
    def comparison(self) -> Comparison:
        assert isinstance(self.experiment, Comparison)
        return self.experiment

    @property
    def study_plan(self) -> StudyPlan:
        return codec.decode_study_plan(self._upgraded)

    @property
    def comparison_plan(self) -> ComparisonPlan:
        return codec.decode_comparison_plan(self._stored)

    @cached_property
    def outcomes(self) -> dict[RunKey, RunRecord | RunFailure]:
        """The runs that have ended, but for those of trials, which their trials hold."""
        keys = {name: codec.decode_key(name) for name in self._stored}
        return {key: codec.decode_outcome(self._stored[name]) for name, key in keys.items() if key}

    def has_ended(self, key: RunKey) -> bool:
        return codec.encode_key(key) in self._stored

    def crash_of(self, key: RunKey) -> str | None:
        """How this run ended its process, if it did."""
        return self._stored.get(codec.crash_attribute(key))

    @cached_property
    def best(self) -> Coloring | None:
        """As it is stored. Show `verified_best` instead."""
        return codec.decode_coloring(self._stored["best"]) if "best" in self._stored else None

    @cached_property
    def verified_best(self) -> Coloring | None:
        if self.best and self.best.problem in self.experiment.problem.parts() and verify(self.best):
            return self.best
        return None

    @cached_property
    def scored_trials(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.is_scored]

    @cached_property
    def failed_trials(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.error is not None]

    @property
    def running_trials(self) -> list[Trial]:
        """Those that a worker has, or had when it died."""
        return [trial for trial in self.trials if trial.state == TrialState.RUNNING]

    @property
    def finished_trials(self) -> int:
        return len(self.scored_trials) + len(self.failed_trials)

    @cached_property
    def winners(self) -> dict[int, int]:
        """The winning trial, by the number of trials that had finished when it won."""
        return codec.decode_winners(self._upgraded)

    @property
    def scales(self) -> list[float] | None:
        """What the scores at each n of a pool are divided by."""
        return self._stored.get("scales")

    @property
    def has_current_defaults(self) -> bool:
        return bool(self._stored.get("current_defaults"))

    def published(self, parent_run: str) -> str | None:
        """The hash of what this parent run was last told."""
        return self._stored.get(codec.published_attribute(parent_run))

    @cached_property
    def _upgraded(self) -> Attributes:
        return older.upgraded(self._stored, self.trials)
