"""Brings what older releases stored to the current format. No other module knows of older formats.

                 release    what the next format added
    format 1     e10f7c9    other problems; a study's plan, its winners and its trials' scores
    format 2     418e042    a start, helpers, and `solver.edition`; exports of several experiments
    format 3     7c62d7c    every setting written out, x/G, a trial's runs kept like all others, and manifests

Experiments are migrated in one transaction, behind a backup. Each step on the store's files is harmless to repeat, and
its marker changes last.
"""

import json
import re
import shutil
import sqlite3
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field, replace
from itertools import count, groupby
from math import isclose
from pathlib import Path
from statistics import fmean
from typing import Any

import yaml
from filelock import FileLock

from kcolor.io import load
from kcolor.io.atomic import write_atomically
from kcolor.io.hosts import from_key
from kcolor.model.checks import InputError, Note
from kcolor.model.indices import ARBORICITY, CONNECTED
from kcolor.model.problem import Problem
from kcolor.search.rates import gene_count
from kcolor.search.values import Budget

from ..config.dimension import Dimension, per_gene, shortest_multiple
from ..config.experiment import Experiment, Study, differing_keys, safe_name, stored_name
from ..config.jobs import SearchJob
from ..config.options import MAX_SEEDS, check_text
from ..config.solvers import TARGET, TUNED_ON, Settings, read_solver, values_of
from ..config.space import read_space
from ..config.values import changed, digest
from .codec import COMPARISON, FORMAT, STUDY, Attributes, decode_experiment
from .database import Database
from .files import Folder
from .folder import Store
from .optuna_tables import StudyTables, TrialResult, attributes_of_all, copy_tables, results_naming
from .outbox import entries_in
from .schemas import OPTUNA

_RELEASES = {1: "1.0.0 (e10f7c9)", 2: "1.0.0 (418e042)", 3: "1.0.0 (7c62d7c)"}
_UNREADABLE = ValueError, KeyError, TypeError, AttributeError, IndexError

_UNNAMED = re.compile(r".*-(?:[\d.e+-]+s|\d+[kM]?-steps)-[0-9a-f]{6}(?:-[0-9a-f]{6})*(?:-(\d+)-trials)?")
_FILES = re.compile(
    r"(part-n\d+/)?("
    r"best_coloring\.json|tuned\.yaml|comparison\.json|table\.tex|(trials|effects|surface|runs|summary|tests)\.csv"
    r"|(surface-[^/]*|k|anytime|ecdf|scaling)\.(png|pdf)"
    r"|ioh/[^/]+/(data_f\d+_\w+/)?IOHprofiler_f\d+_\w+\.(json|dat))"
)
# The settings that were left out while they had these values.
_LEFT_OUT: Settings = {"fitness": None, "params": {}}
_LEFT_OUT_OF_RANK_GA = {
    "mutation": "rank",
    "selection": "rank",
    "tournament_size": 2,
    "crossover": "uniform",
    "init": "random",
}


@dataclass
class _Part:
    """An experiment at one n as it is stored: its attributes, and its trials' attributes and results by number."""

    attributes: Attributes
    trials: dict[int, Attributes] = field(default_factory=dict)
    results: dict[int, TrialResult] = field(default_factory=dict)

    @property
    def about(self) -> Attributes:
        return self.attributes.get(STUDY) or self.attributes[COMPARISON]

    @property
    def problem(self) -> Problem:
        return Problem.from_plain(self.about.get("problem"))

    @property
    def genes(self) -> int:
        return gene_count(self.about["n"], self.problem)


def migrate_store(store: Store) -> None:
    """Migrate the store's own database and its files, unless they are current or cannot be written."""
    if not store.is_of_older_format() or store.is_read_only():
        return
    with FileLock(store.root / ".migration.lock"):
        if store.is_of_older_format():
            database = Database(OPTUNA, store, None)
            migrate_database(database)
            _migrate_folders(store, _first_seeds(database))
            _name_experiments_in_outbox(store)
            _rename_checkpoints(store)
            store.mark_as_current()


def migrate_database(database: Database) -> None:
    """Migrate the experiments in Optuna's database. If it is read-only, `database` switches to a temporary copy."""
    with database.errors(sqlite3.Error):
        if database.revision() is None or not _old_studies(database):
            return
        is_copy = database.is_read_only()
        if is_copy:
            database.switch_to_copy()
        with database.locked("migration"):
            if names := _old_studies(database):  # else another command was quicker
                where = _migrate_studies(database, names, needs_backup=not is_copy)
                if where:
                    message = f"{database.name} is now in the format of kcolor 2; its backup is {where}"
                    warnings.warn(message, Note, stacklevel=2)


