"""Both kinds of JSON-LD, as programs use them: framed with PyLD, or read as plain JSON."""

import io
import json

import pyoxigraph
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pyld import jsonld

import marc2rdf
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.jsonld_context import Context
from marc2rdf.rdf.terms import BF, DCTERMS, MC, PROV, RDF, RDFS, SKOS, XSD, plain
from tests.release.test_ontology import UNUSUAL_RECORDS
from tests.support.needs import EXAMPLES
from tests.support.running import converted, lines, rows
from tests.support.strategies import faulty_records

RECORDS = [EXAMPLES, UNUSUAL_RECORDS]
BOTH_KINDS = ["jsonld", "jsonld-compact"]
BUILT_NUMBER = lines("001 1", "082 04$a599.09", "085 ##$b599$z1$s09", "086 0#$aA 1.1:", "245 10$aBeasts.")


def written(sources, format="jsonld-compact"):
    output = io.BytesIO()
    marc2rdf.convert(sources, output, format=format)
    return output.getvalue()


def serialised(chunks, format):
    output = io.BytesIO()
    syntaxes.write(chunks, output, format)
    return output.getvalue()


def triples_of(document, format):
    """Return the triples as marc2rdf reads them, in a sorted list so that a repeated one shows."""
    return sorted(map(str, syntaxes.read(io.BytesIO(document), format, "the document", "http://a.test/")))


def pyld_triples(document):
    return triples_of(jsonld.to_rdf(json.loads(document), {"format": "application/n-quads"}).encode(), "nq")


