"""RDF that is too deep or too large is refused before it is parsed."""

import io

import pytest

import marc2rdf
from marc2rdf import LimitError, Options
from marc2rdf.rdf import limits

RDF_XML = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">{}</r:RDF>'

TOO_DEEP = {
    "JSON-LD": ("jsonld", '{"urn:p":' * 4000 + "1" + "}" * 4000),
    "blank nodes": ("ttl", "<urn:s> " + "<urn:p> [" * 300 + "]" * 300 + "."),
    "lists": ("ttl", "<urn:s> <urn:p> " + "(" * 300 + ")" * 300 + "."),
    "triple terms": ("nt", "<urn:s> <urn:p> " + "<<( <urn:s> <urn:p> " * 9000),
    "RDF/XML": ("rdfxml", RDF_XML.format("<a><p>" * 300 + "</p></a>" * 300)),
}


@pytest.mark.parametrize(("syntax", "document"), TOO_DEEP.values(), ids=TOO_DEEP)
def test_nesting_that_is_too_deep_is_refused(syntax, document):
    with pytest.raises(LimitError, match=r"^<stream>.*256 levels"):
        marc2rdf.validate(document.encode(), options=Options(input_format=syntax))


AROUND_A_LITERAL = {"ttl": '<urn:s> <urn:p> """{}""" .', "rdfxml": RDF_XML.format("<a><p>{}</p></a>")}


@pytest.mark.parametrize("syntax", AROUND_A_LITERAL)
def test_a_literal_that_is_too_long_is_refused(syntax):
    document = AROUND_A_LITERAL[syntax].format("x" * 12_000_000)
    with pytest.raises(LimitError, match=r"^<stream>.*10 MB"):
        marc2rdf.validate(document.encode(), options=Options(input_format=syntax))


# Every "(" here is in an IRI, a name, a string or a comment, and the real brackets are all closed.
HARMLESS_BRACKETS = b"".join(
    [
        b"<urn:(#> x:a\\( ",
        b'"(\\"(", """(\n"("" """, "", ',
        b"'(' . # ( it's\n",
        b"<< <a> <b> <c> >> <p> [] .\n",
    ]
)


def turtle_nested(depth):
    return io.BytesIO(HARMLESS_BRACKETS * 300 + b"[" * depth + b" " * 9)


@pytest.mark.parametrize("block_bytes", [1, 2, 3, 5, 7, 1024 * 1024])
def test_only_real_brackets_count_wherever_a_block_ends(block_bytes, monkeypatch):
    monkeypatch.setattr(limits, "_BLOCK_BYTES", block_bytes)
    limits.check_limits(turtle_nested(256), "ttl", "name")
    with pytest.raises(LimitError):
        limits.check_limits(turtle_nested(257), "ttl", "name")
