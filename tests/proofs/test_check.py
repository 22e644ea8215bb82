"""The checker accepts the shipped logs, and no log whose steps do not follow."""

import ast
import copy
import gzip
import hashlib
import json
import random
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import best_known
from kcolor.io import to_json
from kcolor.proofs import check as checker
from kcolor.proofs.check import MOST_WEIGHT, Malformed, Refused, Replay, check, read_lines
from kcolor.proofs.refuted import LOGS, REFUTED, is_log
from tests.conftest import imported_by
from tests.proofs import twin
from tests.proofs.families import split_colorings

# The SHA-256 of the logs that take over half a minute to check. A log with any other content is checked by CI.
LONG = {
    "1dc8c4b53b7ef20c7e47d6614580e20795b860f0f82f2e38f31f819ef06e979b",
    "8ae5f0bcdae0c001b82e295cb7caa57ac2a42faef51852ad5c8168b464e87084",
}
FIELDS = {"try": 1, "copy": 3, "weigh": 2, "scarce": 1}
EACH_FIELD = [(kind, field) for kind, count in FIELDS.items() for field in range(1, count + 1)]


@cache
def _parsed(n):
    return [json.loads(line) for line in read_lines(LOGS[n])]


def shipped(n):
    return copy.deepcopy(_parsed(n))


def lines_of(log):
    return [json.dumps(line).encode() for line in log]


def accepted(log):
    try:
        return bool(check(lines_of(log)))
    except Refused:
        return False


def marks_of(log):
    if hashlib.sha256(log.read_bytes()).hexdigest() in LONG:
        return [pytest.mark.long]
    return [pytest.mark.slow] if log.stat().st_size > 20_000 else []


@pytest.mark.parametrize(
    "log", [pytest.param(log, id=log.name, marks=marks_of(log)) for log in sorted(LOGS[8].parent.iterdir())]
)
def test_every_shipped_log_holds(log):
    n, k = check(read_lines(log))
    assert (LOGS[n], REFUTED[n]) == (log, k) and k > best_known(n).k


def test_the_logs_are_small_and_settle_2_to_17():
    assert all(REFUTED[n] == best_known(n).k + 1 for n in range(2, 18))
    assert sum(LOGS[n].stat().st_size for n in range(8, 17)) < 3 * 10**6


def test_the_table_of_refutations_loads_no_numpy():
    assert "numpy" not in imported_by("import kcolor.proofs.refuted, kcolor.proofs.prove")


@pytest.mark.parametrize("n", [8, 9, 10, 11, 13])
def test_a_log_does_not_pass_for_a_k_that_is_possible(n):
    header, *steps = shipped(n)
    assert not accepted([header | {"k": header["k"] - 1}, *steps])
    assert not accepted([header | {"n": n + 1}, *steps])


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "field"), EACH_FIELD)
def test_a_forged_number_passes_only_if_the_steps_still_follow(kind, field):
    rng, verdicts = random.Random(f"{kind}{field}"), Counter()
    for _ in range(25):
        header, *steps = log = shipped(9)
        step = rng.choice([step for step in steps if step[0] == kind and step[field] != []])
        holder, at = (step[field], rng.randrange(len(step[field]))) if type(step[field]) is list else (step, field)
        if kind == "copy" and field == 3:
            holder[at], holder[at - 1] = holder[at - 1], holder[at]
        elif kind == "scarce":
            holder[at] = 3 << rng.randrange(8)
        else:
            holder[at] ^= 1 << rng.randrange(2 if field == 2 else 9)
        verdicts[verdict := accepted(log)] += 1
        assert verdict == twin.accepts(header, steps), step
    assert verdicts[False] >= 5


def test_the_twin_accepts_a_true_log():
    header, *steps = shipped(8)
    assert twin.accepts(header, steps) and {step[0] for step in steps} == set(FIELDS)


