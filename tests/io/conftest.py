import pytest


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A scratch folder that the examples of a property test may share."""
    return tmp_path_factory.mktemp("formats")
