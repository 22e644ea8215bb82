"""The runs on fresh seeds that follow a study's trials."""

from kcolor.search.values import Budget

from ...config.budget import papers_k
from ...config.experiment import Study, StudyPlan
from ...config.solvers import Settings, values_of, with_values
from ...store.records import DEFAULT, TUNED, FreshKey, Role, Variant
from ...tracking import names
from ...tracking.colors import BLUE, COLORS, GREY, ORANGE
from ..runner import PlannedRun


def fresh_runs(study: Study, plan: StudyPlan, trials: int, winner: Settings) -> list[PlannedRun]:
    """The winner, the baseline and their variants on shared seeds; then the winner's long checks."""
    variants = _variants(study, plan, winner)
    tags = {variant: _tags(study, variant) for variant in variants}
    runs = [
        PlannedRun(
            key=FreshKey(trials, variant, seed),
            job=study.search(settings, seed),
            label=variant.label,
            tags=tags[variant],
        )
        for seed in study.validation_seeds(trials, plan.validation_seeds)
        for variant, settings in variants.items()
    ]
    return runs + _checks(study, plan, trials, winner)


def most_fresh_runs(study: Study, plan: StudyPlan) -> int:
    """Without the checks, and if the winner differs from the baseline in every setting."""
    variants = 1 + len(plan.ablations)
    if plan.trials > 1:
        variants += 1
        if plan.effects:
            variants += len(study.space)
    return plan.validation_seeds * variants


def check_count(study: Study, plan: StudyPlan) -> int:
    return plan.check_seeds if papers_k(study.n, study.problem) else 0


def reset_variant(study: Study, winner: Settings, setting: str) -> Variant:
    """The variant that runs the winner with one setting at its default. It may be the winner, or the baseline."""
    reset = _reset(study, winner, setting)
    if reset == study.baseline:
        return DEFAULT
    return TUNED if reset == winner else Variant(Role.RESET, setting)


def color_of(study: Study, variant: Variant) -> str:
    """Each variant has one colour, in MLflow's charts and in our own figures."""
    settings = list(values_of(study.baseline))
    if variant.setting in settings:
        others = [color for color in COLORS if color not in (BLUE, ORANGE)]
        return others[settings.index(variant.setting) % len(others)]
    return {TUNED: BLUE, DEFAULT: ORANGE}.get(variant, GREY)


def _variants(study: Study, plan: StudyPlan, winner: Settings) -> dict[Variant, Settings]:
    variants = {DEFAULT: study.baseline}
    if winner != study.baseline:
        variants[TUNED] = winner
    for setting in plan.ablations:
        variants[Variant(Role.ABLATION, setting)] = with_values(study.baseline, {setting: 0})
    if plan.effects:
        for setting in study.space:
            variants.setdefault(reset_variant(study, winner, setting), _reset(study, winner, setting))
    return variants


def _reset(study: Study, winner: Settings, setting: str) -> Settings:
    return with_values(winner, {setting: values_of(study.baseline)[setting]})


def _checks(study: Study, plan: StudyPlan, trials: int, winner: Settings) -> list[PlannedRun]:
    variant = Variant.check(plan.check_seconds)
    return [
        PlannedRun(
            key=FreshKey(trials, variant, seed),
            job=study.search(winner, seed, Budget(seconds=plan.check_seconds, target=papers_k(study.n, study.problem))),
            label=variant.label,
            tags=_tags(study, variant),
        )
        for seed in study.check_seeds(trials, check_count(study, plan))
    ]


def _tags(study: Study, variant: Variant) -> dict[str, str]:
    tags = {names.ROLE: variant.label, names.COLOR: color_of(study, variant)}
    if variant.is_compared:
        tags[names.COMPARED] = "true"
    return tags