def migrate_export(top: Path, current_format: int) -> None:
    """Rewrite an unpacked export in the current format."""
    document = json.loads((top / "export.json").read_bytes())
    if document["format"] >= current_format:
        return
    for name in [document["name"]] if document["format"] == 1 else document["names"]:
        check_text("the study's name", name, 200)
    if document["format"] == 1:
        _lay_out_as_format_2(top, document)
    names = [new for name in document.get("names") or [document["name"]] for new in _migrate_packed(top, name)]
    (top / "export.json").write_text(json.dumps({"format": current_format, "names": names}))


def current_settings(settings: Mapping[str, Any]) -> Settings:
    """A solver's settings, as any release stored them, with every key written out and none that has gone."""
    settings = {name: value for name, value in settings.items() if name != "edition" or TARGET in settings}
    if not {"weights", "grow_palette", "local_mutation"} <= settings.keys():
        return settings
    left_out = _LEFT_OUT | (_LEFT_OUT_OF_RANK_GA if "selective_pressure" in settings else {})
    return settings | {name: value for name, value in left_out.items() if settings.get(name) is None}


def users_part(description: str) -> str:
    """The user's own text in a parent run's description that an older release wrote."""
    mark = re.search(r"(?m)^\[kcolor\]: # \((?:kcolor rewrites the lines above: )?([0-9a-f: ]*)\)\s*?$", description)
    if mark is None:
        first_release = (
            r"Best k = \d+\. Tuned against default on fresh seeds, "
            r"(?:.*?p=[\d.e+-]*\d|no gain: the baseline won|not compared on fresh seeds)\. *"
        )
        return re.sub(first_release, "", description, count=1).strip("\r\n")
    above = _without_lines(mark[1].split(), description[: mark.start()])
    piled_up = (
        r"(?m)^\*\*(?: A tuned step takes [^*]*)?\*\* Trial \d+ .*?\[The trials against their settings\]\(#[^)]*\)\s*"
    )
    below = re.sub(piled_up, "", description[mark.end() :])
    return "\n\n".join(part.strip("\r\n") for part in (above, below) if part.strip())


def _without_lines(listed: Sequence[str], text: str) -> str:
    """The text less the lines listed as CHECKSUM or CHECKSUM:LENGTH. What was added at the end of one stays."""
    lines = text.splitlines()
    for checksum, _, length in (entry.partition(":") for entry in listed):
        whole = [index for index, line in enumerate(lines) if digest(line.strip()) == checksum]
        extended = [index for index, line in enumerate(lines) if length and digest(line[: int(length)]) == checksum]
        if whole:
            del lines[whole[0]]
        elif extended:
            lines[extended[0]] = lines[extended[0]][int(length) :].strip()
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines))


# The database.


def _old_studies(database: Database) -> list[str]:
    with database.engine.connect() as connection:
        studies = attributes_of_all(connection, [STUDY, COMPARISON])
    return sorted(name for name, attributes in studies.items() if _is_old(_Part(attributes)))


def _is_old(part: _Part) -> bool:
    """Whether it is of an older format. A study that is damaged, or another program's, is not."""
    with suppress(*_UNREADABLE):
        return part.about["format"] in _RELEASES and {"name", "n", "budget", "seed"} <= part.about.keys()
    return False


def _migrate_studies(database: Database, names: Sequence[str], needs_backup: bool) -> str:
    """Rewrite these Optuna studies in one transaction, and return where the backup is."""
    backup = database.back_up() if needs_backup and database.path else None
    where = str(backup or "")
    try:
        with database.engine.begin() as connection:
            if database.path is None:
                prefix = f"kcolor_backup_{time.strftime('%Y%m%d_%H%M%S')}_"
                copy_tables(connection, prefix)
                where = f"in its tables {prefix}*"
            tables = [StudyTables(connection, name) for name in names]
            parts = [
                _Part(each.new_attributes(connection), each.new_trial_attributes(connection), each.results(connection))
                for each in tables
            ]
            _migrate_parts(parts)
            for each, part in zip(tables, parts, strict=True):
                each.replace(connection, stored_name(part.about["name"], part.about["n"]), part.attributes, part.trials)
                for number, result in part.results.items():
                    each.write_result(connection, number, result)
    except BaseException as error:
        if backup:
            backup.unlink()
        if isinstance(error, _UNREADABLE):
            raise InputError(f"{database.name} cannot be migrated, and is unchanged: {error!r}") from error
        raise
    return where


