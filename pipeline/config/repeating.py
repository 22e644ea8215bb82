"""A config file that runs a stored experiment again at one n, with every setting spelled out."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from kcolor.io import to_json

from .experiment import Comparison, ComparisonPlan, Experiment, Study, StudyPlan
from .problem import problem_keys
from .solvers import TARGET, Settings, spelled_out
from .tuned import config_text, solver_option


def study_configs(study: Study, plan: StudyPlan, stem: str) -> dict[str, str]:
    """The files for `kcolor sweep STEM.yaml`, by their names. A pool has none, since its n cannot run alone."""
    if study.pool:
        return {}
    options = {"seeds": study.seeds, "sampler": study.sampler, "pruner": study.pruner, **asdict(plan)}
    values = {
        "defaults": ["config", {"override solver": solver_option(study.baseline)}, {"override space": None}, "_self_"],
        **_shared(study, stem),
        "solver": spelled_out(study.baseline, study.problem),
        "space": {"params": {name: dimension.as_config() for name, dimension in study.space.items()}},
        "study": options,
    }
    return _files(study, stem, f"`kcolor sweep {stem}.yaml` repeats this study.", values)


def comparison_configs(comparison: Comparison, plan: ComparisonPlan, stem: str) -> dict[str, str]:
    """The files for `kcolor compare STEM.yaml`, by their names."""
    arms = {label: _as_arm(spelled_out(settings, comparison.problem)) for label, settings in comparison.arms.items()}
    values = {**_shared(comparison, stem), **asdict(plan), "arms": arms}
    return _files(comparison, stem, f"`kcolor compare {stem}.yaml` repeats this comparison.", values)


def _shared(experiment: Experiment, stem: str) -> dict[str, Any]:
    values = {"n": experiment.n, **problem_keys(experiment.problem), "seed": experiment.seed}
    values["budget"] = asdict(experiment.budget)
    if experiment.start:
        values["start"] = f"{stem}-start.json"
    return values


def _files(experiment: Experiment, stem: str, comment: str, values: Mapping[str, Any]) -> dict[str, str]:
    files = {f"{stem}.yaml": config_text(comment, values)}
    if experiment.start:
        files[f"{stem}-start.json"] = to_json(experiment.start)
    return files


def _as_arm(settings: Settings) -> Settings:
    return settings | {"name": "own"} if TARGET in settings else settings
