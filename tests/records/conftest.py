import pytest

from kcolor import Coloring, save
from kcolor.records import store


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """New records go here, never into the package."""
    monkeypatch.setenv(store.FOLDER_VARIABLE, str(tmp_path / "own"))
    return tmp_path / "own"


@pytest.fixture
def weak_records(tmp_path, monkeypatch):
    """In this process, the package seems to ship colourings with one colour."""
    monkeypatch.setattr(store, "SHIPPED", tmp_path / "shipped")
    for n in store.RECORD_ORDERS:
        save(Coloring(n, (0,) * (n * (n - 1) // 2)), store.SHIPPED / store.file_name(n))
    return store.SHIPPED
