"""Output in every RDF syntax, read back with Oxigraph and with rdflib."""

import gzip
import io

import pyoxigraph
import pytest
import rdflib

import marc2rdf
from marc2rdf.rdf.syntaxes import SYNTAXES
from tests.support.needs import EXAMPLES
from tests.support.running import converted, graph_of, lines

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

RDFLIB_NAMES = {
    "ttl": "turtle",
    "nt": "nt",
    "nq": "nquads",
    "trig": "trig",
    "jsonld": "json-ld",
    "jsonld-compact": "json-ld",
    "rdfxml": "xml",
}
NEEDING_ESCAPES = lines('001 a"b <c> é', '086 0#$aA "1" \\ <&> ]]> .$1urn:x:y', "245 10$aBell\x07 あ .")


def written(sources, **arguments):
    output = io.BytesIO()
    marc2rdf.convert(sources, output, **arguments)
    return output.getvalue()


def quads_in(document, syntax):
    return set(pyoxigraph.parse(document, SYNTAXES[syntax]))


def rdflib_triples_in(document, syntax):
    dataset = rdflib.Dataset()
    dataset.parse(data=document, format=RDFLIB_NAMES[syntax])
    return {(subject, predicate, value) for subject, predicate, value, _graph in dataset.quads()}


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_syntax_holds_the_same_graph(syntax):
    sources = [EXAMPLES, NEEDING_ESCAPES]
    ntriples = converted(sources).triples
    document = written(sources, format=syntax)
    assert quads_in(document, syntax) == quads_in(ntriples, "nt")
    assert rdflib_triples_in(document, syntax) == set(graph_of(ntriples))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_empty_result_is_well_formed(syntax):
    document = written(lines("245 10$aOnly a title"), format=syntax)
    assert quads_in(document, syntax) == set()


@pytest.mark.parametrize("syntax", ["nq", "trig", "jsonld", "jsonld-compact"])
def test_every_triple_goes_into_the_named_graph(syntax):
    document = written(EXAMPLES, format=syntax, graph="urn:x:g")
    assert {quad.graph_name.value for quad in quads_in(document, syntax)} == {"urn:x:g"}


def test_a_graph_name_needs_a_syntax_that_has_graphs():
    with pytest.raises(marc2rdf.OptionError, match="needs the format nq, trig or jsonld"):
        written(EXAMPLES, graph="urn:x:g")


def test_turtle_has_its_prefixes_once_and_each_subject_in_one_paragraph():
    subjects = set(graph_of(converted(EXAMPLES).triples).subjects())

    prefixes, *paragraphs = written(EXAMPLES).decode().split("\n\n")

    assert prefixes.startswith("@prefix bf:")
    first_words = [paragraph.split()[0] for paragraph in paragraphs]
    assert sorted(first_words) == sorted(f"<{subject}>" for subject in subjects)


def test_the_name_of_the_output_sets_format_and_compression(tmp_path):
    path = tmp_path / "out.NT.gz"
    marc2rdf.convert(EXAMPLES, path)
    assert gzip.decompress(path.read_bytes()) == converted(EXAMPLES).triples
