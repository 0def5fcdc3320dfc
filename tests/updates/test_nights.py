"""After any run of updates, a store is a fresh conversion of the records that are then current."""

import pytest

import marc2rdf
from tests.updates.nights import Catalogue
from tests.updates.updating import MemoryStore, contents, fresh

NIGHTS = 6
TEMPLATES = {"class_iri": "dewey.info", "work_iri": "urn:work:{id}"}


@pytest.mark.parametrize("naming", [{}, TEMPLATES], ids=["under the base", "by templates"])
@pytest.mark.parametrize("seed", range(12))
def test_random_nights_leave_a_fresh_conversion(seed, naming):
    catalogue = Catalogue(seed)
    store = MemoryStore()
    for _ in range(NIGHTS):
        summary = store.update(catalogue.night(), **naming)
        assert store.contents() == fresh(catalogue.current(), **naming)
        assert not summary.findings.counts["update-ambiguous"]


@pytest.mark.parametrize("seed", [16, 17], ids=["from files", "harvested"])
def test_random_nights_leave_a_fresh_conversion_in_a_store_on_disk(seed, tmp_path):
    catalogue = Catalogue(seed)
    for _ in range(NIGHTS):
        marc2rdf.load(catalogue.night(), tmp_path, update=True)
        assert contents(tmp_path) == fresh(catalogue.current())
