import pytest

from losscost.simulate import simulate
from tests.simulate.plain import Book


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """Large enough to be written in two batches."""
    return Book(simulate(tmp_path_factory.mktemp("book"), 500_001, 7, "SD,ND"))
