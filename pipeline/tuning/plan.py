"""How far a study is to go, and the runs on fresh seeds that follow its trials."""

from dataclasses import dataclass, field, fields

from kcolor.bounds.literature import figures_of_others
from kcolor.search.values import Budget

from ..analysis.output import BLUE, COLORS, GREY, ORANGE
from ..config.definition import Definition
from ..config.options import StudyOptions
from ..config.solvers import Settings
from ..config.space import combinations
from ..config.values import changed, flatten
from ..workers.leases import PlannedRun

TUNED, DEFAULT, CHECK, RESET = "tuned", "default", "check", "reset"


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The `study.*` keys that may change while a study stays the same."""

    trials: int
    validation_seeds: int = 0
    effects: bool = False
    from_neighbor: bool = False
    ablations: list[str] = field(default_factory=list)
    check_seeds: int = 0
    check_seconds: float = 60


def plan_of(options: StudyOptions, lead: Definition) -> Plan:
    """A grid has one trial for each combination, and no other study has more trials than there are to tell apart."""
    values = {each.name: getattr(options, each.name) for each in fields(Plan)}
    if points := combinations(lead.space):
        outside = {name: flatten(lead.baseline)[name] for name in lead.space} not in points
        values["trials"] = len(points) if lead.sampler == "grid" else min(options.trials, len(points) + outside)
    return Plan(**values)


def reset_arm(definition: Definition, winner: Settings, setting: str) -> str:
    """The arm that runs the winner with one setting back at its default, which may be the winner's or the default's."""
    reset = changed(winner, {setting: flatten(definition.baseline)[setting]})
    return DEFAULT if reset == definition.baseline else TUNED if reset == winner else f"{RESET} {setting}"


def fresh_runs(definition: Definition, plan: Plan, trials: int, winner: Settings) -> list[PlannedRun]:
    """The winner, the baseline and their variants on shared seeds; then the winner's long checks."""
    baseline, defaults = definition.baseline, flatten(definition.baseline)
    arms = {DEFAULT: baseline} | ({} if winner == baseline else {TUNED: winner})
    arms |= {f"{key}=0": changed(baseline, {key: 0}) for key in plan.ablations}
    for setting in definition.space if plan.effects else ():
        arms.setdefault(reset_arm(definition, winner, setting), changed(winner, {setting: defaults[setting]}))

    def planned(arm: str, settings: Settings, seed: int, budget: Budget) -> PlannedRun:
        job = definition.search(settings, seed, budget)
        tags = {"kcolor.role": arm, "mlflow.runColor": _color(definition, arm)}
        if not arm.startswith((f"{RESET} ", f"{CHECK} ")):  # MLflow's filters have no OR, so a view needs this tag
            tags["kcolor.compared"] = "true"
        return PlannedRun(note=f"run/{trials}/{arm}/{seed}", job=job, name=arm, tags=tags)

    seeds = definition.validation_seeds(trials, plan.validation_seeds)
    runs = [planned(arm, settings, seed, definition.budget) for seed in seeds for arm, settings in arms.items()]
    if target := papers_k(definition):
        arm, budget = f"{CHECK} {plan.check_seconds:g}s", Budget(seconds=plan.check_seconds, target=target)
        runs += [planned(arm, winner, seed, budget) for seed in definition.check_seeds(trials, plan.check_seeds)]
    return runs


def papers_k(definition: Definition) -> int:
    """What the paper's GA reached for this problem, or 0."""
    return figures_of_others(definition.problem).paper_ga.get(definition.n, 0)


def most_runs(definition: Definition, plan: Plan) -> tuple[int, int, int]:
    """The most runs at this n: for tuning, on fresh seeds, and as long checks."""
    tuning = plan.trials * definition.seeds if definition.n in (definition.pool or [definition.n]) else 0
    variants = (1 + len(definition.space) * plan.effects) * (plan.trials > 1)
    checks = plan.check_seeds if papers_k(definition) else 0
    return tuning, plan.validation_seeds * (1 + variants + len(plan.ablations)), checks


def _color(definition: Definition, arm: str) -> str:
    """Each arm has one colour in MLflow's charts, and tuned and default have those of our own figures."""
    settings, setting = list(flatten(definition.baseline)), arm.removeprefix(f"{RESET} ").removesuffix("=0")
    if setting in settings:
        return COLORS[2 + (settings.index(setting) - 1) % (len(COLORS) - 2)]
    return {TUNED: BLUE, DEFAULT: ORANGE}.get(arm, GREY)
