"""A store that holds a BIBFRAME catalogue, and perhaps the MARC of the same works."""

import pytest

import marc2rdf
from tests.support.bibframe import catalogue, work
from tests.support.running import lines, rows

OLD = catalogue(work("w1", "A 13.2:T 71"), work("w2", "I 19.3:1"))
CHANGED = catalogue(work("w1", "C 3.2:N 1", title="Numbers"))
CURRENT = catalogue(work("w1", "C 3.2:N 1", title="Numbers"), work("w2", "I 19.3:1"))
MARC = lines("001 w1", "086 0#$aZ 9.9:", "245 10$aFrom MARC")
# Stores label blank nodes as they like, so those are left out of the comparison, but their triples count.
STATEMENTS = """SELECT ?subject ?p ?value {
    ?s ?p ?o BIND (IF(isBlank(?s), "", STR(?s)) AS ?subject) BIND (IF(isBlank(?o), "", STR(?o)) AS ?value)
} ORDER BY ?subject ?p ?value"""


def statements(sources=None, **place):
    return rows(marc2rdf.query(STATEMENTS, sources, **place))


def numbers(store):
    return [(row["record"], row["number"]) for row in marc2rdf.query("documents", store=store)]


@pytest.fixture
def store(tmp_path):
    marc2rdf.load(OLD, tmp_path)
    return tmp_path


def test_a_changed_work_replaces_its_description_and_what_was_derived(store):
    summary = marc2rdf.load(CHANGED, store, update=True)
    assert summary.replaced == 1
    assert statements(store=store) == statements(CURRENT)


def test_the_last_description_in_an_update_counts(store):
    marc2rdf.load([catalogue(work("w1", "B 1:", title="Monday")), CHANGED], store, update=True)
    assert statements(store=store) == statements(CURRENT)


def test_a_work_is_found_by_its_iri_when_its_id_has_changed(tmp_path):
    def with_id(record_id):
        iri = "https://other.test/7"
        return catalogue(work("w", "A 1:", iri=iri), f'<{iri}> dcterms:identifier "{record_id}" .')

    marc2rdf.load(with_id("old"), tmp_path)
    marc2rdf.load(with_id("new"), tmp_path, update=True)
    assert statements(store=tmp_path) == statements(with_id("new"))


def test_a_work_that_loses_its_number_is_no_longer_a_document(store):
    without_number = catalogue('<w1#Work> a bf:Work ; bf:title [ bf:mainTitle "Trees" ] .')
    assert marc2rdf.load(without_number, store, update=True).removed == 1
    assert numbers(store) == [("w2", "I 19.3:1")]


@pytest.mark.parametrize("update", [False, True], ids=["a plain load", "an update"])
def test_the_same_catalogue_again_changes_nothing(store, update):
    marc2rdf.load(OLD, store, update=update)
    assert statements(store=store) == statements(OLD)


@pytest.mark.parametrize("update", [False, True], ids=["a plain load", "an update"])
def test_marc_takes_the_place_of_what_was_derived_and_leaves_the_catalogue(store, update):
    assert marc2rdf.load(MARC, store, update=update).replaced == 1
    assert statements(store=store) == statements([OLD, MARC])


@pytest.mark.parametrize("update", [False, True], ids=["a plain load", "an update"])
def test_bibframe_leaves_what_marc_gave(tmp_path, update):
    marc2rdf.load(MARC, tmp_path)
    assert marc2rdf.load(OLD, tmp_path, update=update).passed_over == {"also-marc": 1}
    assert statements(store=tmp_path) == statements([OLD, MARC])


def test_a_new_description_leaves_what_marc_gave(store):
    marc2rdf.load(MARC, store, update=True)
    marc2rdf.load(CHANGED, store, update=True)
    assert statements(store=store) == statements([CURRENT, MARC])


def test_a_blank_node_that_another_work_uses_stays(tmp_path):
    def using_shared_scheme(name):
        return f'<{name}#Work> a bf:Work ; bf:classification [ rdfs:label "A 1:" ; bf:source _:scheme ] .'

    marc2rdf.load(catalogue(*map(using_shared_scheme, ["w1", "w2"]), '_:scheme bf:code "sudocs" .'), tmp_path)
    marc2rdf.load(CHANGED, tmp_path, update=True)
    assert marc2rdf.query(
        'ASK { ?scheme <http://id.loc.gov/ontologies/bibframe/code> "sudocs" }', store=tmp_path
    )
