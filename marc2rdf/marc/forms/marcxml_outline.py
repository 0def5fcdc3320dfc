"""The outline of a MARCXML record, for the hot path. `outlines.py` says what an outline is.

Programs write MARCXML in only a few ways, and a pattern reads those in half the time that lxml needs just to parse.
The pattern covers the whole record, the fields that are not needed too. So it accepts only what is well-formed, and
whatever else a record has in it is left to lxml to judge.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.marc.forms import marcxml
from marc2rdf.marc.forms.common import ParseSettings, any_of_tags

_BLANKS = "[ \t\r\n]*+"
_PLAIN_CHARACTER = "[ !#-%'-;=-~]"  # Printable ASCII, without " & and <.
_START_AND_LEADER = re.compile(
    rf"(?P<start><(?P<qualifier>(?:\w+:)?)record[^<>]*+>){_BLANKS}"
    rf"<(?P=qualifier)leader>(?P<leader>{_PLAIN_CHARACTER}{{24}})</(?P=qualifier)leader>"
)
# An & that starts neither one of XML's own entities, nor a reference to a character that XML surely allows.
_DOUBTFUL_REFERENCE = re.compile(
    r"&(?!(?:amp|lt|gt|quot|apos|#[1-9][0-9]{1,3}|#[1-4][0-9]{4}|#x[0-9a-cA-C]?[0-9a-fA-F]{2,3});)"
)
# A reference to a character is not worked out, but only marked as more than ASCII. The &amp; must come last.
_REFERENCES = {"&#": "\x80", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}
_has_end_of_cdata = re.compile("]]>").search  # This takes half the time of `in`.
_END_OF_CODE = re.compile('">(?<=\x1f...)')


class _Dialect(NamedTuple):
    """How to read records whose elements have one prefix, or none."""

    needed_fields: Callable[[str, int], list[tuple[str, ...]]]
    """Lists the parts of each needed field from a position on. The last item is for the text after the fields."""
    end_of_record: str
    start_of_subfield: str
    end_of_subfield: re.Pattern[str]


def outline(frame: bytes, settings: ParseSettings) -> str | None:
    """Return a record's outline, or None if the record is not plainly well-formed, or its encoding is in doubt."""
    text, faults = settings.text_of(frame)
    head = _START_AND_LEADER.match(text)
    if faults or not head or _has_doubtful_characters(text):
        return None
    dialect = _dialect_if_sound(head["start"], head["qualifier"], settings.tags)
    if dialect is None:
        return None
    fields = dialect.needed_fields(text, head.end())
    rest = fields.pop()[-1] if fields else ""
    if rest != dialect.end_of_record:
        return None

    pieces = [head["leader"]]
    for control_tag, data, early_tag, first_indicator, second_indicator, late_tag, subfields, _ in fields:
        # Each field has just one of these tags, and either data or all the rest.
        tag = control_tag or early_tag or late_tag
        pieces.append(f"\x1d{tag}\x1e{data}{first_indicator}{second_indicator}{subfields}\x1e")
    # The markup of all the subfields goes at once: `<subfield code="a">B 2</subfield>` becomes `▼aB 2`.
    result = dialect.end_of_subfield.sub("", "".join(pieces))
    result = result.replace(dialect.start_of_subfield, "\x1f")
    result = _END_OF_CODE.sub("", result)
    if "&" in result:
        for reference, character in _REFERENCES.items():
            result = result.replace(reference, character)
    return result


def _has_doubtful_characters(text: str) -> bool:
    """Return whether a record has what XML forbids in text, or what an outline would take for a delimiter."""
    if "\x1e" in text or "\x1f" in text or _has_end_of_cdata(text):
        return True
    return "&" in text and _DOUBTFUL_REFERENCE.search(text) is not None


@lru_cache(maxsize=256)
def _dialect_if_sound(start_tag: str, qualifier: str, tags: frozenset[str]) -> _Dialect | None:
    """Return how to read the records that begin with a tag, or None if lxml finds a fault in that tag."""
    empty_record = f"{start_tag}<{qualifier}leader/></{qualifier}record>"
    if marcxml.parse(empty_record.encode(), ParseSettings()).faults:
        return None
    return _dialect(qualifier, tags)


@lru_cache(maxsize=16)
def _dialect(qualifier: str, tags: frozenset[str]) -> _Dialect:
    control = f"{qualifier}controlfield"
    data = f"{qualifier}datafield"
    subfield = f"{qualifier}subfield"
    other_tag = f'tag="(?!{any_of_tags(tags)})[0-9A-Za-z]{{3}}"'
    indicators = f'ind1="{_PLAIN_CHARACTER}" ind2="{_PLAIN_CHARACTER}"'
    subfields = f'(?><{subfield} code="{_PLAIN_CHARACTER}">[^<]*+</{subfield}>{_BLANKS})++'

    other_field = (
        f"<{data} (?:{indicators} {other_tag}|{other_tag} {indicators})>{_BLANKS}{subfields}</{data}>"
        f"|<{control} {other_tag}>[^<]*+</{control}>"
    )
    # The tag stands either before the indicators or after them.
    needed_field = (
        f'<{control} tag="(00[0-9])">([^<]*+)</{control}>'
        f'|<{data} (?:tag="([0-9A-Za-z]{{3}})" )?ind1="({_PLAIN_CHARACTER})" ind2="({_PLAIN_CHARACTER})"'
        f'(?(3)| tag="([0-9A-Za-z]{{3}})")>{_BLANKS}({subfields})</{data}>'
    )
    # Each match skips the other fields, and ends with a needed one or with all that is left.
    pattern = f"{_BLANKS}(?>(?:{other_field}){_BLANKS})*+(?:{needed_field}|(.+))"
    return _Dialect(
        needed_fields=re.compile(pattern, re.DOTALL).findall,
        end_of_record=f"</{qualifier}record>",
        start_of_subfield=f'<{subfield} code="',
        end_of_subfield=re.compile(f"</{subfield}>{_BLANKS}"),
    )