# The experiments.


def _migrate_parts(parts: Sequence[_Part]) -> None:
    """Rewrite each part in place."""
    for part in parts:
        _migrate_shared(part)
        if STUDY in part.attributes:
            _migrate_study(part)
        else:
            _migrate_comparison(part)
        part.about["format"] = FORMAT
        part.about["chosen_keys"] = _chosen_keys(decode_experiment(part.attributes))
    comparisons = sorted((part for part in parts if COMPARISON in part.attributes), key=lambda part: part.about["name"])
    for _, of_one_name in groupby(comparisons, lambda part: part.about["name"]):
        _split_mixed(sorted(of_one_name, key=lambda part: part.about["n"]))


def _migrate_shared(part: _Part) -> None:
    about, attributes = part.about, part.attributes
    every_settings = [about["baseline"]] if STUDY in attributes else list(about["arms"].values())
    has_team = part.problem.host and part.problem.index != ARBORICITY
    editions = [each.get("edition") or 1 for each in every_settings if each["name"] == "auto" and has_team]
    about.update(
        problem=part.problem.to_plain(),
        given_name=None if _UNNAMED.fullmatch(about["name"]) else about["name"],
        chosen_keys=[],
        made_by=_RELEASES[about["format"]],
        revision=min(editions, default=1),
    )
    about.update({"start": None, "start_path": None, "code": {}} | about)
    attributes["helpers"] = attributes.get("helpers") or {}
    for name in [name for name in attributes if name.startswith(("crashed/trial/", "crashed/race/"))]:
        del attributes[name]


def _migrate_comparison(part: _Part) -> None:
    about, attributes = part.about, part.attributes
    about["arms"] = {label: _settings(arm, part.genes) for label, arm in about["arms"].items()}
    about.setdefault("winners_of", {})
    about.pop("edges", None)
    attributes["plan"] = {"seeds": attributes.pop("seeds", 0), "control": attributes.pop("control", None)}


def _migrate_study(part: _Part) -> None:
    about, attributes = part.about, part.attributes
    space = {name: _dimension(keys, part.genes) for name, keys in about["space"].items()}
    unnamed = _UNNAMED.fullmatch(about["name"])
    about.update(
        baseline=_settings(about["baseline"], part.genes),
        space={name: asdict(dimension) for name, dimension in space.items()},
        pool=about.get("pool", []),
        parallel=4,
        objective="score",
        arm_trials=int(unnamed[1]) if unnamed and unnamed[1] else None,
    )
    for name in [name for name in attributes if name.startswith("race/")]:
        attributes[name.replace("race/", "trial/")] = attributes.pop(name)
    for number in list(part.results):
        _migrate_trial(part, number, space)
    if not about["pool"]:
        _add_winners(part)
    plan = attributes["plan"] = _plan(part)
    about["from_neighbor"] = plan.pop("from_neighbor", False)
    for name in [name for name in attributes if name.startswith("published/") or name == "current_defaults"]:
        del attributes[name]
    _name_winner_in_optuna(part)


def _settings(settings: Settings, genes: int) -> Settings:
    current = current_settings(settings)
    return current | {"mutation_rate": "1/G"} if current.get("mutation_rate") == 1 / genes else current


def _dimension(keys: Mapping[str, Any], genes: int) -> Dimension:
    if not keys["per_gene"]:
        return Dimension(keys["low"], keys["high"], keys["log"], keys["choices"])
    if keys["choices"]:
        return Dimension(choices=[per_gene(shortest_multiple(each, genes)) for each in keys["choices"]], genes=genes)
    low, high = (shortest_multiple(keys[end], genes) for end in ("low", "high"))
    return Dimension(low, high, keys["log"], genes=genes)


