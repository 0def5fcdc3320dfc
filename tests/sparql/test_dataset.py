import io

import pytest
import rdflib
from rdflib import DCTERMS, FOAF, RDF, VOID

import marc2rdf
from tests.support.needs import EXAMPLES


def test_the_counts_are_true_and_the_users_words_are_kept():
    data, output = marc2rdf.to_graph(EXAMPLES), io.BytesIO()
    dataset = marc2rdf.Dataset(
        title='A "title"',
        license="urn:x:l",
        publisher="A library",
        dump_url="http://a.test/d",
        sparql_url="http://a.test/s",
    )
    marc2rdf.describe(EXAMPLES, output=output, dataset=dataset)
    void = rdflib.Graph().parse(data=output.getvalue(), format="turtle")
    node = void.value(predicate=RDF.type, object=rdflib.DCAT.Dataset)

    def said(path):
        return void.value(node, path).toPython()

    def partitions(kind, key, measure):
        return {void.value(each, key): void.value(each, measure).value for each in void.objects(node, kind)}

    assert [said(VOID.triples), said(VOID.entities), said(VOID.distinctSubjects)] == [
        len(data),
        31,
        len(set(data.subjects())),
    ]
    assert partitions(VOID.classPartition, VOID["class"], VOID.entities) == {
        kind: len(list(data.subjects(RDF.type, kind))) for kind in data.objects(None, RDF.type)
    }
    assert partitions(VOID.propertyPartition, VOID.property, VOID.triples) == {
        predicate: len(list(data.subjects(predicate))) for predicate in data.predicates()
    }
    paths = [
        DCTERMS.title,
        DCTERMS.license,
        DCTERMS.publisher / FOAF.name,
        rdflib.DCAT.distribution / rdflib.DCAT.downloadURL,
    ]
    assert list(map(said, paths)) == ['A "title"', "urn:x:l", "A library", "http://a.test/d"]
    assert [said(VOID.sparqlEndpoint), said(VOID.uriSpace)] == ["http://a.test/s", "http://example.org/"]


def test_vocabularies_are_named_by_their_namespaces():
    output = io.BytesIO()
    marc2rdf.describe(b"001 1\n086 0#$aA 1.1:", output=output)
    void = rdflib.Graph().parse(data=output.getvalue(), format="turtle")
    assert sorted(map(str, void.objects(None, VOID.vocabulary))) == [
        "http://id.loc.gov/ontologies/bibframe/",
        "http://purl.org/dc/terms/",
        "http://www.w3.org/1999/02/22-rdf-syntax-ns",
        "http://www.w3.org/2000/01/rdf-schema",
        "http://www.w3.org/2004/02/skos/core",
        "https://w3id.org/marc2rdf/ns",
    ]


@pytest.mark.parametrize(
    "source", [b"001 a/b\n086 0#$aA 1:", b"084 0#$addc\n153 ##$a100", b"153 ##$a1\n683 0#$iA"]
)
def test_a_store_is_described_under_its_own_base(source, tmp_path):
    marc2rdf.load(source, tmp_path / "store", options=marc2rdf.Options(base="https://a.test/class/"))
    marc2rdf.describe(store=tmp_path / "store", output=tmp_path / "void.ttl")
    assert [
        tuple(map(str, pair)) for pair in rdflib.Graph().parse(tmp_path / "void.ttl")[: VOID.uriSpace]
    ] == [("https://a.test/class/.well-known/void#Dataset", "https://a.test/class/")]
