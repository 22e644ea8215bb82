"""Experiments, run keys and run records as the JSON values that Optuna's database holds. Nothing else knows these.

Each experiment at one n is an Optuna study, with these user attributes:
    key                     a name of its own, which its parent run in MLflow carries
    definition, plan        a study: what it is, and what was last asked of it
    comparison, seeds, control    the same for a comparison
    helpers                 the hashes of the further modules that its own code imports
    best                    the best colouring of any of its runs
    run/T/VARIANT/SEED      a study's run on a fresh seed, when T trials had finished
    race/TRIAL/INDEX/N      a run of the final race
    run/PLACE/INDEX         a comparison's run
    crashed/RUN             how that run, or trial/TRIAL/INDEX, ended its process
    winner/T                the winning trial when T trials had finished
    scales                  what the scores at each n of a pool are divided by
    current_defaults        its sampler and pruner are not merely the defaults of the first release
    published/RUN_ID        a hash of what that parent run has been told
    imported                it came from somebody's export, so the code that it names is not trusted
    removing                its removal has begun; or, if this is "import", its import has not ended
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

from ..config.experiment import Comparison, ComparisonPlan, Experiment, Plan, Study, StudyPlan
from ..config.solvers import from_store
from ..config.space import Dimension
from .records import (
    ArmKey,
    FreshKey,
    Improvement,
    RaceKey,
    Role,
    RunFailure,
    RunKey,
    RunRecord,
    TrialKey,
    Variant,
)

Attributes = dict[str, Any]

FORMAT = 3  # 2 added other problems; 3 added the start, the helpers, and a run's evaluations
STUDY, COMPARISON = "definition", "comparison"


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
    values = {each.name: stored[each.name] for each in fields(kind) if each.name in stored}
    values |= {
        "budget": Budget(**stored["budget"]),
        "problem": Problem.from_plain(stored.get("problem")),
        "start": decode_coloring(stored["start"]) if stored.get("start") else None,
        "start_path": Path(stored["start_path"]) if stored.get("start_path") else None,
        "helpers": attributes.get("helpers"),
    }
    if kind is Study:
        values["baseline"] = from_store(stored["baseline"])
        values["space"] = {name: Dimension(**dimension) for name, dimension in stored["space"].items()}
    return kind(**values)


def encode_plan(plan: Plan) -> Attributes:
    return {"plan": asdict(plan)} if isinstance(plan, StudyPlan) else asdict(plan)


def decode_study_plan(attributes: Mapping[str, Any]) -> StudyPlan:
    return StudyPlan(**attributes["plan"])


def decode_comparison_plan(attributes: Mapping[str, Any]) -> ComparisonPlan:
    return ComparisonPlan(seeds=attributes.get("seeds", 0), control=attributes.get("control"))


def encode_key(key: RunKey) -> str:
    match key:
        case TrialKey():
            return f"trial/{key.trial}/{key.index}"
        case RaceKey():
            return f"race/{key.trial}/{key.index}/{key.n}"
        case FreshKey():
            return f"run/{key.trials}/{key.variant.label}/{key.seed}"
        case ArmKey():
            return f"run/{key.place}/{key.index}"


def decode_key(attribute: str) -> RunKey | None:
    """None if the attribute is not a run's."""
    match attribute.split("/"):
        case ["trial", trial, index]:
            return TrialKey(int(trial), int(index))
        case ["race", trial, index, n]:
            return RaceKey(int(trial), int(index), int(n))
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
    return RunFailure(stored["error"]) if "error" in stored else decode_record(stored)


def decode_record(stored: Mapping[str, Any]) -> RunRecord:
    values = dict(stored)
    improvements = tuple(Improvement(*point) for point in values.pop("curve", ()))
    return RunRecord(**values, improvements=improvements)


def crash_attribute(key: RunKey) -> str:
    return f"crashed/{encode_key(key)}"


def winner_attribute(trials: int) -> str:
    return f"winner/{trials}"


def published_attribute(parent_run: str) -> str:
    return f"published/{parent_run}"


def decode_winners(attributes: Mapping[str, Any]) -> dict[int, int]:
    """The winning trial, by the number of trials that had finished."""
    found = {name: re.fullmatch(r"winner/(\d+)", name) for name in attributes}
    return {int(match[1]): attributes[name] for name, match in found.items() if match}


def decode_published(attributes: Mapping[str, Any]) -> dict[str, str]:
    """The hash of what each parent run has been told, by its id."""
    prefix = published_attribute("")
    return {name.removeprefix(prefix): value for name, value in attributes.items() if name.startswith(prefix)}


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
    if reset := re.fullmatch("reset (.+)", label):
        return Variant(Role.RESET, reset[1])
    if ablation := re.fullmatch("(.+)=0", label):
        return Variant(Role.ABLATION, ablation[1])
    return Variant(Role(label))
