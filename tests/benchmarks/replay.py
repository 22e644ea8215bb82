"""each record's own command, which must find the same colouring again."""

import time

from kcolor import best_known
from kcolor.records.store import RECORD_ORDERS
from tests.benchmarks.measure import heading, row
from tests.records.test_certificates import replay


def main():
    heading("n", "k", "seconds")
    for n in RECORD_ORDERS:
        record, began = best_known(n), time.perf_counter()
        if "command" not in record.provenance:  # a construction
            continue
        assert replay(record.provenance["command"]) == record
        row(n, record.k, f"{time.perf_counter() - began:.2f}")
