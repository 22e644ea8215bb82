"""A real PostgreSQL and a real MLflow server, each on 127.0.0.1 for the length of a block."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import requests

from tests.pipeline.harness import background, free_port, listening, sqlite_url, wait_for

PASSWORD = "s3cret-Pw-for-tests"


@contextmanager
def postgresql():
    """Yields the URL of a new server's database."""
    initdb = shutil.which("initdb") or next(iter(sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))), None)
    if initdb is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the cluster tests need PostgreSQL's initdb")
    port, user = free_port(), "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
    with tempfile.TemporaryDirectory() as name:
        folder, programs = Path(name), Path(initdb).resolve().parent
        (folder / "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = programs / program, "-D", "data", *arguments
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=kcolor", "--auth=scram-sha-256", "--pwfile=password", "--no-sync")
        run("pg_ctl", "start", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k {folder}")
        try:
            yield f"postgresql://kcolor:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


@contextmanager
def mlflow_server(folder, port, *more, **variables):
    options = "--backend-store-uri", sqlite_url(folder / "mlflow.db"), "--artifacts-destination", folder / "served"
    command = sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--port", port, "--workers", 1, *options
    environment = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"} | variables
    with background(*command, *more, cwd=folder, env=environment) as server:
        wait_for(lambda: server.poll() is not None or _answers(port), 300)
        assert server.poll() is None, server.log.read_text()
        yield server


def _answers(port):
    return listening(port) and requests.get(f"http://127.0.0.1:{port}/health", timeout=300).ok


class SharedServer:
    """A server with basic auth. All its users have one password, and may read each other's experiments."""

    def __init__(self, port):
        self.port = port

    def uri(self, user):
        return f"http://{user}:{PASSWORD}@127.0.0.1:{self.port}"

    def ask(self, user, endpoint, version="2.0", **body):
        url = f"http://127.0.0.1:{self.port}/api/{version}/mlflow/{endpoint}"
        answer = requests.post(url, json=body, auth=(user, PASSWORD), timeout=60)
        assert answer.ok, answer.text
        return answer.json() if answer.text else None

    def new_experiment(self, user, name, **more):
        return self.ask(user, "experiments/create", name=name, **more)["experiment_id"]

    def grant(self, user, experiment, permission):
        about = {"username": user, "resource_type": "experiment", "resource_id": experiment}
        self.ask("admin", "users/permissions/grant", "3.0", **about, permission=permission)

    def runs(self, experiment):
        """The name and status of each, oldest first."""
        found = self.ask("admin", "runs/search", experiment_ids=[experiment], order_by=["attributes.start_time"])
        return [(run["info"]["run_name"], run["info"]["status"]) for run in found.get("runs", [])]


@contextmanager
def shared_server(folder):
    """`mlflow server --app-name basic-auth`, with the users alice and bob."""
    (folder / "auth.ini").write_text(
        "[mlflow]\ndefault_permission = READ\ndatabase_uri = sqlite:///auth.db\nadmin_username = admin\n"
        f"admin_password = {PASSWORD}\nauth_cache_ttl_seconds = 3600\n"  # else each request hashes the password
    )
    variables = {"MLFLOW_AUTH_CONFIG_PATH": str(folder / "auth.ini"), "MLFLOW_FLASK_SERVER_SECRET_KEY": "for a test"}
    server = SharedServer(free_port())
    with mlflow_server(folder, server.port, "--app-name", "basic-auth", **variables):
        for user in "alice", "bob":
            server.ask("admin", "users/create", username=user, password=PASSWORD)
        yield server


@contextmanager
def read_only(folder):
    """Yields the words to put before a command, so that it cannot write to the folder even as root."""
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        yield ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)
