"""Settings for all the tests in this folder."""

import pytest

from tests.harvesting.feed import feed_of
from tests.support import servers
from tests.support.records import documents


@pytest.fixture(autouse=True)
def quick_clients(monkeypatch, tmp_path_factory):
    servers.make_clients_quick(monkeypatch, tmp_path_factory.mktemp("no-authorities"))


@pytest.fixture
def feed():
    """A feed of the records d1 to d8, which make three pages."""
    return feed_of(documents(8))
