import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

KCOLOR = str(Path(sys.executable).with_name("kcolor"))


def run_kcolor(*arguments, cwd, status=0, timeout=300):
    """Run the installed command as a user would, and check its exit status."""
    done = subprocess.run([KCOLOR, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=timeout)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def imported_by(program, cwd=None):
    """The modules that a fresh Python has loaded after running this program."""
    command = [sys.executable, "-c", f"{program}\nimport sys; print(*sys.modules)"]
    return set(subprocess.check_output(command, cwd=cwd).decode().splitlines()[-1].split())


@pytest.fixture(scope="session", autouse=True)
def children_hear_signals():
    """Under nohup or `&`, a child would inherit the ignoring of a signal. It does not inherit an idle handler."""
    for each in signal.SIGHUP, signal.SIGINT:
        if signal.getsignal(each) == signal.SIG_IGN:
            signal.signal(each, lambda *_: None)


@pytest.fixture(autouse=True)
def forget_own_modules(tmp_path_factory):
    """Unloads what was imported from any test's folder, so that the next test's own.py is not hidden by it."""
    yield
    root = str(tmp_path_factory.getbasetemp())
    for name, module in list(sys.modules.items()):
        attributes = getattr(module, "__dict__", {})  # asking a lazy module for its __file__ would load it
        file = str(attributes.get("__file__", ""))
        if file.startswith(root):
            del sys.modules[name]


@pytest.fixture
def kcolor(tmp_path):
    return lambda *arguments, status=0: run_kcolor(*arguments, cwd=tmp_path, status=status)
