"""A study's answers as sentences, a table and the rows of its files."""

from collections.abc import Iterator
from math import isnan
from typing import Any

from kcolor.search.rates import genes_changed

from ...study.answers.across import Across, Dependence, Transfer
from ...study.answers.curves import Curve, Importance, Response, is_ordered
from ...study.answers.one_n import Answers
from ...study.answers.probes import Loss, Question, Verdict
from ..table import Table
from ..text import listed, sentence, show_value

Row = dict[str, Any]

# A file may have no rows, and still has its header.
COLUMNS = {
    "responses.csv": ("setting", "value", "loss", "low", "high", "seeds", "verdict"),
    "ranges.csv": ("setting", "tuned", "good_from", "good_to", "verdict", "better_beyond", "good_choices"),
    "interactions.csv": ("first", "second", "verdict"),
    "effects.csv": ("setting", "default", "tuned", "loss", "low", "high"),
    "transfer.csv": ("tuned_at", "n", "loss", "low", "high", "seeds", "verdict"),
}


def answer_sentences(answers: Answers) -> list[str]:
    """What matters at one n and which values are good. Unless all is settled, the last says what is not."""
    question, curves = answers.question, by_importance(answers)
    sentences = [_what_matters(question, each) for each in curves if each.importance is Importance.MATTERS]
    if idle := [each.setting for each in curves if each.importance is Importance.DOES_NOT_MATTER]:
        margin = question.objective.amount(question.margin)
        verb = "does" if len(idle) == 1 else "do"
        sentences.append(f"{listed(idle)} {verb} not matter: every value tried is within {margin} of the winner.")
    sentences += [
        f"{each.first} and {each.second} interact: the best value of one depends on the other."
        for each in answers.interactions
        if each.is_shown
    ]
    if futile := [each.setting for each in curves if each.importance is Importance.UNDECIDED and each.is_settled]:
        has_runs = any(len(answers.curves[setting].responses) > 1 for setting in futile)
        why = _why_nothing_compares(question) if has_runs else "the solver runs with no other value"
        sentences.append(sentence(f"{_whether(futile)} is undecided, since {why}"))
    if open_questions := list(_open_questions(answers)):
        sentences.append(f"Still undecided: {'; '.join(open_questions)}.")
    return sentences


def across_sentences(across: Across) -> list[str]:
    """Whether n matters, and which settings depend on it. Unless all is settled, the last says what is not."""
    question = across.answers[0].question
    amount, ns = question.objective.amount, f"n = {listed(str(each.question.n) for each in across.answers)}"
    if across.verdict is Dependence.ONE_SERVES:
        return [
            f"Of {ns}, {across.verdict}: the winner for n = {across.serving_n} loses less than "
            f"{amount(question.margin)} at each of the others."
        ]
    worse = [each for each in across.transfers if each.loss.verdict is Verdict.WORSE]
    worst = max(worse, key=lambda each: each.loss.value, default=None)
    if across.verdict is Dependence.UNDECIDED and across.is_settled:
        return [f"Whether n matters is undecided for {ns}, since {_why_nothing_compares(question)}."]
    if across.verdict is Dependence.UNDECIDED:
        found = _transfer_words(question, worst) if worst else "no winner is shown to be worse at another n"
        return [f"Whether n matters is undecided for {ns}: {found}, and none is shown to be as good at every n."]
    assert worst is not None
    sentences = [
        f"Over {ns}, n matters: every winner is worse at some other n, and {_transfer_words(question, worst)}."
    ]
    for setting in across.depends_on_n:
        curves = list(across.curves_of(setting).items())
        ends = ", and ".join(f"{good_range(curve)} at n = {n}" for n, curve in (curves[0], curves[-1]))
        sentences.append(f"{setting} depends on n: its good range is {ends}.")
    if not across.depends_on_n:
        sentences.append("No setting is yet shown to cause that alone.")
    return sentences


def answers_table(answers: Answers) -> Table:
    rows = [
        [each.setting, shown(each.default_value), shown(each.tuned), good_range(each), str(each.importance)]
        for each in by_importance(answers)
    ]
    heading = ["setting", "default", "tuned", "good range", "verdict"]
    return Table(heading, rows, ("setting", "good range", "verdict"))


def answer_rows(answers: Answers) -> dict[str, list[Row]]:
    """The rows of each file of one n, by its name. `COLUMNS` has their headers."""
    curves = answers.curves.values()
    return {
        "responses.csv": [
            {"setting": curve.setting, "value": _cell(each.value)} | _loss_cells(each.loss)
            for curve in curves
            for each in curve.responses
        ],
        "ranges.csv": [_range_row(curve) for curve in curves],
        "interactions.csv": [
            {"first": each.first, "second": each.second, "verdict": each.verdict} for each in answers.interactions
        ],
        "effects.csv": sorted(map(_effect_row, curves), key=lambda row: (row["loss"] is None, -(row["loss"] or 0))),
    }


def transfer_rows(across: Across) -> list[Row]:
    return [{"tuned_at": each.tuned_at, "n": each.n} | _loss_cells(each.loss) for each in across.transfers]