@pytest.mark.slow
def test_no_line_can_be_dropped_and_none_added():
    log = shipped(9)
    assert not any(accepted(log[:at] + log[at + 1 :]) for at in range(len(log)))
    assert not any(accepted([*log, step]) for step in (log[-1], log[1], ["weigh", [], []]))


@pytest.mark.parametrize(("kind", "field"), EACH_FIELD)
def test_every_field_of_a_step_has_a_type_and_a_range(kind, field):
    log = shipped(9)
    step = next(step for step in log[1:] if step[0] == kind and step[field] != [])
    true = step[field]
    first = true[0] if type(true) is list else true
    wrong = [float(first), str(first), True, None, {}, [[first]], float("nan"), 2**64 + first, -513, MOST_WEIGHT + 1]
    wrong += [] if (kind, field) == ("weigh", 1) else [-1]
    wrong += [] if (kind, field) == ("weigh", 2) else [512]
    if type(true) is list:
        wrong = [first, None, "", {}, true * 300, *([value, *true[1:]] for value in wrong)]
    for step[field] in wrong:
        with pytest.raises(Malformed, match=r"^line \d+: "):
            check(lines_of(log))


@pytest.mark.parametrize(
    "step",
    [
        [],
        ["dead"],
        ["try"],
        ["try", 7, 7],
        "try",
        {"try": 7},
        7,
        None,
        [["try"], 7],
        ["weigh", [1], []],
        ["scarce", [7]],
    ],
)
def test_a_line_must_be_a_step(step):
    with pytest.raises(Malformed, match="line 2"):
        check(lines_of([shipped(9)[0], step]))


@pytest.mark.parametrize(
    "change",
    [
        *({"k": k} for k in (14.999, 15.0, "15", True, None, 0, -15, 38)),
        *({"n": n} for n in (9.0, "9", [9], 1, 21, 10**9)),
        *({"format": format} for format in (0, 2, True, 1.0)),
        {"index": "achromatic"},
    ],
    ids=str,
)
def test_every_field_of_the_header_has_a_type_and_a_range(change):
    header, *steps = shipped(9)
    with pytest.raises(Malformed, match="line 1"):
        check(lines_of([header | change, *steps]))


@pytest.mark.parametrize(
    ("k", "steps", "cause"),
    [
        (1, [["try", 3], ["weigh", [7], [1]]], "the family is full"),
        (1, [["try", 3], ["try", 3]], "the family is full"),
        (3, [["weigh", [7], [1]]], "leave room"),  # three edges for three classes are just enough
        (3, [["weigh", [], []]], "leave room"),
        (3, [["try", 1]], "no candidate"),
        (3, [["try", 3], ["scarce", [3]]], "suffice"),
        (3, [["try", 3], ["scarce", [3, 3]]], "suffice"),
        (3, [["copy", 3, 0, [0, 0, 2]]], "no permutation"),  # it would shrink the set to no candidate
        (3, [["copy", 3, 0, [0, 1, 2]]], "all candidates"),
        (3, [["try", 3], ["try", 3], ["scarce", [3]], ["copy", 5, 1, [0, 1, 2]]], "all candidates"),
        (3, [["try", 3], ["try", 3], ["scarce", [3]], ["copy", 7, 1, [2, 1, 0]]], "do not hold the prefix"),
        (3, [["try", 3], ["try", 3], ["scarce", [3]], ["copy", 3, 1, [0, 1, 2]]], "no candidate"),
    ],
)
def test_a_step_that_does_not_follow_is_named(k, steps, cause):
    with pytest.raises(Refused, match=f"line {len(steps) + 1}: .*{cause}"):
        check(lines_of([{"format": 1, "n": 3, "k": k}, *steps]))


