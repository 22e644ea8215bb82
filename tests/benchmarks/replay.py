"""each record's own command, which must find the same colouring again."""

import time

from kcolor import Problem, best_known
from kcolor.model.indices import INDICES
from kcolor.records.store import record_orders
from tests.benchmarks.measure import heading, row
from tests.records.test_certificates import replay


def main():
    heading("index", "n", "k", "seconds")
    for index in INDICES:
        for n in record_orders(Problem(index)):
            record, began = best_known(n, index=index), time.perf_counter()
            if "command" in record.provenance:  # else it is a construction
                assert replay(record.provenance["command"]) == record
                row(index, n, record.k, f"{time.perf_counter() - began:.2f}")
