"""The static report: the table of record, and the studies of a store."""
