"""Open MLflow's UI on the store, for this machine alone. Ctrl-C ends it.

kcolor ui
kcolor ui tracking.dir=elsewhere --port 5001
"""

import os
import socket
import subprocess
import sys
import threading
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from typing import TYPE_CHECKING

from kcolor.model.checks import InputError, check_int

from .arguments import StoreParser

if TYPE_CHECKING:
    from ..config.options import Tracking

_HOST = "127.0.0.1"
_PORTS = range(5000, 5020)


def main(arguments: list[str]) -> int:
    parser = StoreParser("ui", __doc__)
    parser.add_argument("--port", type=int, help="by default the first free one from 5000")
    chosen, job = parser.parse_store(arguments)

    from ..store.folder import Store
    from ..workers.signals import stop_flag

    if job.tracking.is_server:
        print(f"The server shows its own UI: {job.tracking.uri}")
        return 0
    if job.tracking.uri is None:
        Store(job.tracking.dir).require()
    port = _free_port(chosen.port)
    links = _prepare(job.tracking)
    with stop_flag() as stop, _start_server(job.tracking, port) as server:
        try:
            if _answers(server, port, stop):
                print(
                    "Open",
                    *(f"  {label}: http://{_HOST}:{port}/{link}" for label, link in links.items()),
                    sep="\n",
                    flush=True,
                )
            while server.poll() is None and not stop.wait(0.2):
                pass
        finally:
            server.terminate()
    if server.returncode:
        raise InputError(f"MLflow's server ended with status {server.returncode}")
    return 0


def _prepare(tracking: "Tracking") -> dict[str, str]:
    """Bring the store up to date, and return the links to print."""
    from ..tracking.views import table_view, view_link, view_tag
    from ..workers.session import Session
    from .terminal import note

    views = {
        "the studies": table_view("tags.`kcolor.role` = 'study'", ["k_best", "trials"], ["kcolor.verdict"]),
        "the comparisons": table_view("tags.`kcolor.role` = 'comparison'", ["k_best"], []),
        "the newest runs, 100 at a time": table_view("", ["k_verified", "score"], ["kcolor.role"]),
    }
    with closing(Session(note)) as session, session.tracking(tracking):
        session.uploader.drain()
        try:
            experiment = session.uploader.experiment()
        except InputError as error:  # it is deleted, and the UI is where to see what is left
            note(f"kcolor: note: {error}")
            return {"the other experiments": "#/experiments"}
        session.uploader.set_experiment_tags({view_tag(label): view for label, view in views.items()})
    return {label: view_link(experiment, label) for label in views}


def _start_server(tracking: "Tracking", port: int) -> "subprocess.Popen[bytes]":
    from ..store.database import Database
    from ..store.folder import Store
    from ..store.schemas import MLFLOW

    store = Store(tracking.dir)
    environment = os.environ | {
        "MLFLOW_BACKEND_STORE_URI": Database(MLFLOW, store, tracking.uri).url(),
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # it would start a dozen more processes
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "MLFLOW_LOGGING_LEVEL": "CRITICAL",
        "PYTHONWARNINGS": "ignore",
    }
    options = ["--host", _HOST, "--port", str(port), "--workers", "1", "--uvicorn-opts", "--log-level warning"]
    options += ["--no-serve-artifacts", "--default-artifact-root", store.artifacts.as_uri()]
    return subprocess.Popen([sys.executable, "-P", "-m", "mlflow", "server", *options], env=environment)


def _answers(server: "subprocess.Popen[bytes]", port: int, stop: threading.Event) -> bool:
    """Wait until the server answers. False if it or the user gives up first."""
    while server.poll() is None and not stop.wait(0.1):
        with suppress(OSError, HTTPException), closing(HTTPConnection(_HOST, port, timeout=1)) as connection:
            connection.request("GET", "/health")
            if connection.getresponse().status == 200:
                return True
    return False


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
