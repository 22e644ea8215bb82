import shutil
import tarfile
from pathlib import Path

import pytest

from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.tracking.client.connection import connect, experiment_id
from tests.browser import browser  # noqa: F401


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty") / "mlruns"
    tracking = Tracking(dir=folder, uri=None, experiment="kcolor")
    Store(folder).open()
    experiment_id(connect(tracking), tracking, "kcolor")
    return folder


@pytest.fixture
def store(empty_store, tmp_path):
    """The default store of the test's folder, without the seconds that MLflow takes to create its tables."""
    return shutil.copytree(empty_store, tmp_path / "mlruns")


@pytest.fixture
def here(store, tmp_path, monkeypatch):
    """The test's folder as the current one, with a store and with the toy solvers as own.py."""
    shutil.copy(Path(__file__).with_name("toy.py"), tmp_path / "own.py")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def old_store(tmp_path):
    """A study of two trials, and an undelivered run with the checkpoint of a killed `solve`."""
    with tarfile.open(Path(__file__).with_name("format1") / "mlruns.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "mlruns"
