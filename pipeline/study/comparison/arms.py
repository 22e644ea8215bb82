"""Arms that are the winner of a study. Each is looked up when its n is first run, and then kept."""

from dataclasses import replace

from kcolor.api.solvers import check_run
from kcolor.model.checks import InputError

from ...config.experiment import Comparison
from ...config.folders import options_of
from ...config.own_code import code_names, hashes_of
from ...config.solvers import Settings, read_solver
from ...store.experiments import ExperimentDatabase
from ..tuning.advice import Advice, advice_at
from ..tuning.summary import summarize_all


def with_winners(asked: Comparison, database: ExperimentDatabase) -> Comparison:
    """The comparison with settings for every arm."""
    arms = dict(asked.arms)
    for label, study in asked.winners_of.items():
        arms[label] = arms[label] or _checked(study_arm(study, asked.n, database).settings, study, asked)
    hashes = hashes_of(arms.values()) if arms != asked.arms else asked
    return replace(asked, arms=arms, code=hashes.code, helpers=hashes.helpers)


def study_arm(name: str, n: int, database: ExperimentDatabase) -> Advice:
    """What the name of a study stands for at n."""
    listings = [each for each in database.listings(name) if not each.is_comparison and not each.half_done]
    if not listings:
        raise InputError(
            f"{name!r} is no study of this store and no .yaml file, "
            f"and a solver must be one of {', '.join(options_of('solver', []))}"
        )
    advice = advice_at(summarize_all(database, name), n)
    if any(each.is_imported for each in listings) and (names := code_names(advice.settings)):
        raise InputError(
            f"the study {name!r} was imported, and would run the code {', '.join(names)}; "
            "if you trust that, name its tuned.yaml instead"
        )
    return advice


def _checked(settings: Settings, study: str, comparison: Comparison) -> Settings:
    try:
        checked = read_solver(settings, comparison.n, comparison.problem)
        check_run(comparison.search(checked, comparison.seed).spec())
    except InputError as error:
        raise InputError(f"the winner of {study}, at n={comparison.n}: {error}") from error
    return checked
