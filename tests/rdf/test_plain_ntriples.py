"""What is taken for plain N-Triples is what Oxigraph would have written for it."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse

import marc2rdf
from marc2rdf.rdf import plain_ntriples
from marc2rdf.rdf.syntaxes import as_ntriples
from tests.support.needs import ROOT

IRI_PIECES = ["/", "a", "#", "%41", "%4", "é", "\x85", " ", "[", ":80", "?", "@", "\\u0041", "\U0001fffe"]
TEXT_PIECES = ["a", '\\"', '"', "\\\\", "\\n", "\\t", "\t", "\\u0041", "é", "\u2028", "\x7f", "\ufffe", "> ."]
ENDINGS = ["", "@en", "@EN", "@de-ch", "@en-", "^^<http://www.w3.org/2001/XMLSchema#string>"]


def made_of(pieces):
    return st.lists(st.sampled_from(pieces), max_size=3).map("".join)


IRIS = st.builds(
    "<{}{}>".format, st.sampled_from(["http://example.org", "urn:", "", "http:"]), made_of(IRI_PIECES)
)
LITERALS = st.builds('"{}"{}'.format, made_of(TEXT_PIECES), st.sampled_from(ENDINGS))


@settings(max_examples=500)
@given(IRIS | LITERALS)
def test_a_plain_line_is_valid_and_would_not_change(value):
    line = f"<http://example.org/s> <http://example.org/p> {value} .\n".encode()

    if plain_ntriples.is_plain(io.BytesIO(line)):
        assert as_ntriples(parse(line, RdfFormat.N_TRIPLES)) == line


def test_our_own_output_is_plain_and_comes_back_in_whole_lines(monkeypatch):
    monkeypatch.setattr(plain_ntriples, "_CHUNK_BYTES", 1000)
    output = io.BytesIO()
    marc2rdf.convert(ROOT / "examples" / "documents.txt", output, format="nt")
    output.seek(0)

    assert plain_ntriples.is_plain(output)
    chunks = list(plain_ntriples.chunks_in(output))
    assert b"".join(chunks) == output.getvalue()
    assert all(chunk.endswith(b" .\n") for chunk in chunks)


@pytest.mark.parametrize(
    "ending", [b"# a comment\n", b"_:a <urn:p> <urn:o> .\n", b"<urn:s> <urn:p>", b"\xff"]
)
def test_anything_else_sends_the_whole_document_to_the_parser(ending):
    assert not plain_ntriples.is_plain(io.BytesIO(b"<urn:s> <urn:p> <urn:o> .\n" + ending))
