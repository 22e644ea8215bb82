"""The lengths that MLflow takes. A test holds them against MLflow's own checks."""

MAX_RUN_NAME = 250
MAX_TAG = 8000
MAX_ARTIFACT_URI = 200  # of a run. PostgreSQL holds to it, and SQLite does not


def usable_run_name(name: str) -> str:
    """A long name loses its middle, since its end tells the jobs of a multirun apart."""
    if len(name) <= MAX_RUN_NAME:
        return name
    half = (MAX_RUN_NAME - 1) // 2
    return f"{name[:half]}…{name[-half:]}"