def _migrate_trial(part: _Part, number: int, space: Mapping[str, Dimension]) -> None:
    """Its runs become attributes of the study. One that had no settings yet is failed, and another takes its place."""
    about, old, state = part.about, part.trials.get(number, {}), part.results[number].state
    is_under_way = state in ("RUNNING", "WAITING")
    if "settings" not in old and not (state == "FAIL" and "error" in old):
        if is_under_way:
            part.results[number] = TrialResult("FAIL")
        else:
            del part.results[number]
        return
    origin, ns, runs = old.get("origin", "sampler"), about["pool"] or [about["n"]], old.get("outcomes", [])
    settings = about["baseline"]
    if origin != "baseline" and "settings" in old:
        values = values_of(current_settings(old["settings"]))
        settings = changed(settings, {name: _spelled(values[name], each, about) for name, each in space.items()})
    for place, run in enumerate(runs):
        index, at = divmod(place, len(ns))
        part.attributes[f"trial/{number}/{index}/{ns[at]}"] = run
    trial = part.trials[number] = {"origin": origin, "settings": settings}
    if is_under_way:
        part.results[number] = TrialResult("RUNNING")
    elif state == "FAIL":
        trial["error"] = old.get("error", "it was marked as failed in Optuna")
    else:
        trial["scores"] = old.get("scores") or [run["score"] for run in runs]


def _spelled(value: Any, dimension: Dimension, about: Attributes) -> Any:
    """A pool ran its rates with six digits."""
    if about["pool"] and dimension.genes and dimension.choices is None:
        return per_gene(float(f"{value * dimension.genes:.6g}"))
    return dimension.spelled(value)


def _fresh_runs(part: _Part) -> Iterator[tuple[int, str]]:
    """For each run on a fresh seed, the number of trials that had ended and its variant."""
    for name in part.attributes:
        if match := re.fullmatch(r"run/(\d+)/(.+)/\d+", name):
            yield int(match[1]), match[2]


def _add_winners(part: _Part) -> None:
    """The first release stored no winners: the complete trial with the best mean won."""
    attributes = part.attributes
    scored = [number for number, trial in sorted(part.trials.items()) if "scores" in trial]
    sizes = {trials for trials, _ in _fresh_runs(part)}
    if "plan" not in attributes:  # it published a study only once that was finished
        sizes.discard(len(scored))
        finished = digest([len(scored), sorted(name for name in attributes if name.startswith("run/"))], 16)
        if any(name.startswith("published/") and value == finished for name, value in attributes.items()):
            sizes.add(len(scored))
    for size in sizes:
        complete = [number for number in scored[:size] if part.results[number].state == "COMPLETE"]
        if complete and f"winner/{size}" not in attributes:
            attributes[f"winner/{size}"] = max(complete, key=lambda number: (part.results[number].value, -number))


def _plan(part: _Part) -> Attributes:
    """The first release stored no plan, which then follows from its runs."""
    ended = sum("scores" in trial or "error" in trial for trial in part.trials.values())
    labels = [label for trials, label in _fresh_runs(part) if trials == ended]
    ablations = sorted({label for label in labels if label.endswith("=0")})
    compared = min(map(labels.count, {"default", *ablations} | {"tuned"} & set(labels)))
    if plan := part.attributes.get("plan"):  # its verdict rested on all fresh seeds, however few were last asked for
        return {**plan, "validation_seeds": max(plan["validation_seeds"], compared), "margin": None, "across": []}
    checks = [label for label in labels if label.startswith("check ")]
    return {
        "trials": ended,
        "validation_seeds": compared,
        "effects": True,
        "margin": None,
        "across": [],
        "ablations": [label.removesuffix("=0") for label in ablations],
        "check_seeds": labels.count(checks[0]) if checks else 0,
        "check_seconds": float(checks[0].removeprefix("check ").removesuffix("s")) if checks else 60.0,
    }


def _name_winner_in_optuna(part: _Part) -> None:
    about, attributes = part.about, part.attributes
    ended = {number: trial for number, trial in part.trials.items() if "scores" in trial or "error" in trial}
    if (winner := attributes.get(f"winner/{len(ended)}")) is None:
        return
    ns, scales = about["pool"] or [about["n"]], attributes.get("scales") or [100]
    scores: dict[int, list[float]] = {number: [] for number, trial in ended.items() if "scores" in trial}
    for number, own in scores.items():
        for index in count():
            runs = [attributes.get(f"trial/{number}/{index}/{n}", {}) for n in ns]
            if not all("score" in run for run in runs):
                break
            own.append(fmean(run["score"] * (100 / scale) for run, scale in zip(runs, scales, strict=True)))
    complete = [number for number, own in scores.items() if len(own) >= about["seeds"]]
    part.results |= results_naming(winner, {number: fmean(own) for number, own in scores.items()}, complete)


