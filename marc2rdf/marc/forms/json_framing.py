"""Finding MARC records in JSON, so that an ill-formed one costs no other."""

import json
import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import NotMarcError
from marc2rdf.files.limits import NESTING_DEPTH, check_record_size, too_deep
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import xml_framing
from marc2rdf.marc.forms.common import Framed

# A class number that was written without quotation marks keeps its zeros.
DECODER = json.JSONDecoder(strict=False, parse_float=str, parse_int=str)
FIELD_LISTS = ("fields", "varFields")

_PLAIN_MEMBERS = rb'(?:"[^"]*"\s*:\s*(?:"[^"]*"|[\w.-]+)\s*,\s*){0,8}'
_SIERRA_ENTRY = (
    rb'"id"\s*:\s*"?\w+"?\s*,\s*"(?:(?:updated|created|deleted)Date|deleted|varFields|fixedFields)"'
)
_XML_STRING = rb'"(?:<|\\u003[cC])(?:\?xml|(?:\w+:)?(?:record|collection)\b)'
# A quotation mark inside a string is escaped, so this finds a record's start even after a damaged one.
_RECORD_START = re.compile(
    rb'\{\s*(?:%s(?:"leader"\s*:|"fields"\s*:\s*\[\s*\{\s*"\w{3}")|%s)|(?<!\\)%s'
    % (_PLAIN_MEMBERS, _SIERRA_ENTRY, _XML_STRING)
)
_SIGN_OF_RECORD = re.compile(
    r'"(?<!\\")(?:(?:leader|subfields?|varFields|marcTag|00[1-9]|08[56])"\s*:|tag"\s*:\s*"\d{3}"\s*,\s*"(?:value|data|content|ind)'
    r'|(?P<deletion>deleted"\s*:\s*true))'
)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+(")?', re.DOTALL)
_BRACE = re.compile(rf"{_STRING.pattern}|[{{}}]", re.DOTALL)
_ESCAPES = re.compile(rb'(?:\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])+')
_OPENINGS = re.compile(rb"(?:[\[{][^\[\]{}]*+){%d}" % (NESTING_DEPTH + 1))
_OVERLAP = 10_000


def frames(blocks: Iterable[bytes]) -> Iterator[Framed]:
    """Cut a document into its records. One that is MARCXML in a string is given as XML."""
    found = has_damage = False
    depth = 0
    for stretch in _stretches(blocks):
        text, at = stretch.decode("latin-1"), 0  # One character a byte, whatever the encoding is.
        for start, end, is_whole in _spans(text):
            piece = stretch[start:end]
            for frame in _xml_frames(piece) if re.match(_XML_STRING, piece) else [piece]:
                found = True
                yield frame
            depth, at, has_damage = depth + _depth(text[at:start]), end, has_damage or not is_whole
        depth += _depth(text[at:])
    if not found:
        raise NotMarcError("it seems to be JSON, but not MARC-in-JSON")
    if depth > 0 and not has_damage:
        yield Fault(Cause.FILE_CUT)


def _stretches(blocks: Iterable[bytes]) -> Iterator[bytes]:
    data = b""
    for block in blocks:
        # What was searched with the last block is not searched again, apart from a little overlap.
        data, start, fresh = data + block, 0, max(len(data) - _OVERLAP, 0)
        if _OPENINGS.search(data, fresh):
            raise too_deep("JSON")
        for found in _RECORD_START.finditer(data, fresh + 1):
            yield data[start : found.start()]
            start = found.start()
        data = data[start:]
        check_record_size(len(data))
    yield data


def _spans(text: str) -> Iterator[tuple[int, int, bool]]:
    """Give where each record in a stretch starts and ends, and whether it is whole."""
    at = 0
    if string := _STRING.match(text):
        yield 0, (at := string.end()), bool(string[1])
    while sign := _SIGN_OF_RECORD.search(text, at):
        deletion, starts = sign["deletion"], _open_objects(text, at, sign.start())
        spans = filter(None, (_record_at(text, start) for start in starts[::-1][: 1 if deletion else 4]))
        if span := next(spans, None):
            yield *span, True
        elif not deletion:
            yield starts[0] if starts else at, len(text), False
            return
        at = span[1] if span else sign.end()


def _xml_frames(string: bytes) -> Iterable[Framed]:
    xml = _ESCAPES.sub(_unescaped, string[1:].removesuffix(b'"'))
    return xml_framing.frames([xml]) if xml_framing.MARC_ELEMENT.search(xml) else []


def _depth(wrapper: str) -> int:
    """Count the brackets that the text between records opens, less those that it closes."""
    bare = _STRING.sub("", wrapper)
    return sum(map(bare.count, "[{")) - sum(map(bare.count, "]}"))


def _open_objects(text: str, start: int, end: int) -> list[int]:
    """List where the objects begin that are still open at some place."""
    starts: list[int] = []
    for token in _BRACE.finditer(text, start, end):
        if token[0] == "{":
            starts.append(token.start())
        elif token[0] == "}":
            del starts[-1:]
    return starts


def _record_at(text: str, start: int) -> tuple[int, int] | None:
    try:
        content, end = DECODER.raw_decode(text, start)
    except RecursionError:
        raise too_deep("JSON") from None
    except ValueError:
        return None
    is_record = any(name in content for name in FIELD_LISTS) or (
        content.get("deleted") is True and "id" in content
    )
    return (start, end) if is_record else None


def _unescaped(escapes: re.Match[bytes]) -> bytes:
    # As references, the characters fit whatever encoding the bytes around them are in.
    return str(json.loads(b'"%s"' % escapes[0])).encode("ascii", "xmlcharrefreplace")
