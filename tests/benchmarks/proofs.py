"""every refutation that the table of bounds rests on, by both methods."""

from kcolor import Budget
from kcolor.proofs.prove import SEARCHES, prove
from kcolor.proofs.refuted import REFUTED
from tests.benchmarks.measure import heading, row


def main():
    heading("n", "k", *(f"`{method}`: {unit}" for method in SEARCHES for unit in ("steps", "seconds")))
    for n, k in REFUTED.items():
        proofs = [prove(n, k, method=method, budget=Budget(seconds=86_400)) for method in SEARCHES]
        assert all(proof.outcome == "refuted" for proof in proofs), proofs
        row(n, k, *(cell for proof in proofs for cell in (f"{proof.steps:,}", f"{proof.seconds:.1f}")))
