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

PASSWORD = "s3cret-Pw"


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
def mlflow_server(folder, port):
    options = "--backend-store-uri", sqlite_url(folder / "mlflow.db"), "--artifacts-destination", folder / "served"
    command = sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--port", port, "--workers", 1, *options
    with background(*command, cwd=folder, env=os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}) as server:
        wait_for(lambda: listening(port) and requests.get(f"http://127.0.0.1:{port}/health", timeout=60).ok)
        yield server
