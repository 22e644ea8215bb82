"""What the store holds of one experiment at one n, at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify

from ..config.experiment import Comparison, ComparisonPlan, Experiment, Study, StudyPlan
from . import codec
from .codec import Attributes
from .records import Outcome, RunKey, RunRecord, Trial, TrialKey


class HalfDone(Enum):
    """What was begun on an experiment and has not ended. Each value is what its attribute `removing` holds."""

    REMOVAL = True
    IMPORT = "import"


@dataclass(frozen=True, kw_only=True)
class Listing:
    """What is known of a stored experiment without its runs. All but `experiment` is known of one of any format."""

    ATTRIBUTES = codec.STUDY, codec.COMPARISON, "helpers", "key", "imported", "removing"

    stored_name: str
    name: str
    n: int
    key: str
    is_comparison: bool
    is_imported: bool
    half_done: HalfDone | None
    attributes: Attributes

    @classmethod
    def of(cls, stored_name: str, attributes: Attributes) -> "Listing | None":
        """The listing of an Optuna study; None if it is another program's."""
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
            attributes=attributes,
        )

    @cached_property
    def experiment(self) -> Experiment:
        return codec.decode_experiment(self.attributes)


class Snapshot:
    """The attributes of an experiment and of its trials. Each part is decoded when it is first asked for."""

    def __init__(self, attributes: Attributes | None = None, trials: Mapping[int, Attributes] | None = None) -> None:
        self.attributes, self._trials = attributes or {}, trials or {}
        self._decoded: dict[RunKey, Outcome] = {}
        self._undecoded = self.attributes

    def updated(self, attributes: Attributes, trials: Mapping[int, Attributes]) -> "Snapshot":
        """A snapshot with these too, or this one if they are nothing new. No run is decoded twice."""
        if not trials and all(
            name in self.attributes and self.attributes[name] == attributes[name] for name in attributes
        ):
            return self
        merged = {number: self._trials.get(number, {}) | new for number, new in trials.items()}
        later = Snapshot(self.attributes | attributes, {**self._trials, **merged})
        later._decoded, later._undecoded = self.outcomes, attributes
        return later

    @cached_property
    def experiment(self) -> Experiment:
        return codec.decode_experiment(self.attributes)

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
        return StudyPlan(**self.attributes["plan"])

    @property
    def comparison_plan(self) -> ComparisonPlan:
        return ComparisonPlan(**self.attributes["plan"])

    @cached_property
    def outcomes(self) -> dict[RunKey, Outcome]:
        """The runs that have ended."""
        keys = {name: codec.decode_key(name) for name in self._undecoded}
        return self._decoded | {key: codec.decode_outcome(self._undecoded[name]) for name, key in keys.items() if key}

    def crash_of(self, key: RunKey) -> str | None:
        """How this run ended its process, if it did."""
        return self.attributes.get(codec.crash_attribute(key))

    def records_of(self, trial: int, n: int) -> list[RunRecord]:
        """A trial's finished runs at n, seed by seed, with those of the final race."""
        records: list[RunRecord] = []
        while isinstance(outcome := self.outcomes.get(TrialKey(trial, len(records), n)), RunRecord):
            records.append(outcome)
        return records

    @cached_property
    def best(self) -> Coloring | None:
        """Its best colouring as it is stored. Show `verified_best` instead."""
        return codec.decode_coloring(self.attributes["best"]) if "best" in self.attributes else None

    @cached_property
    def verified_best(self) -> Coloring | None:
        if self.best and self.best.problem in self.experiment.problem.parts() and verify(self.best):
            return self.best
        return None

    @cached_property
    def trials(self) -> list[Trial]:
        """In order, and without those of other programs."""
        return codec.decode_trials(self._trials)

    def trial(self, number: int) -> Trial:
        return next(trial for trial in self.trials if trial.number == number)

    @cached_property
    def ended_trials(self) -> int:
        return sum(trial.has_ended for trial in self.trials)

    @cached_property
    def winners(self) -> dict[int, int]:
        """The winning trial, by the number of trials that had ended when it won."""
        return codec.decode_winners(self.attributes)

    @property
    def scales(self) -> list[float] | None:
        """What the scores at each n of a pool are divided by."""
        return self.attributes.get("scales")
