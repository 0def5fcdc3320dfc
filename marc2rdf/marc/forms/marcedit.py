r"""MarcEdit and MARCBreaker text, the form of `.mrk` files.

    =LDR  00000nam a2200000 a 4500
    =001  d1
    =086  0\$aA 1.1:$zB 2
    =245  10$aCaf{acute}e for {dollar}5

In the indicators and the control fields, a blank is a backslash. `mnemonics.py` explains the braces.
"""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_indicators, split_subfields
from marc2rdf.marc.forms.mnemonics import expand
from marc2rdf.marc.forms.paragraphs import TaggedLine, lines_of, paragraphs
from marc2rdf.marc.forms.tagged_lines import Syntax, parse_lines
from marc2rdf.marc.record import Record

_FIELD = re.compile(r"\s*=(?P<tag>\w{3})(?:\s{1,2}|$)(?P<body>.*)")
_DAMAGED_FIELD = re.compile(
    r"""
      \s* =                                              # the tag is damaged: =24510$aTrees
    | \W* (?: [0-9]{3} | [A-Z]{3} ) (?: [ ]{2} | \t )    # the = is lost or mistyped: 086  0\$aA 1.1:
    | \W* [0-9]{2,3} \s+ [0-9\\\#]{2} \$                 # and more is lost with it: 86 0\$aA 1.1:
    | \W* [0-9]{3} [0-9\\]{2} \$                         # or the spaces are: 0860\$aA 1.1:
    """,
    re.VERBOSE,
)


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the frame of each record."""
    return paragraphs(lines_of(blocks), _tagged)


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame."""
    return parse_lines(frame, settings, lambda _lines: Syntax(_tagged, _add_field, _DAMAGED_FIELD))


def _tagged(line: str) -> TaggedLine | None:
    match = _FIELD.fullmatch(line)
    return TaggedLine(match["tag"], match["body"]) if match else None


def _add_field(record: Record, tag: str, body: str) -> None:
    if is_control(tag, "$" in body):
        record.add_control(tag, expand(body.replace("\\", " ")))
        return
    indicators, text = split_indicators(_with_trimmed_indicators(body), "$")
    subfields = []
    for code, value in split_subfields(text, "$"):
        if code == "{":
            # The code is itself a mnemonic, as in `${dollar}`.
            expanded = expand(code + value)
            subfields.append((expanded[:1], expanded[1:]))
        else:
            subfields.append((code, expand(value)))
    record.add(tag, indicators, subfields)


def _with_trimmed_indicators(body: str) -> str:
    """Return a body without any spaces around its two indicators, whose own blanks would be backslashes."""
    head, delimiter, text = body.partition("$")
    indicators = head.strip()
    if len(indicators) == 2:
        return indicators + delimiter + text
    return body
