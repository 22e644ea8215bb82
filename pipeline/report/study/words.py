"""A study in sentences, for the terminal, MLflow and the report."""

from kcolor.io.faults import for_index

from ...config.budget import budget_words
from ...config.experiment import Study
from ...config.problem import problem_words
from ...config.solvers import values_of
from ...store.records import DEFAULT
from ...study.tuning.summary import Effect, StudySummary
from ..table import Table
from ..text import SCORE_RULE, counted, sentence, show_value


def score_rule(study: Study) -> str:
    rule = SCORE_RULE
    if study.pool:
        rule += (
            f" A trial's score is the mean over n = {', '.join(map(str, study.pool))} of that score as a percentage of"
            " the upper bound. In x/G, G is the number of edges at each n."
        )
    return f"{rule} A gain or a loss is declared only if Wilcoxon's p is below 0.05 and the 95% interval excludes 0."


def headline(summary: StudySummary) -> list[str]:
    """The answers, in sentences. A study that tuned nothing leads with what it did measure."""
    best = "No run has finished yet."
    if summary.best:
        best = f"Best k = {summary.best.k}{for_index(summary.definition.problem)}."
    return [f"{best} {_verdict(summary)}", *map(sentence, summary.remarks)]


def method(summary: StudySummary) -> str:
    """Its solver, problem, budget and seeds."""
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
    trial, spent = summary.winning_trial, f"{counted(summary.runs, 'run')} took {summary.seconds:.3g} s of search."
    if trial is None or not summary.was_tuned:
        return spent
    which = f"Trial {trial.number} (the baseline)" if trial.is_baseline else f"Trial {trial.number}"
    score = f"{trial.score:.2f}% of the upper bounds" if summary.definition.pool else f"{trial.score:.2f}"
    standing = "won" if summary.finished else "leads"
    return f"{which} of {summary.trial_count} {standing}, with a score of {score}. {spent}"


def settings_table(summary: StudySummary) -> Table:
    """Tuned against default values; and what each is worth, if that was measured."""
    defaults = values_of(summary.definition.baseline)

    def row(setting: str) -> list[str]:
        return [setting, show_value(defaults[setting]), tuned_cell(summary, setting, summary.portable_values[setting])]

    heading, text_columns = ["setting", "default", "tuned"], ("setting", "loss if reset")
    if summary.effects:
        rows = [[*row(each.setting), _loss_cell(each)] for each in summary.effects]
        return Table([*heading, "loss if reset"], rows, text_columns)
    return Table(heading, [row(setting) for setting in summary.tuned_values], text_columns)


def tuned_cell(summary: StudySummary, setting: str, value: object) -> str:
    if setting in summary.edges:
        return f"{show_value(value)} ({summary.edges[setting]} edge)"
    return show_value(value)


def _verdict(summary: StudySummary) -> str:
    if not summary.finished:
        return f"The study is {summary.verdict}, so there is no verdict yet."
    if not summary.was_tuned:
        return "Only the baseline ran, so nothing was tuned."
    verdict = f"Tuned against default on fresh seeds, {summary.verdict}."
    if summary.gain:
        verdict += f" A tuned step takes {summary.gain.time_ratio:.2f} times the default's seconds."
    return verdict


def _loss_cell(effect: Effect) -> str:
    if not effect.is_changed:
        return "unchanged"
    if effect.loss is None:
        return "not measured"
    estimate = effect.loss.estimate()
    return estimate if effect.loss.excludes_zero else f"{estimate}, the seeds cannot tell"
