"""The former name of `client.connection`."""

from .client.connection import connect, experiment_id

__all__ = ["connect", "experiment_id"]