def objects_in(value):
    """Yield every JSON object, however deep."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from objects_in(item)


@pytest.mark.parametrize("format", BOTH_KINDS)
@pytest.mark.parametrize("rdf_type", [BF.Work, SKOS.Concept], ids=["works", "classes"])
def test_a_frame_finds_every_record(format, rdf_type):
    expected = marc2rdf.query(f"SELECT ?record {{ ?record a {rdf_type} }}", EXAMPLES)
    framed = jsonld.frame(json.loads(written(EXAMPLES, format)), {"@type": plain(rdf_type)})
    assert len(expected) > 1
    assert sorted([record["@id"]] for record in framed["@graph"]) == sorted(rows(expected))


@pytest.mark.parametrize("format", BOTH_KINDS)
def test_pyld_reads_exactly_the_converted_triples(format):
    assert pyld_triples(written(RECORDS, format)) == triples_of(converted(RECORDS).triples, "nt")


def test_expanded_json_ld_is_an_array_with_whole_iris():
    work = json.loads(written(BUILT_NUMBER, "jsonld"))[0]
    assert work["@id"] == "http://example.org/1#Work"
    assert work["@type"] == [plain(BF.Work)]
    assert work[plain(RDFS.label)] == [{"@value": "Beasts"}]
    assert plain(RDF.type) not in work


def test_a_work_has_its_numbers_and_fields_inside():
    work = json.loads(written(BUILT_NUMBER))["@graph"][0]
    synthesis, field_086 = work["fields"]
    assert work["type"] == ["Work"]
    assert work["label"] == "Beasts"
    assert [number["label"] for number in work["classification"]] == ["599.09", "A 1.1:"]
    assert field_086["marc"] == "086 0#$aA 1.1:"
    assert field_086["number"] == [work["classification"][1]["id"]]
    assert synthesis["step"][0]["addedFrom"][0]["label"] == "T1--09"
    assert [part["position"] for part in synthesis["parts"]] == [1, 2]


def test_a_class_has_its_notes_inside():
    record = lines("084 8#$addc$c20$eita", "153 ##$a641.815$jPane", "686 3#$tPizza$b641.824")
    concept = json.loads(written(record))["@graph"][0]
    assert concept["prefLabel"] == [{"language": "it", "text": "Pane"}]
    assert concept["sourceRelationship"][0]["sourceNumber"][0]["label"] == "641.824"


def test_no_node_of_a_record_stands_outside_it():
    assert [item["id"] for item in json.loads(written(RECORDS))["@graph"] if "about" in item] == []


def test_every_property_that_the_mapper_writes_has_a_fixed_key():
    predicates = {line.split()[1] for line in converted(RECORDS).triples.decode().splitlines()} - {RDF.type}
    context = Context([])
    lacking = [predicate for predicate in predicates if ":" in context.key(predicate).name]
    assert lacking == [], "add these to the table in rdf/jsonld_context.py"


def test_no_two_terms_have_one_name():
    context = Context([])
    names = [key.name for key in context._keys.values()] + list(context.type_names.values())
    assert len(context.definitions()) == len(names) + len(
        ["id", "type", "text", "language", "fields", "parts"]
    )


@settings(max_examples=25, deadline=None, derandomize=True)
@given(faulty_records)
@example(RECORDS)
def test_a_key_is_a_list_exactly_if_the_context_says_so(records):
    document = json.loads(written(records))
    for item in objects_in(document["@graph"]):
        for key in item.keys() - {"id", "type", "text", "language"}:
            assert isinstance(item[key], list) == ("@container" in document["@context"][key]), key


def test_a_property_from_any_vocabulary_gets_a_short_key():
    output = io.BytesIO()
    marc2rdf.describe(BUILT_NUMBER, output=output, format="jsonld-compact")
    assert json.loads(output.getvalue())["@graph"][0]["uriSpace"] == ["http://example.org/"]


# Few enough that they meet: in circles, in chains, and with values of the wrong kind for their property.
_nodes = st.sampled_from(["<urn:a>", "<urn:b>", "<urn:c>", "<label:d>", "_:e", "<http://a.test/Work>"])
_predicates = st.sampled_from(
    [
        *[MC.about, MC.about, MC.step, MC.partRole, PROV.wasDerivedFrom, BF.classification, BF.source],
        *[RDF.type, RDFS.label, DCTERMS.created, "<http://a.test/label>", "<http://a.test/new>", "<urn:p>"],
    ]
)
_literals = st.sampled_from(
    [
        *['"a"', '"a\\"\\n"@de', f'"1"^^{XSD.integer}', f'"01"^^{XSD.integer}', f'"{10**20}"^^{XSD.integer}'],
        *[f'"true"^^{XSD.boolean}', f'"1"^^{XSD.boolean}', f'"2020-01-01"^^{XSD.date}', '"a"^^<urn:t>'],
    ]
)
_graphs = st.lists(st.tuples(_nodes, _predicates, _nodes | _nodes | _literals), max_size=25, unique=True)


@pytest.mark.parametrize("format", BOTH_KINDS)
@settings(max_examples=120, deadline=None, derandomize=True)
@given(triples=_graphs, cut=st.integers(0, 25))
def test_any_graph_in_any_chunks_keeps_exactly_its_triples(format, triples, cut):
    ntriples = [" ".join(triple).encode() + b" .\n" for triple in triples]
    document = serialised([b"".join(ntriples[:cut]), b"".join(ntriples[cut:])], format)
    assert triples_of(document, format) == triples_of(b"".join(ntriples), "nt")


def test_a_long_chain_of_nodes_is_not_nested_too_deep_to_read():
    links = [
        f"<urn:{n}> {MC.step} <urn:{n + 1}> .\n<urn:{n + 1}> {MC.about} <urn:0> .\n" for n in range(2000)
    ]
    ntriples = "".join(links).encode()
    assert triples_of(serialised([ntriples], "jsonld-compact"), "jsonld") == triples_of(ntriples, "nt")


@pytest.mark.parametrize("format", BOTH_KINDS)
def test_a_triple_as_a_value_is_refused(format):
    with pytest.raises(marc2rdf.OutputError, match="choose the format ttl"):
        serialised([b"<urn:a> <urn:p> <<( <urn:a> <urn:p> <urn:b> )>> .\n"], format)


def test_compact_json_ld_is_read_back_as_a_stream():
    document = io.BytesIO(written(EXAMPLES))
    assert syntaxes._parser_for(document, "jsonld") == pyoxigraph.RdfFormat.STREAMING_JSON_LD


@pytest.mark.parametrize("is_reordered", [False, True], ids=["as written", "with its keys sorted"])
def test_compact_json_ld_answers_like_its_records(is_reordered):
    document = written(EXAMPLES)
    if is_reordered:
        document = json.dumps(json.loads(document), sort_keys=True).encode()
    assert rows(marc2rdf.query("documents", document)) == rows(marc2rdf.query("documents", EXAMPLES))


@pytest.mark.parametrize(
    "context",
    ["context.jsonld", [{"a": "urn:a"}, "context.jsonld"], {"@version": 1.1, "@import": "context.jsonld"}],
    ids=["alone", "in a list", "imported"],
)
def test_a_remote_context_is_refused_with_advice(context):
    with pytest.raises(marc2rdf.InputError, match=r"fetches nothing\. Download the context"):
        marc2rdf.query("summary", json.dumps({"@context": context, "@id": "urn:a"}).encode())
