import pytest

import marc2rdf
from tests.support.needs import EXAMPLES


@pytest.fixture(scope="session")
def example_store(tmp_path_factory):
    """A store of the example records, which tests only read."""
    folder = tmp_path_factory.mktemp("store")
    marc2rdf.load(EXAMPLES, folder)
    return folder
