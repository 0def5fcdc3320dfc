"""Reading and writing the RDF syntaxes, as streams.

Inside marc2rdf, triples travel as *chunks*: bytes of N-Triples that end at the end of a line. Oxigraph turns
chunks into the other syntaxes, JSON-LD apart, and parses documents. No graph is ever held in memory whole.

A syntax is named as `--format` names it: by a key of `SYNTAXES`.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import IO

from pyoxigraph import NamedNode, Quad, RdfFormat, Triple, parse, serialize

from marc2rdf.errors import InputError, OptionError, cause_of
from marc2rdf.files.outputs import Output
from marc2rdf.files.suffixes import choose_format
from marc2rdf.rdf import jsonld, jsonld_compact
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
    "jsonld-compact": RdfFormat.JSON_LD,
}
SYNTAX_BY_SUFFIX = {
    **{name: name for name in SYNTAXES},
    "json": "jsonld",
    "owl": "rdfxml",
    "rdf": "rdfxml",
    "xml": "rdfxml",
}

# Oxigraph's message has this word when a document needs a context from another address.
_REMOTE_CONTEXT_ERROR = "LoadDocumentCallback"
_REMOTE_CONTEXT_ADVICE = (
    "its JSON-LD context is at another address, and marc2rdf fetches nothing. Download the context and put "
    'its "@context" object in place of the address, or get the same data as Turtle or N-Triples'
)


def choose_syntax(name: str | None, output: Output | None) -> str:
    """Return the syntax that was asked for, else the one that the output's name implies, else Turtle."""
    return choose_format(name, output, SYNTAX_BY_SUFFIX, "ttl")


def write(
    chunks: Iterable[bytes],
    stream: IO[bytes],
    syntax: str,
    graph: str | None = None,
    prefixes: dict[str, str] = PREFIXES,
) -> None:
    """Write chunks of N-Triples to a stream as one document, in any syntax.

    `graph` is the IRI of a named graph to put the triples in, which only some syntaxes can do. The chunks
    are trusted to be well-formed. Compact JSON-LD can nest a record only if the record lies in one chunk.
    """
    if graph is not None:
        if not SYNTAXES[syntax].supports_datasets:
            raise OptionError(f"a graph name needs the format nq, trig or jsonld, not {syntax}")
        checked_iri(graph, "the graph")

    # Getting the first chunk opens the first input. If that fails, not even the prefixes should be written.
    later_chunks = iter(chunks)
    first_chunk = next(later_chunks, b"")
    all_chunks = itertools.chain([first_chunk], later_chunks)

    if syntax == "nt" or (syntax == "nq" and graph is None):
        for chunk in all_chunks:
            stream.write(chunk)
    elif syntax in ("ttl", "trig"):
        _write_paragraphs(all_chunks, stream, syntax, graph, prefixes)
    elif syntax == "jsonld":
        jsonld.write_expanded(all_chunks, stream, graph)
    elif syntax == "jsonld-compact":
        jsonld_compact.write_compact(all_chunks, stream, graph)
    else:
        quads = itertools.chain.from_iterable(_parse_chunk(chunk, graph) for chunk in all_chunks)
        serialize(quads, stream, SYNTAXES[syntax], prefixes=prefixes)
        if syntax != "nq":  # Oxigraph ends RDF/XML without a line feed.
            stream.write(b"\n")


def as_ntriples(statements: Iterable[Triple | Quad]) -> bytes:
    """Return Oxigraph's triples, or its quads of the default graph, as a chunk."""
    ntriples = serialize(statements, format=RdfFormat.N_TRIPLES)  # type: ignore[arg-type]  # Either kind will do.
    assert ntriples is not None
    return ntriples


def read(stream: IO[bytes], syntax: str, name: str, base: str, *, checks_iris: bool = True) -> Iterator[Quad]:
    """Yield the statements of a document that comes from outside, and so may be ill-formed.

    The stream must be seekable, since `rdf.limits` scans it first. Relative IRIs are resolved against `base`.
    Ill-formed RDF raises `InputError`, with the file's `name` and the line. Without `checks_iris`, the caller
    must deal with invalid IRIs.
    """
    check_limits(stream, syntax, name)
    try:
        yield from parse(stream, _parser_for(stream, syntax), base_iri=base, lenient=not checks_iris)
    except SyntaxError as error:
        if _REMOTE_CONTEXT_ERROR in error.msg:
            raise InputError(f"{name}: {_REMOTE_CONTEXT_ADVICE}") from None
        raise InputError(f"{name}: ill-formed RDF: {_describe_syntax_error(error)}") from None


def _parser_for(stream: IO[bytes], syntax: str) -> RdfFormat:
    """Return the parser for a document, and leave its stream at the start.

    The usual parser of JSON-LD holds a top-level object in memory, since its context may come last. Our own
    compact JSON-LD is one such object, but has its keys in the order that the streaming parser needs.
    """
    start = stream.read(len(jsonld_compact.SIGNATURE))
    stream.seek(0)
    if SYNTAXES[syntax] == RdfFormat.JSON_LD and start == jsonld_compact.SIGNATURE:
        return RdfFormat.STREAMING_JSON_LD
    return SYNTAXES[syntax]


def _describe_syntax_error(error: SyntaxError) -> str:
    """Return "line N: reason" for an error of Oxigraph's parsers, some of which put the place in the message."""
    reason = cause_of(SyntaxError(error.msg))
    if reason.startswith("Parser error"):  # "Parser error at line 1 column 5: ..."
        reason = reason.partition(": ")[2]
    return f"line {error.lineno}: {reason}" if error.lineno else reason


def _parse_chunk(chunk: bytes, graph: str | None) -> Iterator[Quad]:
    quads = parse(chunk, RdfFormat.N_TRIPLES, lenient=True)  # Our own IRIs need no checking.
    if graph is None:
        return quads
    graph_name = NamedNode(graph)
    return (Quad(quad.subject, quad.predicate, quad.object, graph_name) for quad in quads)


def _write_paragraphs(
    chunks: Iterable[bytes], stream: IO[bytes], syntax: str, graph: str | None, prefixes: dict[str, str]
) -> None:
    """Write Turtle or TriG with an empty line before each subject, which Oxigraph has no option for.

    Each chunk is serialised as a document of its own, so that its text can be changed before it is written.
    """
    declarations = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes.items())
    stream.write(declarations.encode())
    for chunk in chunks:
        if not chunk:
            continue
        document = serialize(_parse_chunk(chunk, graph), format=SYNTAXES[syntax], prefixes=prefixes) or b""
        # The document starts with a line for each prefix, and those have been written already.
        body = document.split(b"\n", maxsplit=len(prefixes))[-1]
        paragraphs = body.replace(b" .\n", b" .\n\n").rstrip()
        stream.write(b"\n" + paragraphs + b"\n")