def _chosen_keys(experiment: Experiment) -> list[str]:
    """The keys that did not have their defaults, which are the same in this release."""
    budget = replace(experiment.budget, seconds=None, steps=3_000_000, target=None)
    default = replace(experiment, budget=budget, seed=0)
    if not isinstance(default, Study):
        return ["arms", *differing_keys(default, experiment)]
    from ..config.sweep_job import shipped_space

    try:  # a name that is no shipped solver's is refused before anything is imported
        baseline = read_solver({"name": default.baseline["name"]}, default.n, default.problem)
        space = read_space(shipped_space(baseline["name"])["params"], baseline, default.n, default.problem)
    except InputError:
        return ["solver", "space", *differing_keys(default, experiment)]
    return differing_keys(replace(default, baseline=baseline, space=space), experiment)


def _split_mixed(parts: Sequence[_Part]) -> None:
    """A named comparison could have other arms at another n. Each further set of arms becomes a comparison."""
    groups: list[list[_Part]] = []
    for part in parts:
        group = next((group for group in groups if all(_have_same_arms(part, other) for other in group)), None)
        if group is None:
            groups.append([part])
        else:
            group.append(part)
    for group in groups[1:]:
        name = f"{group[0].about['name']}-part-n{group[0].about['n']}"
        for part in group:
            part.about["name"] = name
    for part in parts:
        part.about.pop("sources", None)


def _have_same_arms(one: _Part, other: _Part) -> bool:
    ours, theirs = one.about, other.about
    if ours["given_name"] is None:
        return True
    same_code = all(theirs["code"].get(name, hashed) == hashed for name, hashed in ours["code"].items())
    if one.problem != other.problem or ours["arms"].keys() != theirs["arms"].keys() or not same_code:
        return False
    if ours.get("sources") or theirs.get("sources"):  # that release refused an n with other arms
        return all(ours["arms"][label]["name"] == theirs["arms"][label]["name"] for label in ours["arms"])
    return all(
        _is_same_arm(ours["arms"][label], one.genes, theirs["arms"][label], other.genes) for label in ours["arms"]
    )


def _is_same_arm(ours: Settings, our_genes: int, theirs: Settings, their_genes: int) -> bool:
    """Whether they differ only as a rate x/G does; or are both a tuner's winners, which have many digits."""
    one, other = values_of(ours), values_of(theirs)
    if ours["name"] != theirs["name"] or one.keys() != other.keys():
        return False
    if all(len(repr(each.get("weights.pairs"))) > 12 for each in (one, other)):
        return True

    def follows_n(here: Any, there: Any) -> bool:
        if not (isinstance(here, float) and isinstance(there, float)):
            return False
        is_default = any(isclose(rate * genes, 2) for rate, genes in ((here, our_genes), (there, their_genes)))
        return (
            isclose(here * our_genes, there * their_genes)
            or max(here, there) == 1
            or (is_default and 0.1 in (here, there))
        )

    return all(one[name] == other[name] or follows_n(one[name], other[name]) for name in one)


# The store's files.


def _first_seeds(database: Database) -> dict[str, int]:
    """That of each study in the database, by the name of its folder."""
    if database.revision() is None:
        return {}
    with database.errors(), database.engine.connect() as connection:
        studies = [attributes[STUDY] for attributes in attributes_of_all(connection, [STUDY]).values()]
    ours = [each for each in studies if isinstance(each, dict) and {"name", "n", "seed"} <= each.keys()]
    return {stored_name(safe_name(each["name"]), each["n"]): each["seed"] for each in ours}


def _migrate_folders(store: Store, first_seeds: Mapping[str, int]) -> None:
    """Give each experiment's folder a manifest, and each tuned.yaml its seeds."""
    for path in [*store.studies.glob("*/"), *store.comparisons.glob("*/")]:
        folder = Folder(path)
        if not (path / folder.manifest).exists():
            _migrate_tuned_yaml(path, first_seeds.get(path.name))
            names = (file.relative_to(path).as_posix() for file in path.rglob("*"))
            folder.adopt([name for name in names if _FILES.fullmatch(name)])


def _migrate_tuned_yaml(folder: Path, first_seed: int | None) -> None:
    path = folder / "tuned.yaml"
    text = path.read_text("utf-8", "surrogateescape") if path.is_file() else ""
    if "\nsolver:\n" not in text or TUNED_ON in text:
        return
    if first_seed is None:  # its study is in a database elsewhere
        first_seed = 0
        with suppress(OSError, *_UNREADABLE):
            first_seed = int(json.loads((folder / "comparison.json").read_bytes())["first_seed"])
    if "\n  name: auto\n" in text:
        text = re.sub(r"(?m)^  edition: \d+\n", "", text)
    line = f"  {TUNED_ON}: [{first_seed}..{first_seed + MAX_SEEDS - 1}]\n"
    write_atomically(path, text.replace("\nsolver:\n", f"\nsolver:\n{line}", 1).encode("utf-8", "surrogateescape"))


