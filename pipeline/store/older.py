"""What older releases wrote, brought to today's form as it is read. The database itself stays as it is."""

from collections.abc import Sequence

from ..config.experiment import StudyPlan
from ..config.values import digest
from .codec import STUDY, Attributes, decode_key, decode_published, encode_plan, winner_attribute
from .records import DEFAULT, FreshKey, Role, Variant
from .trials import Trial, best_complete


def upgraded(attributes: Attributes, trials: Sequence[Trial]) -> Attributes:
    """The first release stored neither a study's plan nor its winners. Both follow from its trials and runs."""
    if STUDY not in attributes or attributes[STUDY].get("pool"):
        return attributes
    fresh = {name: key for name in attributes if isinstance(key := decode_key(name), FreshKey)}
    scored = [trial for trial in trials if trial.is_scored]
    decided_at = {key.trials for key in fresh.values()}
    added: Attributes = {}
    if has_no_plan(attributes):
        added |= encode_plan(_plan(len(scored), list(fresh.values())))
        decided_at.discard(len(scored))
        # That release published a study only once it was finished.
        if digest([len(scored), sorted(fresh)], 16) in decode_published(attributes).values():
            decided_at.add(len(scored))
    for count in decided_at:
        if winner_attribute(count) not in attributes:
            added[winner_attribute(count)] = best_complete(scored[:count])
    return attributes | added


def has_no_plan(attributes: Attributes) -> bool:
    """Whether it is a study that no release but the first has worked on."""
    return STUDY in attributes and "plan" not in attributes


def _plan(trials: int, fresh: Sequence[FreshKey]) -> StudyPlan:
    seeds: dict[Variant, int] = {}
    for key in fresh:
        if key.trials == trials:
            seeds[key.variant] = seeds.get(key.variant, 0) + 1
    ablations = [variant for variant in seeds if variant.role is Role.ABLATION]
    check = next((variant for variant in seeds if variant.role is Role.CHECK), Variant.check(60))
    return StudyPlan(
        trials=trials,
        validation_seeds=min(seeds.get(variant, 0) for variant in [DEFAULT, *ablations]),
        ablations=sorted(variant.setting for variant in ablations),
        check_seeds=seeds.get(check, 0),
        check_seconds=check.seconds,
    )
