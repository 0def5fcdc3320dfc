"""Settings and fixtures that several folders share."""

import pytest
from hypothesis import HealthCheck, settings

from tests.support import needs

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
    """Real records, which are not part of the project."""
    folder = needs.ROOT.parent / "shared" / "data"
    needs.require(folder.is_dir(), "the real records in ../shared/data")
    return folder


@pytest.fixture(autouse=True)
def no_ambient_credentials(monkeypatch, tmp_path):
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for name in ("MARC2RDF_PASSWORD", "MARC2RDF_TOKEN", "MARC2RDF_DEBUG"):
        monkeypatch.delenv(name, raising=False)
