import io

import pytest

import marc2rdf
from marc2rdf import LimitError, Options
from marc2rdf.rdf import limits

XML = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">{}</r:RDF>'
PAST_LIMITS = {
    "JSON-LD": ("jsonld", lambda: '{"urn:p":' * 4000 + "1" + "}" * 4000, "256 levels"),
    "blank nodes": ("ttl", lambda: "<urn:s> " + "<urn:p> [" * 300 + "]" * 300 + ".", "256 levels"),
    "lists": ("ttl", lambda: "<urn:s> <urn:p> " + "(" * 300 + ")" * 300 + ".", "256 levels"),
    "triple terms": ("nt", lambda: "<urn:s> <urn:p> " + "<<( <urn:s> <urn:p> " * 9000, "256 levels"),
    "RDF/XML": ("rdfxml", lambda: XML.format("<a><p>" * 300 + "</p></a>" * 300), "256 levels"),
    "a literal": ("ttl", lambda: f'<urn:s> <urn:p> """{"x" * 12_000_000}""" .', "10 MB"),
    "text in XML": ("rdfxml", lambda: XML.format(f"<a><p>{'x' * 12_000_000}</p></a>"), "10 MB"),
}


@pytest.mark.parametrize(("syntax", "make", "limit"), PAST_LIMITS.values(), ids=PAST_LIMITS)
def test_rdf_has_the_limits_of_marc(syntax, make, limit):
    with pytest.raises(LimitError, match=f"^<stream>.*{limit}"):
        marc2rdf.validate(make().encode(), options=Options(input_format=syntax))


@pytest.mark.parametrize("block", [1, 2, 3, 5, 7, 1 << 20])
def test_only_real_brackets_count_wherever_a_block_ends(block, monkeypatch):
    monkeypatch.setattr(limits, "_BLOCK", block)
    strings = b'"(\\"(", """(\n"("" """, "", ' + b"'('"
    harmless = (b"<urn:(#> x:a\\( " + strings + b" . # ( it's\n<< <a> <b> <c> >> <p> [] .\n") * 300
    limits.check_limits(io.BytesIO(harmless + b"[" * 256 + b" " * 9), "ttl", "name")
    with pytest.raises(LimitError):
        limits.check_limits(io.BytesIO(harmless + b"[" * 257 + b" " * 9), "ttl", "name")
