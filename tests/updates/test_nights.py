"""After any run of updates, a store is a fresh conversion of the records that are then current."""

import pytest

import marc2rdf
from tests.support import servers
from tests.updates.careless_nights import CarelessLibrary, follow_careless_nights
from tests.updates.nights import Catalogue
from tests.updates.updating import EVERYTHING, MemoryStore, contents, fresh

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


@pytest.mark.parametrize("seed", range(8))
def test_careless_nights_leave_a_fresh_conversion(seed, tmp_path):
    store = MemoryStore()

    def load(sources, update, delete, options):
        return store.load(sources, update=update, delete=delete, **options)

    follow_careless_nights(CarelessLibrary(seed, tmp_path / "o.csv"), load, store.contents, fresh, NIGHTS)


def test_careless_nights_leave_a_fresh_conversion_in_a_store_on_disk(tmp_path):
    store = tmp_path / "store"

    def load(sources, update, delete, options):
        return marc2rdf.load(
            sources, store, update=update, delete=delete, options=marc2rdf.Options(**options)
        )

    follow_careless_nights(
        CarelessLibrary(8, tmp_path / "o.csv"), load, lambda: contents(store), fresh, NIGHTS
    )


def test_careless_nights_leave_a_fresh_conversion_in_a_real_server(tmp_path):
    graph = "urn:test:nights"
    with servers.oxigraph(tmp_path) as url:
        server = marc2rdf.Server.at(url, "oxigraph")

        def publish(sources, update, delete, options):
            options = marc2rdf.Options(**options)
            return marc2rdf.publish(
                sources, server, graph, update=update, delete=delete, options=options
            ).summary

        def published():
            return set(marc2rdf.query(EVERYTHING, endpoint=server.query_url, graph=graph).to_graph())

        follow_careless_nights(CarelessLibrary(9, tmp_path / "o.csv"), publish, published, fresh, NIGHTS)
