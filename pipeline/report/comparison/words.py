"""A comparison in sentences, for the terminal, MLflow, the report and LaTeX. Each is built from the runs."""

from collections.abc import Callable, Iterator, Sequence
from math import isclose
from statistics import fmean

from kcolor.io.names import counted

from ...config.budget import budget_words
from ...config.problem import problem_words
from ...config.solvers import have_same_step
from ...store.records import RunRecord
from ...study.comparison.results import PairTest, Results, Section
from ...study.statistics import LEVEL
from ..text import listed

_MOST_NAMED_FAILURES = 5


def method(results: Results) -> str:
    """Return the sentences that give its problem, its budget and seeds at each n, and which arms were tuned."""
    setups = [f"{words} at n = {listed(ns)}" for words, ns in _ns_by(_setup, results.sections).items()]
    return f"The {problem_words(results.problem)}: {'; '.join(setups)}.{_tuning(results)}"


def finding(section: Section, results: Results) -> str:
    """Return the result at one n: each arm against the control, or else which arm is best."""
    opening = f"At n = {section.n}"
    if not section.status.is_finished:
        runs = f"{section.status.done:,} of {counted(section.status.total, 'run')}"
        return f"{opening} it is unfinished: interrupted after {runs}, unless it is still under way."
    ran = [label for label, runs in section.arms.items() if runs]
    if not ran:
        return f"{opening} no run has a result."
    if len(ran) == 1:
        return f"{opening}, {_name(section, ran[0])} alone has results: a mean k of {_mean_k(section, ran[0]):.2f}."
    if section.comparison.winners_of.keys() >= set(ran):
        opening += ", with every arm tuned"
    if steps_differ(section):
        opening += ", in steps that differ between these solvers"
    tests = [test for test in results.pair_tests if test.section.n == section.n]
    has_control = section.plan.control in ran and len(ran) > 2
    words = _against_control(section, tests) if has_control else _best_arm(section, tests)
    return f"{opening}, {words}{_too_few_seeds(tests, results)}"


def steps_differ(section: Section) -> bool:
    """Whether the runs were held to a count of steps, though a step means different things in the arms' solvers."""
    if have_same_step(section.comparison.arms.values()):
        return False
    ended_by_clock_alone = ended_by_clock(section) and not _ended_by_steps(section)
    return bool(section.comparison.budget.steps) and not ended_by_clock_alone


def fairness(results: Results) -> str:
    """Return what ended the runs, and whether that gave the arms the same chance."""
    ns_by_words = _ns_by(_fairness, [section for section in results.sections if section.records])
    if len(ns_by_words) == 1:
        return next(iter(ns_by_words))
    return " ".join(f"At n = {listed(ns)}, {words[0].lower()}{words[1:]}" for words, ns in ns_by_words.items())


def target_words(sections: Sequence[Section]) -> str:
    """Return how the target was chosen, and if some arms never reached it, a target that all have."""
    sections = [section for section in sections if section.records]
    chosen = [section for section in sections if not section.comparison.budget.target]
    if not chosen:
        return ""
    where = "" if len(chosen) == len(sections) else f" at n = {listed(section.n for section in chosen)}"
    words = f"The target{where} is the best k that any run reached."
    reached = {each.n: min(max(run.k for run in runs) for runs in each.arms.values() if runs) for each in sections}
    if all(reached[section.n] == section.target for section in chosen):
        return words
    by_n = ",".join(f"{n}:{k}" for n, k in reached.items())
    key = f"'budget.target={{{by_n}}}'" if len(reached) > 1 else f"budget.target={reached[sections[0].n]}"
    return f"{words} An arm that never reached it has no ERT; set {key}, which every arm reached."


def labels_in_figures(results: Results) -> dict[str, str]:
    """Return what the figures call each arm: its label, or `arm 2` for the second if the font lacks a letter."""
    return {label: label if _can_draw(label) else f"arm {place}" for place, label in enumerate(results.labels, 1)}


def remarks(results: Results, sections: Sequence[Section] | None = None) -> list[str]:
    """Return what a reader needs beside the tables of all its sections, or of these."""
    sections = sections or results.sections
    lines = [method(results), fairness(results), target_words(sections)]
    if stand_ins := [f"{shown} is {label}" for label, shown in labels_in_figures(results).items() if shown != label]:
        lines.append(f"In the figures, {listed(stand_ins)}.")
    lines += [line for section in sections for line in _failure_remarks(section)]
    return list(filter(None, lines))


def ended_by_clock(section: Section) -> list[RunRecord]:
    """Return the runs that used up their seconds before their steps."""
    seconds, steps = section.comparison.budget.seconds, section.comparison.budget.steps
    return [run for run in section.records if seconds and run.seconds >= seconds and not (steps and run.steps >= steps)]


def _can_draw(text: str) -> bool:
    """Whether the fonts of matplotlib's `font.family` have every letter of the text."""
    if text.isascii():
        return True
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties, findfont, get_font

    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in rcParams["font.family"]]
    return all(any(font.get_char_index(ord(letter)) for font in fonts) for letter in text)


def _ended_by_steps(section: Section) -> list[RunRecord]:
    steps = section.comparison.budget.steps
    return [run for run in section.records if steps and run.steps >= steps]


def _ns_by(words_of: Callable[[Section], str], sections: Sequence[Section]) -> dict[str, list[int]]:
    ns: dict[str, list[int]] = {}
    for section in sections:
        ns.setdefault(words_of(section), []).append(section.n)
    return ns


