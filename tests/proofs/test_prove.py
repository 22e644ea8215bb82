import ast
import signal
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

import kcolor.proofs
from kcolor import Budget, InputError, verify
from kcolor.bounds.literature import PUBLISHED_UPPER
from kcolor.proofs.check import check, read_lines
from kcolor.proofs.cuts.branching import SubtreeSearch
from kcolor.proofs.cuts.spanning_trees import TreePacking, pack
from kcolor.proofs.prove import METHODS, check_proof, prove
from kcolor.proofs.refuted import REFUTED

pytestmark = pytest.mark.slow  # the search takes half a minute to compile

AMPLE = Budget(steps=10**6)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The steps and the log of one worker that refutes k = 20 at n = 11 in one go."""
    log = tmp_path_factory.mktemp("alone") / "log"
    return prove(11, 20, budget=AMPLE, log=log).steps, log.read_bytes()


@pytest.mark.parametrize(("n", "k"), [*((n, PUBLISHED_UPPER[n]) for n in range(2, 8)), (8, 11), (9, 14), (20, 1)])
def test_a_coloring_is_found(n, k, tmp_path):
    proof = prove(n, k, budget=AMPLE, workers=1 + n % 2, log=tmp_path / "log", checkpoint=tmp_path)
    assert proof.outcome == "found" and not proof.checked and not list(tmp_path.iterdir())
    assert verify(proof.coloring) and (proof.coloring.n, proof.coloring.k) == (n, k)


@pytest.mark.parametrize(
    ("n", "k"),
    [*((n, PUBLISHED_UPPER[n] + 1) for n in range(2, 8)), *((n, REFUTED[n]) for n in (8, 9, 10, 13)), (20, 62)],
)
def test_a_refutation_writes_a_log_that_holds(n, k, tmp_path):
    proof = prove(n, k, budget=AMPLE, log=tmp_path / "log")
    assert (proof.outcome, proof.checked, proof.coloring) == ("refuted", True, None)
    assert check(read_lines(tmp_path / "log")) == (n, k)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_decides(method, tmp_path):
    proof = prove(9, 15, method=method, budget=AMPLE, log=tmp_path / "log")
    assert (proof.outcome, proof.checked) == ("refuted", method == "both")
    assert check(read_lines(tmp_path / "log")) == (9, 15)
    assert prove(6, 7, method=method, budget=AMPLE).outcome == "found"


def test_the_checker_catches_a_wrong_search(monkeypatch, tmp_path):
    monkeypatch.setattr("kcolor.proofs.cuts.branching.pack", lambda n, sets: TreePacking(None, []))
    with pytest.raises(RuntimeError, match="refuted k=6 at n=5, but the checker refuses"):
        prove(5, 6, budget=AMPLE, log=tmp_path / "log")
    assert not (tmp_path / "log").exists()


def test_the_verifier_catches_a_wrong_search(monkeypatch):
    split = TreePacking([[(0, 1), (2, 3)], [(0, 2), (0, 3), (1, 2), (1, 3)]], [])
    monkeypatch.setattr("kcolor.proofs.cuts.branching.pack", lambda n, sets: split if len(sets) == 2 else pack(n, sets))
    with pytest.raises(RuntimeError, match="the verifier says"):
        prove(4, 2, budget=AMPLE)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_hard_case_ends_undecided(workers, tmp_path):
    assert prove(15, 32, budget=Budget(steps=27), workers=workers).steps == 27
    proof = prove(15, 32, budget=Budget(seconds=0.05), workers=workers, log=tmp_path / "log")
    assert proof.outcome == "undecided" and proof.seconds >= 0.05 and not (tmp_path / "log").exists()


def test_workers_share_the_work_and_write_the_same_log(alone, tmp_path, monkeypatch):
    shared, take_from = [], SubtreeSearch.take_from
    monkeypatch.setattr(SubtreeSearch, "take_from", lambda *searches: shared.append(take_from(*searches)))
    proof = prove(11, 20, budget=AMPLE, workers=4, log=tmp_path / "log")
    assert (proof.steps, (tmp_path / "log").read_bytes()) == alone and len(shared) >= 3


def test_a_larger_budget_goes_on_with_any_number_of_workers(alone, tmp_path):
    for before, steps, workers in (0, 200, 4), (200, 400, 1), (400, 600, 2), (600, 10**6, 1):
        reports = []
        options = {"workers": workers, "checkpoint": tmp_path, "log": tmp_path / "log", "progress": reports.append}
        proof = prove(11, 20, budget=Budget(steps=steps), **options)
        assert before == reports[0].resumed_at_steps < reports[0].steps <= before + workers
    assert (proof.steps, (tmp_path / "log").read_bytes()) == alone
    assert list(tmp_path.iterdir()) == [tmp_path / "log"]


def test_a_killed_proof_resumes(alone, tmp_path):
    program = """if True:
        import os, pathlib, kcolor, kcolor.proofs.workers
        from kcolor.proofs.prove import prove
        kcolor.proofs.workers._SAVE_SECONDS, kcolor.proofs.workers._MOST_TURN = 0.02, 10
        kill = lambda progress: progress.steps > 600 and os.kill(os.getpid(), 9)
        prove(11, 20, budget=kcolor.Budget(steps=10**6), workers=2, checkpoint=pathlib.Path(), progress=kill)"""
    assert subprocess.run([sys.executable, "-c", program], cwd=tmp_path).returncode == -signal.SIGKILL
    reports = []
    proof = prove(11, 20, budget=AMPLE, checkpoint=tmp_path, log=tmp_path / "log", progress=reports.append)
    assert reports[0].steps > 1 and (proof.steps, (tmp_path / "log").read_bytes()) == alone


@pytest.mark.parametrize("fault", ["steps.bin", "standing.npz", "another k"])
def test_a_damaged_or_foreign_checkpoint_is_not_used(fault, tmp_path):
    assert prove(9, 14 if fault == "another k" else 15, budget=Budget(steps=20), checkpoint=tmp_path).steps == 20
    if (file := tmp_path / fault).exists():
        file.write_bytes(file.read_bytes()[:-30] + b"x" * 30)
    reports = []
    assert prove(9, 15, budget=AMPLE, checkpoint=tmp_path, progress=reports.append).checked and reports[0].steps == 1


@pytest.mark.parametrize("stage", ["searching", "trimming", "checking"])
def test_an_interrupt_loses_nothing(stage, tmp_path):
    reports, later = [], []
    options = {"budget": AMPLE, "checkpoint": tmp_path}
    proof = prove(9, 15, progress=reports.append, interrupted=lambda: stage in (r.stage for r in reports), **options)
    assert proof.outcome == "undecided" and proof.steps == reports[-1].steps
    assert prove(9, 15, progress=later.append, **options).checked
    assert later[0].steps == proof.steps + (stage == "searching")


def test_a_log_that_cannot_be_written_loses_nothing(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write"):
        prove(9, 15, budget=AMPLE, checkpoint=tmp_path, log=tmp_path / "file" / "log")
    assert prove(9, 15, budget=Budget(steps=1), checkpoint=tmp_path).checked


def test_progress_rises_to_one():
    reports = []
    proof = prove(10, 17, budget=AMPLE, workers=2, progress=reports.append)
    assert all(a.steps <= b.steps and 0 <= a.fraction <= b.fraction + 1e-12 for a, b in pairwise(reports))
    assert [report.stage for report in reports[-3:]] == ["searching", "trimming", "checking"]
    assert (reports[-3].fraction, reports[-3].steps) == (1, proof.steps) and reports[0].fraction < 0.5


@pytest.mark.parametrize(
    ("n", "k", "method", "cause"),
    [
        (21, 40, "both", "n must be a whole number from 2 to 20"),
        (9, 0, "both", "k must be a whole number from 1 to 37"),
        (9, 38, "both", "k must be a whole number from 1 to 37"),
        (9, None, "both", "k must be"),
        (9, 15, "sat", "method must be one of both, cuts"),
    ],
)
def test_bad_input_names_its_cause(n, k, method, cause):
    with pytest.raises(InputError, match=cause):
        check_proof(n, k, method)
    with pytest.raises(InputError, match=cause):
        prove(n, k, method=method, budget=AMPLE)


def test_the_search_imports_neither_the_checker_nor_any_bound():
    sources = (Path(kcolor.proofs.__file__).parent / "cuts").glob("*.py")
    nodes = [node for source in sources for node in ast.walk(ast.parse(source.read_text("utf-8")))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    shared = {name for name in imported if name.startswith("kcolor") and not name.startswith("kcolor.proofs.cuts.")}
    assert shared == {"kcolor.model.coloring", "kcolor.kernel.bits", "kcolor.kernel.jit"}
