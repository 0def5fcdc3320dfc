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
    "rdfxml": "xml",
}
SOURCES = [EXAMPLES, lines('001 a"b <c> é', '086 0#$aA "1" \\ <&> ]]> .$1urn:x:y', "245 10$aBell\x07 あ .")]


def written(sources, **arguments):
    output = io.BytesIO()
    marc2rdf.convert(sources, output, **arguments)
    return output.getvalue()


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_syntax_holds_the_same_graph(syntax):
    triples, document = converted(SOURCES).triples, written(SOURCES, format=syntax)
    assert set(pyoxigraph.parse(document, SYNTAXES[syntax])) == set(pyoxigraph.parse(triples, SYNTAXES["nt"]))
    dataset = rdflib.Dataset()
    dataset.parse(data=document, format=RDFLIB_NAMES[syntax])
    assert {quad[:3] for quad in dataset.quads()} == set(graph_of(triples))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_empty_result_is_well_formed(syntax):
    assert (
        list(pyoxigraph.parse(written(lines("245 10$aOnly a title"), format=syntax), SYNTAXES[syntax])) == []
    )


@pytest.mark.parametrize("syntax", ["nq", "trig", "jsonld"])
def test_a_named_graph(syntax):
    quads = pyoxigraph.parse(written(EXAMPLES, format=syntax, graph="urn:x:g"), SYNTAXES[syntax])
    assert {quad.graph_name.value for quad in quads} == {"urn:x:g"}


def test_turtle_has_its_prefixes_once_and_each_subject_in_one_paragraph():
    prefixes, *paragraphs = written(EXAMPLES).decode().split("\n\n")
    subjects = [paragraph.split()[0] for paragraph in paragraphs]
    assert prefixes.startswith("@prefix bf:")
    assert sorted(subjects) == sorted(
        f"<{each}>" for each in set(graph_of(converted(EXAMPLES).triples).subjects())
    )


def test_the_name_of_the_output_sets_format_and_compression(tmp_path):
    marc2rdf.convert(EXAMPLES, tmp_path / "out.NT.gz")
    assert gzip.decompress((tmp_path / "out.NT.gz").read_bytes()) == converted(EXAMPLES).triples


def test_a_graph_name_needs_a_syntax_that_has_graphs():
    with pytest.raises(marc2rdf.OptionError, match="needs the format nq, trig or jsonld"):
        written(EXAMPLES, graph="urn:x:g")
