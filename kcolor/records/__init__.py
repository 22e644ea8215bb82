"""The best colouring known to us for each n from 2 to 1000."""

from kcolor.records.store import RECORD_ORDERS, adopt, best_known

__all__ = ["RECORD_ORDERS", "adopt", "best_known"]
