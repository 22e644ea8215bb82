from itertools import combinations

import pytest

from kcolor import Coloring, save
from kcolor.records import store
from kcolor.records.certificate_files import file_name


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """New records go here, never into the package."""
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path / "own"))
    return tmp_path / "own"


@pytest.fixture
def weak_records(tmp_path, monkeypatch):
    """In this process, the package seems to ship only colourings with n − 1 stars, for n up to 64."""
    monkeypatch.setattr(store, "SHIPPED", tmp_path / "shipped")
    for n in range(2, 65):
        save(Coloring(n, tuple(u for u, _ in combinations(range(n), 2))), store.SHIPPED / file_name(n))
    return store.SHIPPED
