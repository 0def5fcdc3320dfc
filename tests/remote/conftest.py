"""Settings for all the tests in this folder."""

import pytest

from tests.support import servers


@pytest.fixture(autouse=True)
def quick_clients(monkeypatch, tmp_path_factory):
    servers.make_clients_quick(monkeypatch, tmp_path_factory.mktemp("no-authorities"))
