"""A dataset's description in VoID and DCAT."""

import io

import pytest
import rdflib
from rdflib import DCTERMS, FOAF, RDF, VOID

import marc2rdf
from tests.support.needs import EXAMPLES

DATASET = marc2rdf.Dataset(
    title='A "title"',
    description="What it holds.",
    license="urn:x:l",
    publisher="A library",
    dump_url="http://a.test/d",
    sparql_url="http://a.test/s",
)


def described(*arguments, **keywords):
    """Return the description's node for the dataset."""
    output = io.BytesIO()
    marc2rdf.describe(*arguments, output=output, **keywords)
    graph = rdflib.Graph().parse(data=output.getvalue(), format="turtle")
    return graph.resource(graph.value(predicate=RDF.type, object=rdflib.DCAT.Dataset))


def value_at(dataset, path):
    return dataset.graph.value(dataset.identifier, path).toPython()


def partition_sizes(dataset, link, key, measure):
    return {part.value(key).identifier: value_at(part, measure) for part in dataset.objects(link)}


@pytest.fixture(scope="module")
def dataset():
    return described(EXAMPLES, dataset=DATASET)


@pytest.fixture(scope="module")
def graph():
    return marc2rdf.to_graph(EXAMPLES)


def test_the_totals_are_true(dataset, graph):
    assert value_at(dataset, VOID.triples) == len(graph)
    assert value_at(dataset, VOID.entities) == 31
    assert value_at(dataset, VOID.distinctSubjects) == len(set(graph.subjects()))


def test_each_class_is_counted(dataset, graph):
    expected = {kind: len(list(graph.subjects(RDF.type, kind))) for kind in graph.objects(None, RDF.type)}
    assert partition_sizes(dataset, VOID.classPartition, VOID["class"], VOID.entities) == expected


def test_each_property_is_counted(dataset, graph):
    expected = {predicate: len(list(graph.subjects(predicate))) for predicate in set(graph.predicates())}
    assert partition_sizes(dataset, VOID.propertyPartition, VOID.property, VOID.triples) == expected


def test_the_publishers_words_are_kept(dataset):
    assert value_at(dataset, DCTERMS.title) == DATASET.title
    assert value_at(dataset, DCTERMS.license) == DATASET.license
    assert value_at(dataset, DCTERMS.publisher / FOAF.name) == DATASET.publisher
    assert value_at(dataset, rdflib.DCAT.distribution / rdflib.DCAT.downloadURL) == DATASET.dump_url
    assert value_at(dataset, VOID.sparqlEndpoint) == DATASET.sparql_url


def test_dcat_ap_finds_the_description_and_the_services_title(dataset):
    assert value_at(dataset, DCTERMS.description) == DATASET.description
    assert value_at(dataset, ~rdflib.DCAT.servesDataset / DCTERMS.title) == 'A "title" (SPARQL)'


def test_the_download_has_the_datasets_licence(dataset):
    assert value_at(dataset, rdflib.DCAT.distribution / DCTERMS.license) == DATASET.license
    assert value_at(dataset, DCTERMS.license / RDF.type) == str(DCTERMS.LicenseDocument)


@pytest.mark.parametrize(
    ("name", "file_type", "media_type", "compression"),
    [
        ("all.ttl", "RDF_TURTLE", "turtle", None),
        ("all.NT.gz?version=1.ttl", "RDF_N_TRIPLES", "n-triples", "gzip"),
        ("all.nq.bz2", "RDF_N_QUADS", "n-quads", None),
        ("all.trig", "RDF_TRIG", "trig", None),
        ("all.jsonld", "JSON_LD", "ld+json", None),
        ("all.rdf", "RDF_XML", "rdf+xml", None),
        ("download", None, None, None),
    ],
)
def test_the_downloads_format_comes_from_its_ending(name, file_type, media_type, compression):
    dataset = described(b"001 1\n086 0#$aA 1.1:", dataset=marc2rdf.Dataset(dump_url=f"http://a.test/{name}"))
    download = dataset.value(rdflib.DCAT.distribution)
    names = {
        link.identifier: str(value.identifier).rpartition("/")[2]
        for link, value in download.predicate_objects()
    }
    assert names.get(DCTERMS.format) == file_type
    assert names.get(rdflib.DCAT.mediaType) == media_type
    assert names.get(rdflib.DCAT.compressFormat) == compression


def test_the_uri_space_is_the_base(dataset):
    assert value_at(dataset, VOID.uriSpace) == "http://example.org/"


def test_vocabularies_are_named_by_their_namespaces():
    graph = described(b"001 1\n086 0#$aA 1.1:").graph
    assert sorted(map(str, graph.objects(None, VOID.vocabulary))) == [
        "http://id.loc.gov/ontologies/bibframe/",
        "http://purl.org/dc/terms/",
        "http://schema.org/",
        "http://www.w3.org/1999/02/22-rdf-syntax-ns",
        "http://www.w3.org/2000/01/rdf-schema",
        "http://www.w3.org/2004/02/skos/core",
        "https://w3id.org/marc2rdf/ns",
    ]


@pytest.mark.parametrize(
    "record",
    [
        pytest.param(b"001 a/b\n086 0#$aA 1:", id="a work whose id is escaped"),
        pytest.param(b"084 0#$addc\n153 ##$a100", id="a class without nodes"),
        pytest.param(b"153 ##$a1\n683 0#$iA", id="a class with a note"),
    ],
)
def test_a_store_is_described_under_its_own_base(record, tmp_path):
    base = "https://a.test/class/"
    marc2rdf.load(record, tmp_path, options=marc2rdf.Options(base=base))
    dataset = described(store=tmp_path)
    assert str(dataset.identifier) == f"{base}.well-known/void#Dataset"
    assert value_at(dataset, VOID.uriSpace) == base
