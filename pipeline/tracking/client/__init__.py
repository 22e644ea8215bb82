"""The calls to MLflow: connecting, delivering the outbox, and copying or erasing stored runs.

They import MLflow, so only a command or its uploader imports them, and never the Python API.
"""

import os

# MLflow reads these when it is imported.
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT"] = "true"
os.environ["MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR"] = "false"
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "CRITICAL")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")  # the uploader does the retrying
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")
