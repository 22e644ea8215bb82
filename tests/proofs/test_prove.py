import ast
from itertools import pairwise
from pathlib import Path

import pytest

import kcolor.proofs
from kcolor import Budget, InputError, verify
from kcolor.bounds.literature import PUBLISHED_UPPER
from kcolor.proofs.cuts import search as cuts
from kcolor.proofs.prices import search as prices
from kcolor.proofs.prove import SEARCHES, check_proof, prove
from kcolor.proofs.refuted import REFUTED

AMPLE = Budget(steps=10**6)
each_method = pytest.mark.parametrize("method", SEARCHES)


@pytest.mark.parametrize(("n", "k"), [*((n, PUBLISHED_UPPER[n]) for n in range(2, 8)), (8, 11), (9, 14), (12, 1)])
def test_both_methods_find_a_coloring(n, k):
    proof = prove(n, k, budget=AMPLE)
    assert proof.outcome == "found" and proof.outcomes == {"prices": "found", "cuts": "found"}
    assert verify(proof.coloring) and (proof.coloring.n, proof.coloring.k) == (n, k)


@pytest.mark.parametrize("n", [*range(2, 12), 13])  # the other refutations take minutes: see docs/bounds.md
def test_both_methods_refute_one_more(n):
    proof = prove(n, REFUTED[n] if n >= 8 else PUBLISHED_UPPER[n] + 1, budget=AMPLE)
    assert proof.outcome == "refuted" and proof.outcomes == {"prices": "refuted", "cuts": "refuted"}
    assert proof.coloring is None


def test_a_disagreement_is_an_error(monkeypatch):
    monkeypatch.setattr(cuts, "spanning_trees", lambda n, sets: None)
    with pytest.raises(RuntimeError, match="the methods disagree at n=5 k=6"):
        prove(5, 6, budget=AMPLE)


def test_a_split_class_is_an_error(monkeypatch):
    monkeypatch.setattr(prices, "partition_edges", lambda n, sets: [[(0, 1), (2, 3)], [(0, 2), (0, 3), (1, 2), (1, 3)]])
    with pytest.raises(RuntimeError, match="the verifier says"):
        prove(4, 2, method="prices", budget=AMPLE)


def test_one_method_alone_does_not_refute_for_both():
    first = prove(9, 15, method="prices", budget=AMPLE)
    proof = prove(9, 15, budget=Budget(steps=first.steps + 3))
    assert first.outcome == "refuted" and proof.outcome == "undecided"
    assert proof.outcomes == {"prices": "refuted", "cuts": "undecided"} and proof.steps == first.steps + 3


@each_method
def test_a_hard_case_ends_undecided(method):
    assert prove(14, 29, method=method, budget=Budget(steps=7)).steps == 7
    proof = prove(14, 29, method=method, budget=Budget(seconds=0.05))
    assert proof.outcome == "undecided" and proof.seconds >= 0.05


def test_an_interrupt_ends_the_proof_after_the_chunk():
    reports = []
    proof = prove(12, 22, budget=AMPLE, progress=reports.append, interrupted=lambda: len(reports) >= 2)
    assert proof.outcome == "undecided" and len(reports) == 2 and proof.steps == reports[-1].steps


def test_progress_rises_to_one():
    reports = []
    proof = prove(9, 15, budget=AMPLE, progress=reports.append)
    assert all(a.steps < b.steps and 0 <= a.fraction <= b.fraction + 1e-12 for a, b in pairwise(reports))
    assert (reports[0].method, reports[-1].method) == SEARCHES
    assert (reports[-1].fraction, reports[-1].steps) == (1, proof.steps)


@pytest.mark.parametrize(
    ("n", "k", "method", "cause"),
    [
        (17, 40, "both", "n must be a whole number from 2 to 16"),
        (9, 0, "both", "k must be a whole number from 1 to 37"),
        (9, 38, "both", "k must be a whole number from 1 to 37"),
        (9, None, "both", "k must be"),
        (9, 15, "sat", "method must be one of both, prices, cuts"),
    ],
)
def test_bad_input_names_its_cause(n, k, method, cause):
    with pytest.raises(InputError, match=cause):
        check_proof(n, k, method)
    with pytest.raises(InputError, match=cause):
        prove(n, k, method=method, budget=AMPLE)


@each_method
def test_a_method_imports_neither_the_other_nor_any_bound(method):
    sources = (Path(kcolor.proofs.__file__).parent / method).glob("*.py")
    nodes = [node for source in sources for node in ast.walk(ast.parse(source.read_text("utf-8")))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    shared = {name for name in imported if name.startswith("kcolor") and f".exact.{method}." not in name}
    assert shared == {"kcolor.model.coloring", "kcolor.proofs.method", "kcolor.kernel.bits", "kcolor.kernel.jit"}
