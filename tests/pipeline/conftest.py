import shutil

import pytest

from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.tracking.connection import connect, experiment_id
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