def _setup(section: Section) -> str:
    seeds, start = section.seeds, section.comparison.start
    which = f"seeds {seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else f"seed {seeds.start}"
    words = f"{budget_words(section.comparison.budget)} a run on {which}"
    return f"{words}, from a start with k = {start.k}," if start else words


def _tuning(results: Results) -> str:
    tuned = list(results.sections[0].comparison.winners_of)
    if not tuned:
        return ""
    who = "Every arm was" if len(tuned) == len(results.labels) else f"{listed(tuned)} {'were' if tuned[1:] else 'was'}"
    trials = sorted({each.trials for each in results.tunings})
    if not trials:
        return f" {who} tuned first."
    fewest = f"{trials[0]:,} to " if trials[1:] else ""
    return f" {who} tuned first, in a study of {fewest}{counted(trials[-1], 'trial')}."


def _fairness(section: Section) -> str:
    steps, by_clock = section.comparison.budget.steps, ended_by_clock(section)
    if steps is None:
        return "Every arm had the same seconds, which is fair between any solvers as long as the cores were idle."
    if by_clock:
        least, most = min(run.steps for run in by_clock), max(run.steps for run in by_clock)
        after = f"after {least:,} to {most:,} of their {steps:,} steps"
        if not _ended_by_steps(section):
            return f"The clock ended the runs, {after}, so the arms had the same seconds and not the same steps."
        count = f"{len(by_clock):,} of {counted(len(section.records), 'run')}"
        return f"The clock ended {count}, {after}, so the arms had neither the same steps nor the same seconds."
    if steps_differ(section):
        return "These solvers mean different things by a step, so equal steps are not a fair comparison; seconds are."
    return "Every arm had the same budget of steps, which mean the same in all; the seconds show what they cost."


def _against_control(section: Section, tests: Sequence[PairTest]) -> str:
    control = str(section.plan.control)
    standings = []
    for test in tests:
        mean = f"{_mean_k(section, test.arm):.2f}"
        if not any(test.paired.differences):
            standing = "ties on every seed"
        elif test.better:
            standing = "is better" if test.better == test.arm else "is worse"
            mean += "" if test.paired.k_gain else ", so in speed alone"
        else:
            standing = "is not shown to differ"
        standings.append(f"{_name(section, test.arm)} {standing} ({mean})")
    against = f"against the control {_name(section, control)} (mean k {_mean_k(section, control):.2f})"
    return f"{against}: {'; '.join(standings) or 'no arm has been tested'}."


def _best_arm(section: Section, tests: Sequence[PairTest]) -> str:
    scores = {label: fmean(run.score for run in runs) for label, runs in section.arms.items() if runs}
    leaders = [label for label in scores if isclose(scores[label], max(scores.values()), rel_tol=1e-12)]
    others = sorted((label for label in scores if label not in leaders), key=lambda label: -scores[label])
    wins = {(test.better, test.other if test.better == test.arm else test.arm) for test in tests if test.better}
    beaten = [label for label in others if all((leader, label) in wins for leader in leaders)]
    shown = f"shown to be better than {listed(_name(section, label) for label in beaten)}" if beaten else ""
    names = listed(_name(section, label) for label in leaders)
    if len(leaders) > 1:
        words = f"{names} tie{' for the best mean score' if others else ''}."
        words += f" Each is {shown}." if beaten else ""
    elif beaten == others:
        words = f"{names} is best: {_lead(section, leaders[0], others[0])}."
    else:
        words = f"{names} has the best mean score: {_lead(section, leaders[0], others[0])}."
        words += f" It is {shown or 'not shown to be better than any'}."
    for winner, loser in sorted(wins):
        if loser in leaders:  # the test goes by ranks, so a few large gains can lift a mean but not pass it
            words += f" But by the test, {_name(section, winner)} is better than {_name(section, loser)}."
    return words


def _name(section: Section, label: str) -> str:
    """Return the label, marked as tuned unless it says so itself or all arms are."""
    tuned = section.comparison.winners_of
    return f"{label} (tuned)" if label in tuned and len(tuned) < len(section.labels) and "tuned" not in label else label


def _mean_k(section: Section, label: str) -> float:
    return fmean(run.k for run in section.arms[label])


def _lead(section: Section, leader: str, second: str) -> str:
    ours, theirs, name = _mean_k(section, leader), _mean_k(section, second), _name(section, second)
    if ours <= theirs:
        return f"a mean k of {ours:.2f} against {theirs:.2f} for {name}, so its lead is speed alone"
    return f"a mean k of {ours:.2f}, which is {ours - theirs:.2f} colours above {name}"


def _too_few_seeds(tests: Sequence[PairTest], results: Results) -> str:
    """Return a sentence if no test could pass: the least p of s seeds is 2/2^s, which Holm's correction multiplies."""
    seeds = max((len(test.paired.differences) for test in tests), default=1)
    family = max(1, len(results.pair_tests))
    if 2 / 2**seeds * family < LEVEL or any(test.better for test in tests):
        return ""
    return f" No p can pass with {counted(seeds, 'seed')} and {counted(family, 'test')}."


def _failure_remarks(section: Section) -> Iterator[str]:
    if failures := section.failures:
        named = [f"{each.arm} seed {each.seed} ({each.error})" for each in failures[:_MOST_NAMED_FAILURES]]
        more = "; and more" if len(failures) > len(named) else ""
        count = counted(len(failures), "run")
        yield f"At n = {section.n}, a fault in the solver's code failed {count}, left out: {'; '.join(named)}{more}."
