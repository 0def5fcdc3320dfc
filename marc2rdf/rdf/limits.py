"""Applying the limits on size and depth to RDF, before the parser sees it.

Deep nesting would crash Oxigraph's parser, and the process with it, so no `try` could help. Therefore each
document is first scanned here. The scan does not parse: it only counts how deep the brackets or the elements
go, and how long a single string is.
"""

import re
from typing import IO

from marc2rdf.errors import InputError, LimitError
from marc2rdf.files.limits import NESTING_DEPTH, check_record_size, too_deep

_BLOCK_BYTES = 1024 * 1024
_MAX_ENTITY_CHARACTERS = 1000

# This matches everything up to and including the next bracket, in Turtle and its relatives. It serves for JSON
# too, whose strings are a subset of Turtle's. A bracket inside a string, an IRI or a comment does not count.
#
# It always matches. If neither group does, it has reached the end of the data, or the start of a string, IRI or
# comment that ends beyond the data. A line feed also ends an IRI or a short string, so that an ill-formed
# document goes on to the parser, which names the line.
_UP_TO_NEXT_BRACKET = re.compile(
    rb"""
    (?>
        [^"'<>\#\\\[\](){}]++                            # ordinary characters
      | <(?!<) [^<>\n]*+ (?:[>\n]|(?=<))                 # an IRI
      | "{3} (?>[^"\\]++|\\.|"(?!""))*+ "{3}             # a long string
      | "(?!"") (?>[^"\\\n]++|\\.)*+ ["\n]               # a short string
      | '{3} (?>[^'\\]++|\\.|'(?!''))*+ '{3}             # the same two, in single quotes
      | '(?!'') (?>[^'\\\n]++|\\.)*+ ['\n]
      | \\.                                              # an escaped character in a name
      | \# [^\r\n]*+ [\r\n]                              # a comment
      | >(?!>)                                           # a stray >
    )*+
    (?:
        (?P<opening> << | [\[({] )
      | (?P<closing> >> | [\])}] )
    )?
    """,
    re.VERBOSE | re.DOTALL,
)
# What a character of these means depends on the next one or two: " or """, < or <<.
_AMBIGUOUS_CHARACTERS = b"\"'<>\\"
_LOOKAHEAD_BYTES = 2


def check_limits(stream: IO[bytes], syntax: str, name: str) -> None:
    """Raise `LimitError` if a document is nested too deeply, or has a string that is too long.

    The stream must be seekable: it is read to its end, and then put back to its start. `name` is the file's
    name, for messages. RDF/XML that is ill-formed or has a dangerous entity raises `InputError`.
    """
    try:
        if syntax == "rdfxml":
            _XmlScanner(name).scan(stream)
        else:
            _scan_brackets(stream)
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from None
    stream.seek(0)


def _scan_brackets(stream: IO[bytes]) -> None:
    depth = 0
    unscanned = b""  # The end of the previous block, from the start of whatever was unfinished there.
    while block := stream.read(_BLOCK_BYTES):
        data = unscanned + block
        is_last_block = len(block) < _BLOCK_BYTES
        end = len(data) if is_last_block else _unambiguous_length(data)
        for match in _UP_TO_NEXT_BRACKET.finditer(data, 0, end):
            if match["opening"]:
                depth += 1
                if depth > NESTING_DEPTH:
                    raise too_deep("RDF")
            elif match["closing"]:
                depth -= 1
            else:
                unscanned = data[match.end() :]
                break
        check_record_size(len(unscanned))


def _unambiguous_length(data: bytes) -> int:
    """Return how much of the data can be scanned without cutting a sign such as `<<` in two."""
    return len(data[:-_LOOKAHEAD_BYTES].rstrip(_AMBIGUOUS_CHARACTERS))


class _XmlScanner:
    """Scans RDF/XML with expat. Oxigraph's own parser gives no line for an error, and expands any entity."""

    def __init__(self, name: str) -> None:
        from xml.parsers import expat

        self._name = name
        self._depth = 0
        self._offset_of_last_tag = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._on_start_tag
        self._parser.EndElementHandler = self._on_end_tag
        self._parser.EntityDeclHandler = self._on_entity_declaration

    def scan(self, stream: IO[bytes]) -> None:
        from xml.parsers import expat

        try:
            while block := stream.read(_BLOCK_BYTES):
                self._parser.Parse(block)
                check_record_size(stream.tell() - self._offset_of_last_tag)
            self._parser.Parse(b"", True)  # This tells expat that the document has ended.
        except expat.ExpatError as error:
            raise InputError(
                f"{self._name}: ill-formed RDF: line {error.lineno}: {expat.ErrorString(error.code)}"
            ) from None

    def _on_start_tag(self, _tag: str, _attributes: object) -> None:
        self._offset_of_last_tag = self._parser.CurrentByteIndex
        self._depth += 1
        if self._depth > NESTING_DEPTH:
            raise too_deep("RDF")

    def _on_end_tag(self, _tag: str) -> None:
        self._offset_of_last_tag = self._parser.CurrentByteIndex
        self._depth -= 1

    def _on_entity_declaration(
        self, entity: str, _is_parameter: object, value: str | None, *_identifiers: object
    ) -> None:
        # Ontology editors abbreviate namespaces with entities, which is harmless. An external one has no value.
        if value is None or "&" in value or len(value) > _MAX_ENTITY_CHARACTERS:
            raise InputError(
                f"{self._name}: the XML entity {entity} is external, nested or long, and is not expanded"
            )
