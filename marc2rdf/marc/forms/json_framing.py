"""Finding MARC records in JSON, so that an ill-formed record costs no other.

The document is never decoded as a whole. It may be larger than memory, and an API may wrap its records in
anything. They are found in two steps:

1. The stream is cut into *stretches*, wherever a record plainly starts. Damage, such as a string that is
   never closed, then cannot reach beyond its stretch.
2. In each stretch, a key such as "leader" or "subfields" shows that a record is there. The record is the
   nearest object around that key which has a list of fields.

    {"total": 2, "records": [  {"leader": ..., "fields": [...]},  {"leader": ..., "fields": [...]}]}
    stretch 1                  stretch 2                          stretch 3

A stretch holds several records if their starts are not plain. A record may also be MARCXML in a string, as
in HathiTrust's replies. Its frame is then XML.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.errors import EmptyInputError, NotMarcError
from marc2rdf.files.limits import NESTING_DEPTH, check_record_size, too_deep
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import xml_framing
from marc2rdf.marc.forms.common import Framed

# Numbers stay text, so that a class number that was written without quotation marks keeps its zeros.
DECODER = json.JSONDecoder(strict=False, parse_float=str, parse_int=str)
# The keys under which a record has its fields. The second is Sierra's.
FIELD_LIST_KEYS = ("fields", "varFields")

# How many of the objects around a key may be tried as its record: subfield, body, field and the record itself.
_MAX_LEVELS_IN_RECORD = 4
# How much of the previous block is searched again, for the start of a record that lies across two blocks.
_OVERLAP_BYTES = 10_000

# The start of a string that holds MARCXML. Some encoders escape the angle bracket.
_XML_STRING = re.compile(rb'"(?:<|\\u003[cC])(?:\?xml|(?:\w+:)?(?:record|collection)\b)')

# A quotation mark inside a string is escaped, so this finds a record's start even after a damaged record.
_RECORD_START = re.compile(
    rb"""
    \{ \s*
    (?: # A few simple members, such as "id": 7, and then the leader or the first field.
        (?: "[^"]*" \s* : \s* (?: "[^"]*" | [\w.-]+ ) \s* , \s* ){0,8}
        (?: "leader" \s* : | "fields" \s* : \s* \[ \s* \{ \s* "\w{3}" )
      | # An entry of Sierra's: its id, and then one of Sierra's own keys.
        "id" \s* : \s* "? \w+ "? \s* , \s*
        " (?: (?:updated|created|deleted)Date | deleted | varFields | fixedFields ) "
    )
    | (?<! \\ ) %s
    """
    % _XML_STRING.pattern,
    re.VERBOSE,
)

_SIGN_OF_RECORD = re.compile(
    r"""
    " (?<! \\" )    # the start of a key, and not a quotation mark within a string
    (?: (?: leader | subfields? | varFields | marcTag | 00[1-9] | 08[56] ) " \s* :
      | tag" \s* : \s* "\d{3}" \s* , \s* " (?: value | data | content | ind )
      | (?P<deletion> deleted" \s* : \s* true )
    )
    """,
    re.VERBOSE,
)

# A string, which may lack its closing quotation mark.
_STRING = re.compile(r'"(?>[^"\\]++|\\.)*+(?P<closing_quote>")?', re.DOTALL)
# Strings are matched too, so that the braces within them are passed over.
_STRING_OR_BRACE = re.compile(_STRING.pattern + "|[{}]", re.DOTALL)
# Escapes are taken in runs, because the two halves of a surrogate pair must be decoded together.
_ESCAPES = re.compile(rb'(?:\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])+')
# More opening brackets than the limit allows, with no closing bracket among them.
_EMPTY_LIST = re.compile(rb"\s*\[\s*\]\s*")
_TOO_MANY_OPENINGS = re.compile(rb"(?:[\[{][^\[\]{}]*+){%d}" % (NESTING_DEPTH + 1))


class _Span(NamedTuple):
    """Where a record lies in its stretch."""

    start: int
    end: int
    is_whole: bool


def frames(blocks: Iterable[bytes]) -> Iterator[Framed]:
    """Yield the frame of each record in a document, and a fault if the document stops between two records.

    At the end, raise `NotMarcError` if there was no record.
    """
    has_records = False
    has_damaged_record = False
    is_empty_list = False
    open_brackets = 0
    for number, stretch in enumerate(_stretches(blocks)):
        if number == 0 or stretch.strip():
            is_empty_list = number == 0 and _EMPTY_LIST.fullmatch(stretch) is not None
        # Latin-1 has one character for each byte, so positions in the text are positions in the stretch.
        text = stretch.decode("latin-1")
        position = 0
        for span in _record_spans(text):
            for framed in _frames_in(stretch[span.start : span.end]):
                has_records = True
                yield framed
            if not span.is_whole:
                has_damaged_record = True
            open_brackets += _bracket_balance(text[position : span.start])
            position = span.end
        open_brackets += _bracket_balance(text[position:])

    if is_empty_list:
        raise EmptyInputError("it is a list without records")
    if not has_records:
        raise NotMarcError("it seems to be JSON, but not MARC-in-JSON")
    # A damaged record may have swallowed the closing brackets, and is reported in any case.
    if open_brackets > 0 and not has_damaged_record:
        yield Fault(Cause.FILE_CUT)


def _stretches(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the whole stream, cut wherever a record plainly starts."""
    data = b""
    for block in blocks:
        search_from = max(len(data) - _OVERLAP_BYTES, 0)
        data += block
        if _TOO_MANY_OPENINGS.search(data, search_from):
            raise too_deep("JSON")
        start = 0
        # The search begins one byte in, so as not to find the start of the current stretch again.
        for record_start in _RECORD_START.finditer(data, search_from + 1):
            yield data[start : record_start.start()]
            start = record_start.start()
        data = data[start:]
        check_record_size(len(data))
    yield data


def _record_spans(stretch: str) -> Iterator[_Span]:
    """Yield where each record in a stretch lies. A damaged record takes all that is left of the stretch."""
    position = 0
    # A stretch starts with a string where that string holds MARCXML.
    string = _STRING.match(stretch)
    if string:
        yield _Span(start=0, end=string.end(), is_whole=bool(string["closing_quote"]))
        position = string.end()

    while sign := _SIGN_OF_RECORD.search(stretch, position):
        object_starts = _open_objects(stretch, position, sign.start())
        # "deleted" is a key of the record itself, whereas the other signs may lie deep in a field.
        levels = 1 if sign["deletion"] else _MAX_LEVELS_IN_RECORD
        span = _innermost_record(stretch, object_starts[-levels:])
        if span:
            yield span
            position = span.end
        elif sign["deletion"]:
            # Other things than records may be called deleted.
            position = sign.end()
        else:
            start = object_starts[0] if object_starts else position
            yield _Span(start=start, end=len(stretch), is_whole=False)
            return


def _open_objects(text: str, start: int, end: int) -> list[int]:
    """Return the positions of the objects that begin after `start` and are still open at `end`, outermost first."""
    object_starts: list[int] = []
    for token in _STRING_OR_BRACE.finditer(text, start, end):
        if token[0] == "{":
            object_starts.append(token.start())
        elif token[0] == "}" and object_starts:
            object_starts.pop()
    return object_starts


def _innermost_record(text: str, object_starts: list[int]) -> _Span | None:
    """Return the innermost of some nested objects that is well-formed and is a record, or None."""
    for start in reversed(object_starts):
        try:
            content, end = DECODER.raw_decode(text, start)
        except RecursionError:
            raise too_deep("JSON") from None
        except ValueError:
            continue
        has_fields = any(key in content for key in FIELD_LIST_KEYS)
        is_deletion = content.get("deleted") is True and "id" in content
        if has_fields or is_deletion:
            return _Span(start=start, end=end, is_whole=True)
    return None


def _frames_in(value: bytes) -> Iterable[Framed]:
    """Return the frames in a JSON value: the value itself, or the MARCXML records that a string holds."""
    if not _XML_STRING.match(value):
        return [value]
    between_quotes = value[1:].removesuffix(b'"')
    xml = _ESCAPES.sub(_unescaped, between_quotes)
    if not xml_framing.MARC_ELEMENT.search(xml):
        return []
    return xml_framing.frames([xml])


def _unescaped(escapes: re.Match[bytes]) -> bytes:
    """Return the XML for a run of JSON's escapes."""
    characters: str = json.loads(b'"%s"' % escapes[0])
    # As references, the characters fit whatever encoding the bytes around them are in.
    return characters.encode("ascii", "xmlcharrefreplace")


def _bracket_balance(wrapping: str) -> int:
    """Return how many brackets the text between two records opens, less how many it closes."""
    outside_strings = _STRING.sub("", wrapping)
    opened = outside_strings.count("[") + outside_strings.count("{")
    closed = outside_strings.count("]") + outside_strings.count("}")
    return opened - closed
