"""A study in sentences, for the terminal, MLflow and the report."""

import shlex
from collections.abc import Iterator, Sequence
from math import exp
from statistics import median

from kcolor.io.faults import for_index
from kcolor.io.names import counted

from ...config.budget import budget_words, papers_k
from ...config.experiment import Study
from ...config.options import MAX_SEEDS
from ...config.problem import problem_words
from ...config.solvers import values_of
from ...store.records import DEFAULT, Role, RunFailure
from ...study.objectives import RunningTime, objective_of
from ...study.statistics import Paired
from ...study.tuning.summary import ScoredTrial, StudySummary
from ..table import Table
from ..text import listed, sentence
from .answers import across_sentences, answer_sentences, answers_table, good_range, shown

NOT_MEASURED = "not measured"


def answers_at_n(summary: StudySummary) -> list[str]:
    """Return what matters at its n, and which values are good."""
    return answer_sentences(summary.answers) if summary.answers else []


def answers_across_n(summaries: Sequence[StudySummary]) -> list[str]:
    """Return whether n matters, if that was measured."""
    return next((across_sentences(each.across) for each in summaries if each.across), [])


def command_to_settle(summaries: Sequence[StudySummary]) -> str | None:
    """Return the command that spends more fresh seeds on what is undecided; None if nothing is."""
    arguments = arguments_to_settle(summaries)
    return shlex.join(["kcolor", *arguments]) if arguments else None


def arguments_to_settle(summaries: Sequence[StudySummary]) -> list[str]:
    """Return that command's arguments; none if nothing is undecided."""
    parts = [part for each in summaries for part in (each.answers, each.across) if part]
    seeds = max(each.plan.validation_seeds for each in summaries)
    if all(part.is_settled for part in parts) or seeds >= MAX_SEEDS:
        return []
    name, more = summaries[0].definition.name, min(MAX_SEEDS, max(40, 4 * seeds))
    return ["studies", "extend", name, "--seeds", str(more)]


def result(summary: StudySummary) -> str:
    """Return its best k, and its winner against the baseline."""
    best = "No run has finished yet."
    if summary.best:
        best = f"Best k = {summary.best.k}{for_index(summary.definition.problem)}."
    if not summary.finished:
        return f"{best} The study is {summary.verdict}, so there is no verdict yet."
    if not summary.was_tuned:
        return f"{best} Only the baseline ran, so nothing was tuned."
    if not summary.plan.validation_seeds:
        return f"{best} The winner was not compared with the default on fresh seeds."
    return f"{best} Tuned against default on fresh seeds, {summary.verdict}."


def remarks(summary: StudySummary) -> list[str]:
    """Return what else was measured, and what a reader needs in order to understand the verdict."""
    study = summary.definition
    lines = [
        f"the baseline with {variant.label}, {paired}"
        for variant, paired in summary.comparisons.items()
        if variant.role is Role.ABLATION
    ]
    for variant, runs in summary.checks.items():
        reached = sum(run.k >= papers_k(study.n, study.problem) for run in runs)
        lines.append(
            f"{variant.label}: {reached} of {len(runs)} seeds reach the paper's k; "
            f"median k={median(run.k for run in runs):g} after {median(run.seconds for run in runs):.2f} s"
        )
    if summary.gain and summary.gain.reason:
        lines.append(summary.gain.reason)
    lines += _failures(summary)
    if study.is_only_tested:
        lines.append("only tested at this n, and tuned at others")
    return lines


def details(summary: StudySummary) -> list[str]:
    """Return its remarks as sentences, after the speed of its winner."""
    speed = [f"a tuned step takes {time_ratio(summary.gain)} times the default's seconds"] if summary.gain else []
    return list(map(sentence, [*speed, *remarks(summary)]))


def time_ratio(paired: Paired) -> str:
    low, high = paired.time_interval
    return f"{paired.time_ratio:.2f} [{low:.2f}, {high:.2f}]"


def score_rule(study: Study) -> str:
    rule = objective_of(study.objective, study.budget).rule
    if study.pool:
        rule += (
            f" A trial's score is the mean over n = {', '.join(map(str, study.pool))} of that score as a percentage of"
            " the upper bound."
        )
    test = "the bootstrap's" if study.objective == "target" else "Wilcoxon's"
    return (
        f"{rule} A gain or a loss is declared only if {test} p is below 0.05 and the 95% interval excludes 0. "
        "In x/G, G is the number of edges."
    )