@given(split_colorings(), st.randoms(use_true_random=True))
def test_no_step_ends_a_prefix_of_a_real_coloring(coloring, rng):
    n, prefix, rest = coloring
    replay = Replay(n, len(prefix) + len(rest))
    for vertices in prefix.tolist():
        replay.take(["try", vertices])
    replay.candidates[-1][:] = False
    replay.candidates[-1][rest] = True  # the fewest candidates that the invariant allows
    cuts = [rng.choice([held, ~held, rng.randrange(2**n), 2**n - 1]) for held in rng.choices(rest.tolist(), k=3)]
    edges = [edge for edge in range(2**n) if edge.bit_count() == 2 and edge & cuts[0]]
    for step in ["weigh", cuts, rng.choices([0, 1, 5, MOST_WEIGHT], k=3)], ["scarce", edges]:
        with pytest.raises(Refused, match=r"leave room|suffice"):
            replay.take(step)


HEADER = b'{"format": 1, "n": 9, "k": 15}\n'


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda log: b"", "cut short"),
        (lambda log: log[:-1], "cut short"),
        (lambda log: log[:-5] + b"x" + log[-4:], "damaged"),
        (lambda log: log + b"\0", "follows the gzip stream"),
        (lambda log: log + log, "follows the gzip stream"),
        (lambda log: b"x" + log, "not gzip"),
        (lambda log: HEADER + b" " * 10**5, "a line has over"),
        (lambda log: gzip.compress(b""), "empty"),
        (lambda log: gzip.compress(HEADER + b"\xff\n"), "line 2: this is not JSON"),
        (lambda log: gzip.compress(HEADER + b"[" * 8000), "line 2: this is not JSON"),
        (lambda log: gzip.compress(HEADER + b'["try", ' + b"9" * 8000 + b"]"), "line 2"),
    ],
)
def test_a_damaged_file_is_refused(make, cause, tmp_path):
    (tmp_path / "log").write_bytes(make(LOGS[9].read_bytes()))
    with pytest.raises(Malformed, match=cause):
        check(read_lines(tmp_path / "log"))


@pytest.mark.parametrize(
    ("filler", "cause"),
    [(b" ", "a line has over"), (b"\n", "line 2: "), (b'["try",7]\n', "line 17: the family is full")],
)
def test_a_bomb_is_refused_before_it_is_unpacked(filler, cause, tmp_path):
    (tmp_path / "log").write_bytes(gzip.compress(HEADER + filler * 10**6)[:-8] + b"damaged!")  # never reached
    with pytest.raises(Refused, match=cause):
        check(read_lines(tmp_path / "log"))


@pytest.mark.parametrize("name", ["n09.jsonl", "n09.jsonl.gz"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_log_that_a_browser_unpacked_is_checked(name, line_end, tmp_path):
    (tmp_path / name).write_bytes(gzip.decompress(LOGS[9].read_bytes()).replace(b"\n", line_end))
    assert is_log(tmp_path / name) and check(read_lines(tmp_path / name)) == (9, 15)


@pytest.mark.parametrize("text", [to_json(best_known(4)), '{"format": 1, "n": 9, "k": 15}\n', ""])
def test_other_json_is_no_log(text, tmp_path):
    (tmp_path / "file").write_text(text)
    assert not is_log(tmp_path / "file")


def test_an_oversized_file_is_not_read(tmp_path):
    with Path(shutil.copy(LOGS[9], tmp_path)).open("ab") as file:
        file.truncate(checker.MOST_FILE_BYTES + 1)
    with pytest.raises(Malformed, match="the file has over"):
        next(read_lines(tmp_path / LOGS[9].name))


@pytest.mark.slow
def test_the_checker_stands_alone(tmp_path):
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text("utf-8"))))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {name.partition(".")[0] for name in imported} - sys.stdlib_module_names == {"numpy"}
    (tmp_path / "short").write_bytes(gzip.compress(HEADER))
    command = [sys.executable, shutil.copy(checker.__file__, tmp_path), LOGS[9]]
    assert subprocess.check_output(command, text=True) == f"{LOGS[9]}: n=9 k=15 refuted\n"
    done = subprocess.run([*command, "short", "absent"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and done.stdout.count("not a proof") == 2 and not done.stderr
