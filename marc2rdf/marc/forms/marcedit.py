"""MarcEdit and MARCBreaker text: `=086  0\\$aA 1.1:`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.forms.mnemonics import expand
from marc2rdf.marc.forms.paragraphs import lines_of, paragraphs
from marc2rdf.marc.forms.tagged_lines import Syntax, TaggedLine, read_lines
from marc2rdf.marc.record import Record

_LINE = re.compile(r"\s*=(\w{3})(?:\s{1,2}|$)(.*)")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut a document into its records."""
    return paragraphs(lines_of(blocks), _tagged)


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record."""
    return read_lines(frame, reading, lambda _: Syntax(_tagged, _add))


def _tagged(line: str) -> TaggedLine | None:
    found = _LINE.fullmatch(line)
    return TaggedLine(found[1], found[2]) if found else None


def _add(record: Record, tag: str, body: str) -> None:
    if is_control(tag):
        record.add_control(tag, expand(body.replace("\\", " ")))
        return
    # Extra spaces may stand around the indicators, which write their own blanks as backslashes.
    head, delimiter, rest = body.partition("$")
    if len(head) > 2 and len(head.strip()) == 2:
        body = head.strip() + delimiter + rest
    indicators = body[:2].partition("$")[0]
    subfields = split_subfields(body[len(indicators) :], "$")
    texts = ((code, expand(value) if code != "{" else expand(code + value)) for code, value in subfields)
    # A code that is itself a sign, such as $, is written as a mnemonic.
    record.add(
        tag, indicators, [(text[:1], text[1:]) if code == "{" else (code, text) for code, text in texts]
    )