def score_label(study: Study) -> str:
    """Return what a trial's score is, for an axis."""
    labels = {"score": "score", "area": "mean k over the budget", "target": "−log(expected running time ÷ budget)"}
    return labels[study.objective] + (", in % of the upper bound" if study.pool else "")


def method(summary: StudySummary) -> str:
    """Return its solver, problem, budget and seeds."""
    study = summary.definition
    parts = [
        f"{study.baseline['name']} on the {problem_words(study.problem)}",
        f"{budget_words(study.budget)} a run",
        f"{counted(study.seeds, 'seed')} a trial from {study.seed}",
    ]
    if fresh := summary.arms.get(DEFAULT):
        parts.append(f"{counted(len(fresh), 'fresh seed')} from {fresh[0].seed}")
    if study.start:
        parts.append(f"each run from a start with k = {study.start.k}")
    return ", ".join(parts)


def cost(summary: StudySummary) -> str:
    """Return which trial won and how, and what the study took."""
    trial, spent = summary.winning_trial, f"{counted(summary.runs, 'run')} took {summary.seconds:.3g} s of search."
    if trial is None or not summary.was_tuned:
        return spent
    which = f"Trial {trial.number} (the baseline)" if trial.is_baseline else f"Trial {trial.number}"
    has_raced = any(len(each.race_scores) > len(each.scores) for each in summary.trials)
    standing = "leads" if not summary.finished else "won the final race" if has_raced else "won"
    seeds = counted(len(trial.race_scores), "seed")
    sentences = [f"{which} of {summary.trial_count} {standing}, with {_worth(summary, trial)} over {seeds}."]
    if any(each.score > trial.race_score for each in summary.trials if each != trial):
        sentences.append(
            "Trials that show more had fewer seeds: the race compares trials on the seeds that they share."
        )
    return " ".join([*sentences, spent])


def good_ranges(summary: StudySummary) -> dict[str, str]:
    """Return the good range of each of the winner's tuned values."""
    curves = summary.answers.curves if summary.answers else {}
    return {name: good_range(curves[name]) if name in curves else NOT_MEASURED for name in summary.tuned_values}


def settings_table(summary: StudySummary) -> Table:
    """Return each tuned value with its default and its good range."""
    if summary.answers:
        return answers_table(summary.answers)
    study, defaults = summary.definition, values_of(summary.definition.baseline)
    rows = [
        [name, shown(study.space[name].spelled(defaults[name])), shown(value), NOT_MEASURED]
        for name, value in summary.tuned_values.items()
    ]
    return Table(["setting", "default", "tuned", "good range"], rows, ("setting", "good range"))


def _worth(summary: StudySummary, trial: ScoredTrial) -> str:
    objective, score = summary.objective, trial.race_score
    if isinstance(objective, RunningTime):
        if all(each < 0 for each in trial.race_scores):
            return "no success"
        return f"an expected running time of {objective.limit * exp(-score):.3g} {objective.time_unit}"
    noun = "a score" if objective.name == "score" else "an area"
    return f"{noun} of {score:.2f}{'% of the upper bounds' if summary.definition.pool else ''}"


def _failures(summary: StudySummary) -> Iterator[str]:
    if failed := summary.failed_trials:
        numbers = ", ".join(str(trial.number) for trial in failed[:10])
        yield (
            f"trials that a fault in the solver's code failed: {len(failed)} (number {numbers}); "
            f"the last since {failed[-1].error}"
        )
    errors: dict[str, dict[int, str]] = {}
    for key, outcome in summary.fresh.items():
        if key.trials == summary.trial_count and isinstance(outcome, RunFailure) and not outcome.is_refusal:
            label = "a value near the winner" if key.variant.role is Role.PROBE else key.variant.label
            errors.setdefault(label, {})[key.seed] = outcome.error
    for label, by_seed in errors.items():
        seeds = f"seed{'s' if len(by_seed) > 1 else ''} {listed(list(by_seed)[:10])}"
        yield f"{label} failed on {seeds} and is left out there, since {next(iter(by_seed.values()))}"
