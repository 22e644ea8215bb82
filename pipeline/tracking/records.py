"""The former name of `client.stored_runs`."""

from .client.stored_runs import StoredRuns as Records

__all__ = ["Records"]
