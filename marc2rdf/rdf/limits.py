"""MARC's limits, applied to RDF before its parser sees it, since deep nesting would crash that."""

import re
from typing import IO

from marc2rdf.errors import InputError, LimitError
from marc2rdf.files.limits import NESTING_DEPTH, check_record_size, too_deep

_BLOCK = 1 << 20
_STRINGS = "|".join(
    rf"{q}{q}{q}(?:[^{q}\\]++|\\.|{q}(?!{q}{q}))*+{q}{q}{q}|{q}(?!{q}{q})(?:[^{q}\\\n]++|\\.)*+[{q}\n]"
    for q in "\"'"
)
# Skips all that is whole and no bracket. Turtle's strings, IRIs and comments include JSON's strings.
_NEXT_BRACKET = re.compile(
    rf"""(?:[^"'<>#\\\[\](){{}}]++|<(?!<)[^<>\n]*+(?:[>\n]|(?=<))|{_STRINGS}|\\.|#[^\r\n]*+[\r\n]|>(?!>))*+"""
    rf"(?:(<<|[\[({{])|(>>|[\])}}]))?".encode(),
    re.DOTALL,
)


def check_limits(stream: IO[bytes], syntax: str, name: str) -> None:
    """Go through a document once, and return to its start."""
    try:
        _check_xml(stream, name) if syntax == "rdfxml" else _check_brackets(stream)
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from None
    stream.seek(0)


def _check_brackets(stream: IO[bytes]) -> None:
    rest, depth = b"", 0
    while block := stream.read(_BLOCK):
        data = rest + block
        # At the end of a block, these may be the first half of a longer sign.
        end = len(data[:-2].rstrip(b"\"'<>\\")) if len(block) == _BLOCK else len(data)
        for found in _NEXT_BRACKET.finditer(data, 0, end):
            if not found.lastindex:
                rest = data[found.end() :]
                break
            depth += 1 if found[1] else -1
            if depth > NESTING_DEPTH:
                raise too_deep("RDF")
        check_record_size(len(rest))


def _check_xml(stream: IO[bytes], name: str) -> None:
    """Use expat, because Oxigraph also gives no line and expands entities freely."""
    from xml.parsers import expat

    parser = expat.ParserCreate()
    depth = last_tag = 0

    def refuse_nested(entity: str, _: object, value: str | None, *rest: object) -> None:
        # Ontology editors abbreviate namespaces with entities, which is harmless.
        if value is None or "&" in value or len(value) > 1000:
            raise InputError(
                f"{name}: the XML entity {entity} is external, nested or long, and is not expanded"
            )

    def step(levels: int) -> None:
        nonlocal depth, last_tag
        depth, last_tag = depth + levels, parser.CurrentByteIndex
        if depth > NESTING_DEPTH:
            raise too_deep("RDF")

    parser.EntityDeclHandler = refuse_nested
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    try:
        while block := stream.read(_BLOCK):
            parser.Parse(block)
            check_record_size(stream.tell() - last_tag)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{name}: ill-formed RDF: line {error.lineno}: {expat.ErrorString(error.code)}"
        ) from None
