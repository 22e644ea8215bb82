"""Open MLflow's UI on the store, for this machine alone. Ctrl-C ends it.

kcolor ui
kcolor ui tracking.dir=elsewhere --port 5001
"""

import os
import socket
import sys
from urllib.parse import quote

from kcolor.model.checks import InputError, check_int

from .arguments import StoreParser

_HOST = "127.0.0.1"
_PORTS = range(5000, 5020)
# The UI lists a hundred runs at a time, which would hide most studies; and it keeps the last filter unless given one.
_FILTERS = {"the studies": "tags.`kcolor.role` = 'study'", "every run": ""}


def main(arguments: list[str]) -> int:
    parser = StoreParser("ui", __doc__)
    parser.add_argument("--port", type=int, help="by default the first free one from 5000")
    chosen, job = parser.parse_store(arguments)

    from ..config.passwords import reveal
    from ..store.folder import sqlite_url
    from ..tracking.uploader import tracked

    tracking = job.tracking
    if tracking.uri and tracking.uri.startswith("http"):
        print(f"The server shows its own UI: {tracking.uri}")
        return 0
    port = _free_port(chosen.port)
    with tracked(tracking) as uploader:
        store, experiment = uploader.store, uploader.experiment_id
    runs = f"http://{_HOST}:{port}/#/experiments/{experiment}/runs?workflowType=machine_learning&searchFilter="
    links = [f"  {label}: {runs}{quote(search)}" for label, search in _FILTERS.items()]
    print("In a few seconds, open", *links, sep="\n", flush=True)
    environment = os.environ | {
        "MLFLOW_BACKEND_STORE_URI": reveal(tracking.uri) if tracking.uri else sqlite_url(store.mlflow_db),
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # it would start a dozen more processes
        "PYTHONWARNINGS": "ignore",
    }
    options = ["--host", _HOST, "--port", str(port), "--workers", "1", "--uvicorn-opts", "--log-level warning"]
    options += ["--no-serve-artifacts", "--default-artifact-root", store.artifacts.as_uri()]
    return os.execve(sys.executable, [sys.executable, "-P", "-m", "mlflow", "server", *options], environment)


def _free_port(wanted: int | None) -> int:
    if wanted is not None:
        check_int("--port", wanted, 1, 65535)
    for port in [wanted] if wanted else _PORTS:
        try:
            socket.create_server((_HOST, port)).close()
        except OSError:
            continue
        return port
    raise InputError(f"port {port} is in use; choose another with --port")
