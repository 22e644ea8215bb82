"""Experiments, trials, run keys and run records as the JSON values that Optuna's database holds.

Each experiment at one n is an Optuna study, with these user attributes:
    key                         a name of its own, which its parent run in MLflow carries
    definition or comparison    what it is
    plan                        what was last asked of it
    helpers                     the hashes of the further modules that its own code imports
    best                        the best colouring of any of its runs
    trial/TRIAL/INDEX/N         a run of a trial, or of the final race
    run/T/VARIANT/SEED          a study's run on a fresh seed, when T trials had ended
    run/PLACE/INDEX             a comparison's run
    crashed/RUN                 how that run ended its process
    winner/T                    the winning trial when T trials had ended
    scales                      what the scores at each n of a pool are divided by
    imported                    it came from somebody's export, so the code that it names is not trusted
    removing                    its removal has begun; or, if this is "import", its import has not ended

Each of its trials has the fields of a `Trial` as user attributes. One without `settings` is another program's.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.search.values import Budget

from ..config.dimension import Dimension
from ..config.experiment import Comparison, Experiment, Study
from .records import (
    ArmKey,
    FreshKey,
    Improvement,
    Role,
    RunFailure,
    RunKey,
    RunRecord,
    Trial,
    TrialKey,
    Variant,
)

Attributes = dict[str, Any]

FORMAT = 4
STUDY, COMPARISON = "definition", "comparison"
CHANGING = "plan", "helpers", "best", "removing"  # every other attribute is written once


def kind_of(experiment: Experiment) -> str:
    """The attribute that says what it is."""
    return STUDY if isinstance(experiment, Study) else COMPARISON


def encode_experiment(experiment: Experiment) -> Attributes:
    plain = {each.name: getattr(experiment, each.name) for each in fields(experiment)}
    helpers = plain.pop("helpers")
    plain |= {
        "format": FORMAT,
        "budget": asdict(experiment.budget),
        "problem": experiment.problem.to_plain(),
        "start": experiment.start and encode_coloring(experiment.start),
        "start_path": experiment.start_path and str(experiment.start_path),
    }
    if isinstance(experiment, Study):
        plain["space"] = {name: asdict(dimension) for name, dimension in experiment.space.items()}
    return {"helpers": helpers, kind_of(experiment): plain}


def decode_experiment(attributes: Mapping[str, Any]) -> Experiment:
    kind = Study if STUDY in attributes else Comparison
    stored = attributes[STUDY] if kind is Study else attributes[COMPARISON]
    if stored["format"] > FORMAT:
        raise InputError(f"the study {stored['name']!r} was made by a newer kcolor; upgrade kcolor to open it")
    values = {each.name: stored[each.name] for each in fields(kind) if each.name != "helpers"}
    values |= {
        "budget": Budget(**stored["budget"]),
        "problem": Problem.from_plain(stored["problem"]),
        "start": stored["start"] and decode_coloring(stored["start"]),
        "start_path": stored["start_path"] and Path(stored["start_path"]),
        "helpers": attributes.get("helpers", {}),
    }
    if kind is Study:
        values["space"] = {name: Dimension(**dimension) for name, dimension in stored["space"].items()}
    return kind(**values)


def decode_trials(attributes_by_number: Mapping[int, Attributes]) -> list[Trial]:
    """kcolor's own trials, in order."""
    names = {each.name for each in fields(Trial)} - {"number"}
    return [
        Trial(number=number, **{name: attributes[name] for name in names & attributes.keys()})
        for number, attributes in sorted(attributes_by_number.items())
        if "settings" in attributes
    ]


def encode_key(key: RunKey) -> str:
    match key:
        case TrialKey():
            return f"trial/{key.trial}/{key.index}/{key.n}"
        case FreshKey():
            return f"run/{key.trials}/{key.variant.label}/{key.seed}"
        case ArmKey():
            return f"run/{key.place}/{key.index}"


def decode_key(attribute: str) -> RunKey | None:
    """None if the attribute is not a run's."""
    match attribute.split("/"):
        case ["trial", trial, index, n]:
            return TrialKey(int(trial), int(index), int(n))
        case ["run", place, index]:
            return ArmKey(int(place), int(index))
        case ["run", trials, label, seed]:
            return FreshKey(int(trials), _decode_variant(label), int(seed))
    return None


def encode_outcome(outcome: RunRecord | RunFailure) -> dict[str, Any]:
    plain = {each.name: getattr(outcome, each.name) for each in fields(outcome)}
    if isinstance(outcome, RunRecord):
        plain["curve"] = [astuple(each) for each in plain.pop("improvements")]
    return {name: value for name, value in plain.items() if value is not None}


def decode_outcome(stored: Mapping[str, Any]) -> RunRecord | RunFailure:
    return RunFailure(**stored) if "error" in stored else decode_record(stored)


def decode_record(stored: Mapping[str, Any]) -> RunRecord:
    values = dict(stored)
    improvements = tuple(Improvement(*point) for point in values.pop("curve", ()))
    return RunRecord(**values, improvements=improvements)


def crash_attribute(key: RunKey) -> str:
    return f"crashed/{encode_key(key)}"


def winner_attribute(trials: int) -> str:
    return f"winner/{trials}"


def decode_winners(attributes: Mapping[str, Any]) -> dict[int, int]:
    """The winning trial, by the number of trials that had finished."""
    prefix = "winner/"
    return {int(name.removeprefix(prefix)): value for name, value in attributes.items() if name.startswith(prefix)}


def encode_coloring(coloring: Coloring) -> dict[str, Any]:
    plain = {"n": coloring.n, "colors": coloring.colors, "provenance": dict(coloring.provenance)}
    if not coloring.problem.is_default:
        plain["problem"] = coloring.problem.to_plain()
    return plain


def decode_coloring(stored: Mapping[str, Any]) -> Coloring:
    problem = Problem.from_plain(stored.get("problem"))
    return Coloring(
        n=stored["n"],
        colors=stored["colors"],
        provenance=stored["provenance"],
        problem=problem,
        vertex_names=problem.host.vertex_names if problem.host else None,
    )


def _decode_variant(label: str) -> Variant:
    if check := re.fullmatch("check (.+)s", label):
        return Variant.check(float(check[1]))
    if varied := re.fullmatch("(reset|probe) (.+)", label):
        return Variant(Role(varied[1]), varied[2])
    if ablation := re.fullmatch("(.+)=0", label):
        return Variant(Role.ABLATION, ablation[1])
    return Variant(Role(label))
