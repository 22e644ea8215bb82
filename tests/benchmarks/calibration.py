"""how often a study's answers are false, and how often they find what was planted, on made-up runs."""

from collections import Counter

from tests.benchmarks.measure import heading, row
from tests.pipeline.planted import TRUTHS, PlantedStudy

STUDIES = 200
BRIEF = "all idle", "a step of one colour", "just at the margin"
WITH_ENDS = "a step of one colour", "a plateau", "two peaks"

# The objective, the validation seeds, the noise of one run, and the truths. The runs of `target` have their own noise.
CASES = (
    ("score", 40, 0.5, TRUTHS),
    ("score", 40, 0.1, TRUTHS),
    ("score", 8, 0.5, TRUTHS),
    ("score", 200, 0.25, WITH_ENDS),
    ("area", 40, 0.25, BRIEF),
    ("target", 40, None, (*BRIEF, "an optimum beyond")),
    ("target", 8, None, BRIEF),
)


def finds_what_was_planted(name, study):
    """None where the truth is one that tempts a false claim, and has nothing to find."""
    answers, across = study.answers[0], study.across
    x = answers.curves["x"]
    return {
        "all idle": x.importance == "does not matter",
        "a step of one colour": x.importance == "matters",
        "that step among seven settings": x.importance == "matters",
        "a plateau": x.importance == "matters",
        "two peaks": x.importance == answers.curves["y"].importance == "matters",
        "an optimum beyond": x.better_beyond is not None,
        "a ridge": any(each.is_shown for each in answers.interactions),
        "a fixed optimum": across and across.verdict == "one setting serves all n",
        "a moving optimum": across and across.depends_on_n == ["x"],
    }.get(name)


def has_both_ends(study):
    """Whether both ends of x's good range are within a tenth of the truth."""
    good, (low, high) = study.answers[0].curves["x"].good, study.true_range(study.questions[0], "x")
    return abs(good[0] - low) <= 0.1 and abs(good[-1] - high) <= 0.1


def measure(name, objective, seeds, noise):
    false, found, ends, runs = Counter(), [], 0, 0
    for seed in range(STUDIES):
        study = PlantedStudy(TRUTHS[name], seed, seeds, noise, objective).finish()
        false.update(study.false_claims())
        found.append(finds_what_was_planted(name, study))
        ends += name in WITH_ENDS and has_both_ends(study)
        runs += len(study.runs) / len(study.questions)
    missed = false.pop("interval", 0)
    row(
        *(objective, seeds, noise or "", name, f"{runs / STUDIES:.0f}"),
        ", ".join(f"{kind} {count / STUDIES:.1%}" for kind, count in false.most_common()) or "none",
        f"{missed / STUDIES:.1%}",
        "" if found[0] is None else f"{sum(found) / STUDIES:.1%}",
        f"{ends / STUDIES:.1%}" if name in WITH_ENDS else "",
    )


def main():
    print(f"Shares of {STUDIES} studies.\n")
    heading("objective", "seeds", "noise", "truth", "runs an n", "false claims", "an interval misses", "found", "ends")
    for objective, seeds, noise, names in CASES:
        for name in names:
            measure(name, objective, seeds, noise)
