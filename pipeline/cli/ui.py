"""Open MLflow's UI on the store, for this machine alone. Ctrl-C ends it.

kcolor ui
kcolor ui tracking.dir=elsewhere --port 5001

From another machine, reach it through a tunnel: ssh -N -L 5000:127.0.0.1:5000 USER@HOST
"""

import getpass
import os
import socket
import subprocess
import sys
import threading
from argparse import Namespace
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException

from kcolor.model.checks import InputError, check_int

from ..config.options import Tracking
from ..run.session import Session
from ..run.signals import stop_flag
from ..store.folder import Store
from ..store.read_only import writable
from ..store.schemas import MLFLOW
from ..tracking.views import AFTER_A_RELOAD, ALL_EXPERIMENTS, overviews
from .arguments import Parser, add_store_arguments, store_job
from .terminal import note

_HOST = "127.0.0.1"
_PORTS = range(5000, 5020)


def add_ui(parser: Parser) -> None:
    parser.define(_ui, __doc__)
    parser.add_argument("--port", type=int, help="by default the first free one from 5000")
    add_store_arguments(parser)


def _ui(options: Namespace) -> int:

    job = store_job("ui", options)
    if job.tracking.is_server:
        print(f"The server shows its own UI: {job.tracking.uri}")
        return 0
    if job.tracking.uri is None:
        Store(job.tracking.dir).require()
    port = _free_port(options.port)
    with writable(job.tracking) as tracking:
        if tracking != job.tracking and tracking.uri is None:
            note(f"kcolor: note: {job.tracking.dir} is read-only, so the UI shows it as it is now, and keeps no change")
        links = _prepare(tracking)
        with stop_flag() as stop:
            _serve(tracking, port, _greeting(links, port), stop)
    return 0


def _prepare(tracking: Tracking) -> dict[str, str]:
    """Bring the store up to date, and return the links to print by their labels."""

    with closing(Session(note)) as session, session.tracking(tracking):
        session.uploader.drain()
        try:
            experiments = session.uploader.save_overviews()
        except InputError as error:  # it is deleted, and the UI is where to see what is left
            note(f"kcolor: note: {error}")
            return {"the other experiments": ALL_EXPERIMENTS}
    links: dict[str, str] = {}
    for experiment, name in experiments.items():
        where = "" if name == tracking.experiment else f" (in the experiment {name!r})"
        links |= {view.title + where: view.link(experiment) for view in overviews()}
    return links


def _greeting(links: dict[str, str], port: int) -> str:

    lines = ["Open", *(f"  {label}: http://{_HOST}:{port}/{link}" for label, link in links.items()), AFTER_A_RELOAD]
    account = f"{getpass.getuser()}@{socket.gethostname()}" if "SSH_CONNECTION" in os.environ else "USER@HOST"
    lines.append(f"If your browser is on another machine, first run there: ssh -N -L {port}:{_HOST}:{port} {account}")
    return "\n".join(lines)


def _serve(tracking: Tracking, port: int, greeting: str, stop: threading.Event) -> None:
    with _start_server(tracking, port) as server:
        threading.Thread(target=_pass_on_errors, args=[server], daemon=True).start()
        try:
            if _answers(server, port, stop):
                print(greeting, flush=True)
            while server.poll() is None and not stop.wait(0.2):
                pass
        finally:
            server.terminate()
            server.wait()
    if server.returncode and not stop.is_set():
        raise InputError(f"MLflow's server ended with status {server.returncode}")


def _start_server(tracking: Tracking, port: int) -> subprocess.Popen[str]:
    from ..store.database import Database

    store = Store(tracking.dir)
    database = Database(MLFLOW, store, tracking.uri).url()
    environment = os.environ | {
        "MLFLOW_BACKEND_STORE_URI": database,
        "MLFLOW_REGISTRY_STORE_URI": database,  # which is its default too, but then it says so
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # it would start a dozen more processes
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "MLFLOW_LOGGING_LEVEL": "CRITICAL",
        "PYTHONWARNINGS": "ignore",
    }
    options = ["--host", _HOST, "--port", str(port), "--workers", "1", "--uvicorn-opts", "--log-level warning"]
    options += ["--no-serve-artifacts", "--default-artifact-root", store.artifacts.as_uri()]
    command = [sys.executable, "-P", "-m", "mlflow", "server", *options]
    return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True, errors="replace")


def _pass_on_errors(server: subprocess.Popen[str]) -> None:
    """Print what the server says, but for its greeting, whose advice to use --host does not hold here."""
    assert server.stderr
    with suppress(ValueError):  # the pipe has been closed
        for line in server.stderr:
            if "--host" not in line:
                sys.stderr.write(line)


def _answers(server: subprocess.Popen[str], port: int, stop: threading.Event) -> bool:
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
