"""A comparison in sentences, for the terminal, MLflow, the report and LaTeX."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from ...config.budget import budget_words
from ...config.problem import problem_words
from ...config.solvers import have_same_step
from ...study.comparison.results import PairTest, Results, Section
from ...study.statistics import LEVEL
from ...study.tuning.summary import AT_THE_EDGE
from ..plots import can_draw
from ..text import counted

_MOST_NAMED_FAILURES = 5


def method(results: Results) -> str:
    """Its problem, and its budget and seeds at each n."""
    ns_by_setup: dict[str, list[str]] = {}
    for section in results.sections:
        ns_by_setup.setdefault(setup(section), []).append(str(section.n))
    setups = "; ".join(f"{words} at n = {', '.join(ns)}" for words, ns in ns_by_setup.items())
    return f"The {problem_words(results.problem)}: {setups}."


def setup(section: Section) -> str:
    seeds, start = section.seeds, section.comparison.start
    which = f"seeds {seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else f"seed {seeds.start}"
    words = f"{budget_words(section.comparison.budget)} a run on {which}"
    return f"{words}, from a start with k = {start.k}," if start else words


def finding(section: Section, results: Results) -> str:
    """Which arm is best at this n, and by how many colours."""
    means = {label: fmean(run.score for run in runs) for label, runs in section.arms.items() if runs}
    if not section.status.is_finished:
        return f"At n = {section.n} it is unfinished: {section.status}."
    if len(means) < 2:
        return f"At n = {section.n} there are not two arms with a finished run."
    leader, second, *_ = sorted(means, key=lambda label: -means[label])
    tests = [test for test in results.pair_tests if test.section.n == section.n and leader in (test.arm, test.other)]
    beaten = [test.other if test.arm == leader else test.arm for test in tests if test.better == leader]
    lead = _lead(section, leader, second)
    if len(beaten) == len(means) - 1:
        return f"At n = {section.n}, {leader} is best: {lead}."
    shown = "It is not shown to be better than any"
    if beaten:
        shown = f"It is shown to be better than {', '.join(beaten)}"
    return f"At n = {section.n}, {leader} has the best mean score: {lead}. {shown}{_too_few(tests, results)}."


def fairness(results: Results) -> str:
    """Whether the budget gave the arms the same chance."""
    if all(section.comparison.budget.steps is None for section in results.sections):
        return "Every arm had the same seconds, which is fair between any solvers as long as the cores were idle."
    solvers = {settings["name"] for settings in results.sections[0].comparison.arms.values()}
    if len(solvers) == 1:
        return "Every arm had the same steps of the same solver, which is fair; the seconds show what they cost."
    if have_same_step(solvers):
        return "Every arm had the same steps, which mean the same in these solvers; the seconds show what they cost."
    return (
        "These solvers mean different things by a step, so equal steps are not a fair comparison. "
        "Judge by the seconds, or give budget.seconds instead."
    )


def remarks(results: Results, sections: Sequence[Section] | None = None) -> list[str]:
    """What a reader needs beside the tables; about all its sections, or about these."""
    lines = [method(results), fairness(results)]
    if results.is_part:
        lines.append("The store holds other arms or another problem under this name, which are shown apart.")
    for section in sections or results.sections:
        lines += _winner_remarks(section)
        lines += _failure_remarks(section)
    return lines


def labels_in_figures(results: Results) -> dict[str, str]:
    """Return what the figures call each arm: its label, or `arm 2` for the second if the font lacks a letter."""
    return {label: label if can_draw(label) else f"arm {place}" for place, label in enumerate(results.labels, 1)}


def _lead(section: Section, leader: str, second: str) -> str:
    ours, theirs = (fmean(run.k for run in section.arms[label]) for label in (leader, second))
    if ours <= theirs:
        return f"a mean k of {ours:.2f} against {theirs:.2f} for {second}, so its lead is speed alone"
    return f"a mean k of {ours:.2f}, which is {ours - theirs:.2f} colours above {second}"


def _too_few(tests: Sequence[PairTest], results: Results) -> str:
    """The smallest p of so many pairs of runs is 2 in 2 to that power, before Holm's correction multiplies it."""
    pairs = max((len(test.paired.differences) for test in tests), default=1)
    family = max(1, len(results.pair_tests))
    if 2 / 2**pairs * family < LEVEL:
        return ""
    return f", since no p can pass with {counted(pairs, 'seed')} and {counted(family, 'test')}"


def _winner_remarks(section: Section) -> Iterator[str]:
    edges = [f"{label}: {', '.join(settings)}" for label, settings in section.comparison.edges.items() if settings]
    if edges:
        yield f"For n = {section.n}, some tuned settings are {AT_THE_EDGE} ({'; '.join(edges)})."


def _failure_remarks(section: Section) -> Iterator[str]:
    if failures := section.failures:
        named = [f"{each.arm} seed {each.seed} ({each.error})" for each in failures[:_MOST_NAMED_FAILURES]]
        more = "; and more" if len(failures) > len(named) else ""
        count = counted(len(failures), "run")
        yield f"At n = {section.n}, a fault in the solver's code failed {count}, left out: {'; '.join(named)}{more}."
