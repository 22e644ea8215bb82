"""Jobs made from what a store holds: a study extended by its name, and a run repeated by its id.

Stored settings are taken as plain values and never go through Hydra. Code that they name is imported only if the study
was made here, or the user trusts it.
"""

import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from kcolor.formats import load
from kcolor.formats.hosts import from_key
from kcolor.model.checks import InputError, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.problem import CONNECTED, Problem
from kcolor.search.loop import Observer
from kcolor.search.values import Budget, Progress, Result

from ..config.compare_job import CompareJob
from ..config.jobs import SearchJob, StoreJob
from ..config.options import MAX_SEEDS, StudyOptions, Tracking
from ..config.problem_names import heading
from ..config.solvers import Settings, code_hashes, code_names
from ..config.sweep_job import SweepJob
from ..runs.context import Context
from ..runs.search import run_search
from ..tracking.records import Records
from .contents import load_contents, notes_by_name, study_database


@dataclass(frozen=True)
class Rerun:
    """A stored run, and the search that should give its colouring again."""

    run_id: str
    search: SearchJob
    coloring: Coloring
    changed_code: list[str]


def extension(job: StoreJob, name: str, count: int | None, workers: int, trust: bool) -> SweepJob | CompareJob:
    """The job that takes a study to `count` trials, or a comparison to so many seeds; by default, to its end."""
    database = study_database(job)
    all_notes, contents = list(notes_by_name(database, name).values()), load_contents(database, name)
    if not contents.studies and not contents.comparisons:
        raise InputError(f"{name!r} cannot be extended: it cannot be read, or its removal has begun")
    is_trusted, tracking = (
        trust or not any(notes.get("imported") for notes in all_notes),
        _home(job, all_notes[0]["key"]),
    )
    if contents.comparisons:
        comparisons, seeds = contents.comparisons[0].comparisons, count or all_notes[0].get("seeds", 1)
        check_int("the seeds", seeds, 1, MAX_SEEDS)
        code = _hashes([arm for each in comparisons for arm in each.arms.values()], is_trusted)
        comparisons = [replace(each, code=code) for each in comparisons]
        return CompareJob(comparisons=comparisons, seeds=seeds, workers=workers, tracking=tracking, storage=job.storage)
    studies, plan = [summary.definition for summary in contents.studies], contents.studies[0].plan
    chosen = [{key: choice} for each in studies for key in each.space for choice in each.space[key].choices or ()]
    code = _hashes([each.baseline for each in studies] + chosen, is_trusted)
    # The first release measured no effects, and stored no plan that could say not to.
    wanted = asdict(plan) | {"trials": count or plan.trials, "effects": plan.effects or "plan" not in all_notes[0]}
    fixed = {"name": name, "seeds": studies[0].seeds, "sampler": None, "pruner": None, "pool": False, "test_n": []}
    options = StudyOptions(**wanted, **fixed, storage=job.storage)  # type: ignore[arg-type]
    return SweepJob(
        studies=[replace(each, code=code) for each in studies], options=options, workers=workers, tracking=tracking
    )


def find_rerun(tracking: Tracking, prefix: str, trust: bool) -> Rerun:
    """The budget becomes the steps that the run took, so that one which was limited by time repeats too."""
    records = Records(tracking)
    run = records.by_prefix(prefix)
    run_id, tags = run.info.run_id, run.data.tags
    with tempfile.TemporaryDirectory() as name:
        records.download(run, folder := Path(name, "run"))
        if not (folder / "config.yaml").exists() or not (folder / "best_coloring.json").exists():
            raise InputError(
                f"run {run_id} ({run.info.run_name}) is not a search with a colouring, so it cannot be repeated"
            )
        coloring, start = load(folder / "best_coloring.json"), folder / "start_coloring.json"
        try:
            config: dict[str, Any] = yaml.safe_load((folder / "config.yaml").read_bytes())
            steps = max(1, int(coloring.provenance["steps"]))
            about = {"n": config["n"], "seed": config["seed"], "settings": dict(config["solver"])}
            about["problem"] = Problem(
                config.get("index", CONNECTED), from_key(config["host"]) if "host" in config else None
            )
            search = SearchJob(**about, budget=Budget(steps=steps), start=load(start) if start.exists() else None)
        except (yaml.YAMLError, AttributeError, KeyError, TypeError, ValueError, RecursionError) as error:
            raise InputError(f"run {run_id} cannot be repeated: its config.yaml or its colouring is damaged") from error
    hashes = _hashes([search.settings], trust or "kcolor.imported" not in tags)
    return Rerun(run_id, search, coloring, [code for code in hashes if tags.get(f"kcolor.code.{code}") != hashes[code]])


def rerun(found: Rerun, context: Context) -> Result:
    """Repeat the search as a new tracked run."""
    context.open()
    search, tags = found.search, {"kcolor.role": "rerun", "kcolor.rerun_of": found.run_id}

    def watch(progress: Progress) -> None:
        context.show(f"n={search.n}", search.budget.spent(progress.steps, 0), f"k={progress.k}")

    name = f"{heading(search.n, search.problem)} rerun of {found.run_id[:8]} seed {search.seed}"
    return run_search(context.outbox, search, name, tags, Observer(progress=watch, interrupted=context.stop.is_set))


def _hashes(settings: list[Settings], is_trusted: bool) -> dict[str, str]:
    """Of the code that these settings name, which this imports."""
    names = sorted({name for each in settings for name in code_names(each)})
    if names and not is_trusted:
        raise InputError(f"it was imported, and would run the code {', '.join(names)}; give --trust to allow that")
    return {name: hashed for each in settings for name, hashed in code_hashes(each).items()}


def _home(job: StoreJob, key: str) -> Tracking:
    """The tracking keys, with the experiment that holds the study's parent run."""
    records = Records(job.tracking)
    experiments = [records.experiment_name(run) for run in records.parents(key, deleted_too=True)]
    if not experiments:
        raise InputError("its runs are not in this store's MLflow; give the tracking.uri that it was run with")
    return job.tracking if job.tracking.experiment in experiments else replace(job.tracking, experiment=experiments[0])
