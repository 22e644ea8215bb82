import sys

import pytest


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files into a current folder that, as for the installed command, is not on Python's path."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [each for each in sys.path if each])

    def write_file(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / name).write_text(text)

    return write_file