def across_json(across: Across) -> dict[str, Any]:
    return {"verdict": str(across.verdict), "depends_on_n": across.depends_on_n, "serving_n": across.serving_n}


def by_importance(answers: Answers) -> list[Curve]:
    """The settings that matter, by their greatest difference shown; then the undecided, and then the rest."""
    order = Importance.MATTERS, Importance.UNDECIDED, Importance.DOES_NOT_MATTER

    def key(curve: Curve) -> tuple[int, float]:
        differences = [abs(each.loss.value) for each in curve.responses if each.loss.differs]
        return order.index(curve.importance), -max(differences, default=0)

    return sorted(answers.curves.values(), key=key)


def good_range(curve: Curve) -> str:
    """`0.01 to 0.2`, `about 0.13` or a list of choices. One value is `0.13 so far` if others may yet join it."""
    first, last = shown(curve.good[0]), shown(curve.good[-1])
    if len(curve.good) > 1:
        return f"{first} to {last}" if curve.dimension.choices is None else ", ".join(map(shown, curve.good))
    if not curve.is_settled or curve.importance is Importance.UNDECIDED:
        return f"{first} so far"
    is_narrow = curve.dimension.choices is None and curve.tuned in curve.dimension
    return f"about {first}" if is_narrow else f"{first} only"


def shown(value: object) -> str:
    """A setting's value with three digits, also as x/G."""
    x = genes_changed(value)
    return show_value(value) if x is None else f"{float(f'{x:.3g}'):g}/G"


def _what_matters(question: Question, curve: Curve) -> str:
    def differs(response: Response) -> str:
        verb = "loses" if response.loss.value > 0 else "gains"
        return f"{shown(response.value)} {verb} {question.objective.amount(response.loss.value)}"

    is_span = len(curve.good) > 1 and curve.dimension.choices is None
    parts = [f"it is good {'from' if is_span else 'at'} {good_range(curve)}"]
    others = [each for each in curve.responses if each.loss.differs and each != curve.better_beyond]
    for verdict in Verdict.WORSE, Verdict.BETTER:
        alike = [each for each in others if each.loss.verdict is verdict]
        if inside := [each for each in alike if each.value in curve.dimension or each == curve.default]:
            parts.append(differs(max(inside, key=lambda each: abs(each.loss.value))))
    if curve.better_beyond:
        parts.append(f"the space is too narrow, since {differs(curve.better_beyond)}")
    return f"{curve.setting} matters: {'; '.join(parts)}."


def _open_questions(answers: Answers) -> Iterator[str]:
    unsettled = [each for each in answers.curves.values() if not each.is_settled]
    if undecided := [each.setting for each in unsettled if each.importance is Importance.UNDECIDED]:
        yield _whether(undecided)
    if unbounded := [each.setting for each in unsettled if each.importance is Importance.MATTERS]:
        yield f"how far the good values of {listed(unbounded)} reach"
    if not all(each.was_tried for each in answers.interactions):
        yield "which settings interact"


def _why_nothing_compares(question: Question) -> str:
    return "no run reached the target" if question.objective.name == "target" else "the winner's runs failed"


def _whether(settings: list[str]) -> str:
    return f"whether {listed(settings)} {'matters' if len(settings) == 1 else 'matter'}"


def _transfer_words(question: Question, transfer: Transfer) -> str:
    loss = transfer.loss
    what = f"loses {question.objective.amount(loss.value)}" if loss.seeds else "cannot run"
    return f"the winner for n = {transfer.tuned_at} {what} at n = {transfer.n}"


def _cell(value: object) -> object:
    """An empty cell means that there is no value, so null is spelled out."""
    return "null" if value is None else value


def _loss_cells(loss: Loss) -> Row:
    value = None if isnan(loss.value) else loss.value
    return {"loss": value, "low": loss.low, "high": loss.high, "seeds": loss.seeds, "verdict": str(loss.verdict)}


def _range_row(curve: Curve) -> Row:
    has_ends = is_ordered(curve.dimension)
    choices = (each if isinstance(each, float) else show_value(each) for each in curve.good)
    return {
        "setting": curve.setting,
        "tuned": _cell(curve.tuned),
        "good_from": _cell(curve.good[0]) if has_ends else None,
        "good_to": _cell(curve.good[-1]) if has_ends else None,
        "verdict": str(curve.importance),
        "better_beyond": _cell(curve.better_beyond.value) if curve.better_beyond else None,
        "good_choices": None if curve.dimension.choices is None else " ".join(map(str, choices)),
    }


def _effect_row(curve: Curve) -> Row:
    """The point of the curve at the default. It has no loss if the winner kept the default."""
    is_measured = curve.default is not None and curve.default.value != curve.tuned
    cells = _loss_cells(curve.default.loss) if curve.default and is_measured else {}
    row = {"setting": curve.setting, "default": _cell(curve.default_value), "tuned": _cell(curve.tuned)}
    return row | {column: cells.get(column) for column in ("loss", "low", "high")}