def _name_experiments_in_outbox(store: Store) -> None:
    """The first release's entries have the id of their experiment, which only the store's own database can name."""
    for entry in entries_in(store.pending) + entries_in(store.refused):
        path = entry.folder / "header.json"
        with suppress(FileNotFoundError, *_UNREADABLE):  # the uploader sets a damaged one aside
            header = json.loads(path.read_bytes())
            if (experiment_id := header.pop("experiment_id")) and header["destination"] is None:
                with closing(sqlite3.connect(store.mlflow_db)) as mlflow, suppress(sqlite3.Error, TypeError):
                    query = "SELECT name FROM experiments WHERE experiment_id = ?"
                    (header["experiment"],) = mlflow.execute(query, [experiment_id]).fetchone()
            write_atomically(path, json.dumps(header))


def _rename_checkpoints(store: Store) -> None:
    """A checkpoint is named after its search's settings, which the config.yaml of the interrupted run has."""
    if not any(store.checkpoints.glob("n*.npz")):
        return
    for config in [*store.pending.glob("*/artifacts/config.yaml"), *store.artifacts.glob("*/*/artifacts/config.yaml")]:
        with suppress(OSError, yaml.YAMLError, *_UNREADABLE):
            keys, start = yaml.safe_load(config.read_bytes()), config.with_name("start_coloring.json")
            problem = Problem(keys.get("index", CONNECTED), from_key(keys["host"]) if "host" in keys else None)
            budget, colors = Budget(**keys["budget"]), load(start).colors if start.exists() else None
            old = SearchJob(n=keys["n"], problem=problem, settings=keys["solver"], seed=keys["seed"], budget=budget)
            new = replace(old, settings=current_settings(old.settings))
            (store.checkpoints / f"{old.checkpoint_name(colors)}.npz").rename(
                store.checkpoints / f"{new.checkpoint_name(colors)}.npz"
            )


# Exports.


def _lay_out_as_format_2(top: Path, document: Mapping[str, Any]) -> None:
    """Format 1 has one experiment at the top, whose code is only in its runs."""
    folder = top / "experiments" / safe_name(document["name"])
    folder.mkdir(parents=True)
    for name in "runs", "files":
        if (top / name).exists():
            (top / name).rename(folder / name)
    for code in sorted(folder.glob("runs/*/*/own_code")):
        shutil.copytree(code, folder / "code", dirs_exist_ok=True)
    (folder / "experiment.json").write_text(json.dumps({"studies": document["studies"]}))


def _migrate_packed(top: Path, name: str) -> list[str]:
    """Rewrite one experiment of an export, and return the names of those that it has become."""
    folder = top / "experiments" / safe_name(name)
    studies = json.loads((folder / "experiment.json").read_bytes())["studies"]
    parts = []
    for study in studies:
        trials = dict(enumerate(study["trials"]))
        attributes = {number: trial["user_attrs"] for number, trial in trials.items()}
        results = {number: TrialResult(trial["state"], trial["value"]) for number, trial in trials.items()}
        parts.append(_Part(study["notes"], attributes, results))
    if any(part.about["name"] != name for part in parts):
        raise InputError("one of its parts belongs to another study")
    _migrate_parts(parts)
    by_name: dict[str, list[Any]] = {name: []}
    for study, part in zip(studies, parts, strict=True):
        for number, result in part.results.items():
            study["trials"][number].update(asdict(result), user_attrs=part.trials[number])
        n, new_folder = int(part.about["n"]), top / "experiments" / safe_name(part.about["name"])
        if new_folder != folder:
            shutil.move(folder / f"runs/{n}", new_folder / f"runs/{n}")
            if (folder / "code").exists():
                shutil.copytree(folder / "code", new_folder / "code", dirs_exist_ok=True)
        _migrate_tuned_yaml(folder / f"files/{n}", int(part.about["seed"]))
        by_name.setdefault(part.about["name"], []).append(study)
    for new_name, its_studies in by_name.items():
        (top / "experiments" / safe_name(new_name) / "experiment.json").write_text(json.dumps({"studies": its_studies}))
    return list(by_name)
