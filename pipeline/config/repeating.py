"""Writes the config that runs a stored experiment again at all its n, with every setting spelled out."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from kcolor import __version__
from kcolor.io import to_json

from .experiment import Comparison, ComparisonPlan, Experiment, Study, StudyPlan
from .problem import problem_keys
from .solvers import TARGET, Settings
from .sweep_job import shipped_space
from .tuned import by_n, config_text, solver_option
from .values import changed

SWEEP_FILE, COMPARE_FILE = "sweep.yaml", "compare.yaml"


def study_configs(studies: Sequence[Study], plans: Mapping[int, StudyPlan]) -> dict[str, str]:
    """The files for `kcolor sweep sweep.yaml`, by their names."""
    first = studies[0]
    by_their_n = {
        each.n: {
            **_shared(each),
            "solver": each.baseline,
            "space": {"params": {name: dimension.as_config() for name, dimension in each.space.items()}},
            "study": each.method() | {"objective": each.objective} | _plan_keys(plans[each.n]),
        }
        for each in studies
    }
    defaults = ["config", {"override solver": solver_option(first.baseline)}, {"override space": None}, "_self_"]
    values = {"defaults": defaults, "n": first.pool or list(by_their_n), **_at_all_n(by_their_n)}
    if first.pool:
        values["study"] |= {"pool": True, "test_n": [each.n for each in studies if each.is_only_tested]}
    return {SWEEP_FILE: config_text(f"`kcolor sweep {SWEEP_FILE}` repeats this study.", values)} | _starts(studies)


def comparison_configs(
    comparisons: Sequence[Comparison], plans: Mapping[int, ComparisonPlan], studies: Sequence[Study] = ()
) -> dict[str, str]:
    """The files for `kcolor compare compare.yaml`, by their names.

    If `studies` has all that its `tune=` ran, and they would give the same winners now, it repeats the tuning too.
    """
    tunings = {(study.name, study.n): study for study in studies if study.arm_trials and study.made_by == __version__}
    is_tuned = all((each.winners_of.get(label), each.n) in tunings for each in comparisons for label in each.arms)
    by_their_n = {}
    for each in comparisons:
        keys = {**_shared(each), **asdict(plans[each.n])}
        if is_tuned:
            tuned = {label: tunings[each.winners_of[label], each.n] for label in each.arms}
            study = next(iter(tuned.values()))
            keys |= {"tune": study.arm_trials, "study": {"seeds": study.seeds}}
            keys["arms"] = {label: _arm_to_tune(study) for label, study in tuned.items()}
        else:
            keys["arms"] = {label: _arm(settings) for label, settings in each.arms.items()}
        by_their_n[each.n] = keys
    values = {"n": list(by_their_n), **_at_all_n(by_their_n)}
    text = config_text(f"`kcolor compare {COMPARE_FILE}` repeats this comparison.", values)
    return {COMPARE_FILE: text} | _starts(comparisons)


def _at_all_n(by_their_n: Mapping[int, Any]) -> Any:
    """One value for what each n has. Of lists that differ, it is that of the largest n."""
    largest = by_their_n[max(by_their_n)]
    if isinstance(largest, list):
        return largest
    if not isinstance(largest, Mapping):
        return by_n(by_their_n)
    groups = {n: group for n, group in by_their_n.items() if isinstance(group, Mapping)}
    return {key: _at_all_n({n: group[key] for n, group in groups.items() if key in group}) for key in largest}


def _shared(experiment: Experiment) -> dict[str, Any]:
    return {
        **problem_keys(experiment.problem),
        "seed": experiment.seed,
        "budget": asdict(experiment.budget),
        "start": experiment.start and _start_file(experiment),
    }


def _plan_keys(plan: StudyPlan) -> dict[str, Any]:
    return {key: value for key, value in asdict(plan).items() if key != "across" and value is not None}


def _start_file(experiment: Experiment) -> str:
    return f"start-n{experiment.n}.json"


def _starts(experiments: Sequence[Experiment]) -> dict[str, str]:
    return {_start_file(each): to_json(each.start) for each in experiments if each.start}


def _arm(settings: Settings) -> Settings:
    return settings | {"name": "own"} if TARGET in settings else settings


def _arm_to_tune(study: Study) -> Settings:
    """An arm's space goes over the shipped one, so null takes out what it does not tune."""
    shipped = {} if TARGET in study.baseline else shipped_space(study.baseline["name"])["params"]
    tuned = changed({}, {name: dimension.as_config() for name, dimension in study.space.items()})
    return _arm(study.baseline) | {"space": {"params": _without(shipped, tuned)}}


def _without(shipped: Mapping[str, Any], tuned: Mapping[str, Any]) -> dict[str, Any]:
    if tuned.keys() & {"low", "choices"}:
        return dict(tuned)
    return dict.fromkeys(shipped) | {key: _without(shipped.get(key, {}), inner) for key, inner in tuned.items()}
