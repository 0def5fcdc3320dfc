"""Reading and writing the RDF syntaxes as streams."""

import itertools
from collections.abc import Iterable, Iterator
from typing import IO

from pyoxigraph import NamedNode, Quad, RdfFormat, Triple, parse, serialize

from marc2rdf.errors import InputError, OptionError, cause_of
from marc2rdf.files.outputs import Output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.rdf.limits import check_limits
from marc2rdf.rdf.terms import PREFIXES

SYNTAXES = {
    "ttl": RdfFormat.TURTLE,
    "nt": RdfFormat.N_TRIPLES,
    "nq": RdfFormat.N_QUADS,
    "trig": RdfFormat.TRIG,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
}
SYNTAX_BY_SUFFIX = {name: name for name in SYNTAXES} | {
    "json": "jsonld",
    "owl": "rdfxml",
    "rdf": "rdfxml",
    "xml": "rdfxml",
}


def choose_syntax(name: str | None, output: Output | None) -> str:
    """Take the syntax that is asked for, else the one that the output's name implies, else Turtle."""
    return choose_format(name, output, SYNTAX_BY_SUFFIX, "ttl")


def write(
    chunks: Iterable[bytes],
    stream: IO[bytes],
    syntax: str,
    graph: str | None = None,
    prefixes: dict[str, str] = PREFIXES,
) -> None:
    """Write chunks of N-Triples in any syntax, into a named graph if one is given."""
    if graph is not None:
        if not SYNTAXES[syntax].supports_datasets:
            raise OptionError(f"a graph name needs the format nq, trig or jsonld, not {syntax}")
        checked_iri(graph, "the graph")
    # Nothing is written until the first input has proved readable.
    chunks = iter(chunks)
    chunks = itertools.chain([next(chunks, b"")], chunks)
    if syntax == "nt" or (syntax == "nq" and graph is None):
        for chunk in chunks:
            stream.write(chunk)
    elif syntax in ("ttl", "trig"):
        stream.write("".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items()).encode())
        for chunk in filter(None, chunks):
            stream.write(_paragraphs(_quads(chunk, graph), syntax, prefixes))
    else:
        quads = itertools.chain.from_iterable(_quads(chunk, graph) for chunk in chunks)
        serialize(quads, stream, SYNTAXES[syntax], prefixes=prefixes)
        stream.write(b"" if syntax == "nq" else b"\n")


def as_ntriples(statements: Iterable[Triple | Quad]) -> bytes:
    """Write triples, or quads of the default graph, as a chunk."""
    return "".join([f"{statement} .\n" for statement in statements]).encode()


def read(stream: IO[bytes], syntax: str, name: str, base: str) -> Iterator[Quad]:
    """Read a document, and name the file and the line where it is ill-formed."""
    check_limits(stream, syntax, name)
    try:
        yield from parse(stream, SYNTAXES[syntax], base_iri=base)
    except SyntaxError as error:
        raise InputError(f"{name}: ill-formed RDF: {_syntax_error(error)}") from None


def _syntax_error(error: SyntaxError) -> str:
    """Word an error of Oxigraph's RDF parsers, which give their place in two ways."""
    reason = cause_of(SyntaxError(error.msg))
    if reason.startswith("Parser error"):
        reason = reason.partition(": ")[2]
    return f"line {error.lineno}: {reason}" if error.lineno else reason


def _quads(chunk: bytes, graph: str | None) -> Iterator[Quad]:
    quads = parse(chunk, RdfFormat.N_TRIPLES, lenient=True)
    if graph is None:
        return quads
    name = NamedNode(graph)
    return (Quad(quad.subject, quad.predicate, quad.object, name) for quad in quads)


def _paragraphs(quads: Iterator[Quad], syntax: str, prefixes: dict[str, str]) -> bytes:
    """Write statements without their prefix lines, and with an empty line before each subject."""
    document = serialize(quads, format=SYNTAXES[syntax], prefixes=prefixes) or b""
    return b"\n" + document.split(b"\n", len(prefixes))[-1].replace(b" .\n", b" .\n\n").rstrip() + b"\n"
