"""An arm means one thing at every n. Older releases did not see to that, so a stored comparison may have parts."""

from collections.abc import Iterable, Mapping, Sequence
from math import isclose
from typing import Any

from kcolor.model.checks import InputError

from ...config.arms import Arm, SolverArm
from ...config.experiment import Comparison, code_changes, value_changes
from ...config.problem import problem_words
from ...config.solvers import genes, in_edition_of, shipped_settings, values_of
from ...config.tuned import tuned_values
from .results import Results, Section


def parts_of(sections: Iterable[Section]) -> list[Results]:
    """The sections of one name, grouped so that each group has one problem and the same arms."""
    groups: list[list[Section]] = []
    for section in sorted(sections, key=lambda each: each.n):
        for group in groups:
            if all(_are_alike(section.comparison, other.comparison) for other in group):
                group.append(section)
                break
        else:
            groups.append([section])
    return [Results(group, is_part=len(groups) > 1) for group in groups]


def check_joins(new: Comparison, arms: Sequence[Arm], held: Iterable[Section]) -> None:
    """Refuse a further n, unless its arms would be those of a part that the store holds."""
    refusals = []
    for part in parts_of(held):
        nearest = min(part.sections, key=lambda each: abs(each.n - new.n)).comparison
        changes = _changes(nearest, new, arms)
        if not changes:
            return
        refusals.append(f"at n={nearest.n}: {'; '.join(changes)}")
    if refusals:
        raise InputError(
            f"the comparison {new.name!r} began under other settings {refusals[0]}. "
            "An arm means the same at every n, so restore them, or choose another study.name"
        )


def _changes(was: Comparison, new: Comparison, arms: Sequence[Arm]) -> list[str]:
    if was.problem != new.problem:
        return [f"the problem was the {problem_words(was.problem)}, is the {problem_words(new.problem)}"]
    labels = [arm.label for arm in arms]
    if set(was.arms) != set(labels):
        return value_changes({"arms": list(was.arms)}, {"arms": labels})
    return code_changes(was, new) + [change for arm in arms for change in arm_changes(was, arm)]


def arm_changes(was: Comparison, arm: Arm) -> list[str]:
    """How the arm, taken at the n of a stored comparison, differs from the one that it has under that label."""
    study = None if isinstance(arm, SolverArm) else arm.study
    if was.winners_of.get(arm.label) != study:
        return [f"{arm.label} was {_source(was.winners_of.get(arm.label))}, is {_source(study)}"]
    if not isinstance(arm, SolverArm):
        return []
    try:
        settings = in_edition_of(was.arms[arm.label], arm.settings_at(was.n, was.problem))
    except InputError as error:
        return [f"{arm.label} was a solver that runs at that n, but now {error}"]
    old, now = ({"name": each["name"], **values_of(each)} for each in (was.arms[arm.label], settings))
    return [f"for {arm.label}, {change}" for change in value_changes(old, now)]


def _source(study: str | None) -> str:
    return f"the winner of {study}" if study else "a solver's settings"


def _are_alike(one: Comparison, other: Comparison) -> bool:
    if one.problem != other.problem or set(one.arms) != set(other.arms) or code_changes(one, other):
        return False
    return all(_is_same_arm(label, one, other) for label in one.arms)


def _is_same_arm(label: str, one: Comparison, other: Comparison) -> bool:
    """Without a hash of how both were asked for, their settings may differ only as kcolor lets them follow n."""
    if label in one.sources and one.sources[label] == other.sources.get(label):
        return True
    if one.arms[label]["name"] != other.arms[label]["name"] or label in {*one.winners_of, *other.winners_of}:
        return False
    ours, theirs = values_of(one.arms[label]), values_of(other.arms[label])
    if ours.keys() != theirs.keys():
        return False
    differing = [name for name in ours if ours[name] != theirs[name]]
    return all(_follows_n(name, label, one, other) for name in differing)


def _follows_n(setting: str, label: str, one: Comparison, other: Comparison) -> bool:
    """Whether the setting is x/G at both n, or at both the solver's default, or at both that of rank_ga_tuned."""
    ours, theirs = (values_of(each.arms[label])[setting] for each in (one, other))
    if isinstance(ours, float) and isinstance(theirs, float):
        per_edge = ours * genes(one.n, one.problem), theirs * genes(other.n, other.problem)
        is_capped = max(ours, theirs) == 1
        if isclose(*per_edge) or is_capped:
            return True
    for here, there in zip(_shipped_values(label, one), _shipped_values(label, other), strict=True):
        if (here.get(setting), there.get(setting)) == (ours, theirs):
            return True
    return False


def _shipped_values(label: str, comparison: Comparison) -> list[Mapping[str, Any]]:
    defaults = shipped_settings(comparison.arms[label]["name"], comparison.n, comparison.problem)
    return [values_of(defaults), tuned_values(comparison.n)]
