"""Recognising N-Triples that need no parsing, because Oxigraph would write them back just as they are.

Most large RDF inputs are marc2rdf's own output, or a triple store's dump of it. Checking such a file with one
regular expression makes reading it three times as fast as parsing it and writing it out again. The expression allows less than
the syntax does. A file with anything else in it, such as a comment or a blank node, goes to the parser.
"""

import re
from collections.abc import Iterator
from typing import IO

from marc2rdf.rdf.terms import XSD

_CHUNK_BYTES = 1024 * 1024
_MAX_LINE_BYTES = 100_000

_IRI_CHARACTERS = r"[A-Za-z0-9_.~!$&'()*+,;=:@/?\xa0-\ud7ff-]*+"
_IRI_PART = f"{_IRI_CHARACTERS}(?>%[0-9A-Fa-f]{{2}}{_IRI_CHARACTERS})*+"
_IRI = f"<(?:https?://[A-Za-z0-9.-]++(?>:[0-9]++)?+(?=[/?#>])|urn:|oai:){_IRI_PART}(?>#{_IRI_PART})?+>"
_CHARACTERS = r'[^"\\\x00-\x1f\x7f\ufffe\uffff]*+'
_LANGUAGE = "@[a-z]{2,3}+(?>-[a-z]{2}+)?+"
_DATATYPE = rf"\^\^<{re.escape(XSD.iri)}(?:gYear|integer|boolean)>"
_LITERAL = rf'"{_CHARACTERS}(?>\\["\\nr]{_CHARACTERS})*+"(?>{_LANGUAGE}|{_DATATYPE})?+'
_PLAIN_LINES = re.compile(rf"(?>{_IRI} {_IRI} (?:{_IRI}|{_LITERAL}) \.\n)*+")


def is_plain(stream: IO[bytes]) -> bool:
    """Return whether a whole document is plain N-Triples. The stream is left at its start."""
    try:
        return all(_PLAIN_LINES.fullmatch(chunk.decode()) for chunk in chunks_in(stream))
    except UnicodeDecodeError:
        return False
    finally:
        stream.seek(0)


def chunks_in(stream: IO[bytes]) -> Iterator[bytes]:
    """Yield a plain document in chunks of whole lines."""
    while chunk := stream.read(_CHUNK_BYTES):
        yield chunk + stream.readline(_MAX_LINE_BYTES)
