import pytest

from kcolor import Coloring, save
from kcolor.records import shelf


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """New records go here, never into the package."""
    monkeypatch.setenv(shelf.FOLDER_VARIABLE, str(tmp_path / "own"))
    return tmp_path / "own"


@pytest.fixture
def weak_records(tmp_path, monkeypatch):
    """In this process, the package seems to ship colourings with one colour."""
    monkeypatch.setattr(shelf, "SHIPPED", tmp_path / "shipped")
    for n in shelf.RECORD_ORDERS:
        save(Coloring(n, (0,) * (n * (n - 1) // 2)), shelf.SHIPPED / shelf.file_name(n))
    return shelf.SHIPPED
