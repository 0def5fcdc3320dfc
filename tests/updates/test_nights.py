"""After any run of updates, a store is a fresh conversion of the records that are then current."""

import pytest

import marc2rdf
from tests.updates.nights import Catalogue
from tests.updates.updating import contents, fresh


@pytest.mark.parametrize("seed", range(16))
def test_random_nights(seed, tmp_path):
    catalogue = Catalogue(seed)
    naming = {"class_iri": "dewey.info", "work_iri": "urn:work:{id}"} if seed % 4 > 1 else {}
    for _ in range(6):
        summary = marc2rdf.load(catalogue.night(), tmp_path, update=True, options=marc2rdf.Options(**naming))
        assert contents(tmp_path) == fresh(catalogue.current(), **naming)
        assert not summary.findings.counts["update-ambiguous"]
