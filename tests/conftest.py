"""Settings and fixtures for all the tests. Plain helpers are in `tests/support/`."""

import pytest
from hypothesis import HealthCheck, settings

from tests.support import needs

# Property tests draw the same examples on every run, and are not timed, so a busy machine cannot fail them.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """Return the folder of real records, which is not part of the project. Without it, skip the test."""
    folder = needs.ROOT.parent / "shared" / "data"
    needs.require(folder.is_dir(), "the real records in ../shared/data")
    return folder


@pytest.fixture(autouse=True)
def no_ambient_credentials(monkeypatch, tmp_path):
    """Keep the developer's own netrc, passwords, proxy and debug setting out of every test."""
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for name in ("MARC2RDF_PASSWORD", "MARC2RDF_TOKEN", "MARC2RDF_DEBUG"):
        monkeypatch.delenv(name, raising=False)
