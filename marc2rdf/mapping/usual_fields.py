"""The part of the hot path that says what a usual record is, and reads one. `usual_works` explains the whole.

One pattern matches the whole outline of a usual record, as `marc/forms/outlines.py` describes it. So a single call
checks every field's place and characters, and picks out what is needed. A record that does not match is unusual, which
is never an error: the record then takes the ordinary way.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from marc2rdf.mapping import field_856, work_links
from marc2rdf.mapping.works import title_of, without_final_punctuation
from marc2rdf.marc.forms.iso2709 import plain_subfields
from marc2rdf.marc.forms.outlines import in_tag_order
from marc2rdf.marc.leader import FORMAT_BY_TYPE, Format
from marc2rdf.marc.record import Field
from marc2rdf.numbers.addresses import PLAIN_ADDRESS, web_address
from marc2rdf.rdf.terms import LOBID

_TEXT = "[ -~]*+"  # Printable ASCII, which every encoding reads alike.
_INDICATORS = "[ 0-9]{2}"
_SUBFIELDS = "\x1f[\x1f-~]*+"
_NOT_A = f"(?>\x1f[b-z0-9]{_TEXT})*+"
_NOT_U = f"(?>\x1f[a-tv-z0-9]{_TEXT})*+"
# These two lack the " and \ that a literal must escape, and have no blanks at their ends. A number has no $ either.
_TRIMMED_DATA = r"[ !#-\[\]-~]+(?<! )"
_NUMBER = r"(?! )[ !#%-\[\]-~]++(?<! )"


def _field(tag: str, content: str) -> str:
    return f"(?>\x1d{tag}\x1e{content}\x1e)"


# A Bibliographic record that is not deleted.
_TYPES = "".join(code for code, format in FORMAT_BY_TYPE.items() if format is Format.BIBLIOGRAPHIC)
_LEADER = f".{{5}}[^d][{_TYPES}](?P<level>.).{{16}}"

_STANDARD_NUMBER_FIELD = _field("(?:010|020|022)", f"{_INDICATORS}{_SUBFIELDS}")
# Without an 085 or `all_dewey`, an 082 or an 083 gives no triples.
_DEWEY_FIELD = _field("08[23]", f"{_INDICATORS}{_SUBFIELDS}")
# An 856 has at most one address.
_FIELD_856 = _field("856", f"{_INDICATORS}(?=\x1f){_NOT_U}(?:\x1fu{_TEXT}{_NOT_U})?")

# A 035 has one $a, with either an OCLC number or a number that gives no link.
_OCLC_PREFIX = r"\(OCoLC\)(?:oc[mn]|on)?0*+"
_OCLC_DIGITS = "[1-9][0-9]{0,11}"
_LOCAL_NUMBER = f"(?![ -~]*(?i:ocolc|de-)){_TEXT}"
_FIRST_OCLC_035 = _field("035", f"{_INDICATORS}\x1fa{_OCLC_PREFIX}(?P<oclc_number>{_OCLC_DIGITS}){_NOT_A}")
_LOCAL_035 = _field("035", rf"{_INDICATORS}\x1fa(?!\(OCoLC){_LOCAL_NUMBER}{_NOT_A}")
_ANY_035 = _field("035", f"{_INDICATORS}\x1fa(?:{_OCLC_PREFIX}{_OCLC_DIGITS}|{_LOCAL_NUMBER}){_NOT_A}")

# An 086 has a number, and perhaps cancelled ones. A plain one is the record's only 086, and has just a SuDoc number.
_PLAIN_086 = _field("086", f"0 \x1fa(?P<plain_number>{_NUMBER})") + "(?!\x1d086)"
_ANY_086 = _field("086", f"[0 ] \x1fa{_NUMBER}(?>\x1fz{_NUMBER})*+")

# In most titles each part follows a mark of punctuation, so that a blank is all it takes to join the parts. The medium
# in $h is left out as far as its closing bracket.
_MORE_PARTS = f"(?>(?<=[.,:;=/])\x1f[bnp](?! ){_TEXT})*+"
_WITHOUT_BRACKET = r"[ -\\^-~]*+"
_PUNCTUATED_TITLE = (
    f"{_INDICATORS}\x1fa(?![ \x1e\x1f])(?P<title>{_TEXT}{_MORE_PARTS})"
    rf"(?:(?<! )\x1fh{_WITHOUT_BRACKET}\](?P<after_medium>{_WITHOUT_BRACKET}{_MORE_PARTS}))?"
    f"(?>\x1fc{_TEXT})?+"
)

_is_plain_field = re.compile(f"{_INDICATORS}{_SUBFIELDS}").fullmatch
_oclc_numbers_in = re.compile(f"\x1fa{_OCLC_PREFIX}({_OCLC_DIGITS})").findall
_tags_and_subfields_in = re.compile(_field("(...)", f"..({_SUBFIELDS})")).findall
_values_of_a_in = re.compile(f"\x1fa({_TEXT})").findall
# An address either needs no escaping or may need it. The other groups are what stands before and after it.
_addresses_in = re.compile(
    _field("856", f"(..{_NOT_U})(?:\x1fu(?:({PLAIN_ADDRESS.pattern})|({_TEXT})))?({_NOT_U})")
).findall
_ONLINE_COPY = LOBID.fulltextOnline


class UsualRecord(NamedTuple):
    """What the pattern picks out of a usual record, in the order of its groups. What the record lacks is empty.

    An attribute that is named for several fields holds their part of the outline.
    """

    level: str
    """The bibliographic level, in leader/07."""
    id: str
    agency: str
    field_008: str
    standard_number_fields: str
    oclc_number: str
    """The first in a 035."""
    later_035s: str
    plain_number: str
    """The number of a record whose only 086 has a SuDoc number and nothing else."""
    fields_086: str
    """The 086s of any other record."""
    title: str
    """A punctuated title up to the medium, still with its delimiters."""
    after_medium: str
    other_245: str
    """The content of a 245 whose title is not of that kind."""
    fields_856: str


def read(outlines: list[str | None], *, all_dewey: bool) -> list[UsualRecord | None]:
    """Return what each outline says, or None where a record is unusual."""
    match_outline = _usual_outline(all_dewey).fullmatch
    records = []
    for outline in outlines:
        match = outline and (match_outline(outline) or match_outline(in_tag_order(outline)))
        records.append(UsualRecord._make(match.groups("")) if match else None)
    return records


@cache
def _usual_outline(all_dewey: bool) -> re.Pattern[str]:
    """Return the pattern of a usual record's outline, whose fields must be in the order of their tags.

    An outline has every field that the mapper reads, so a field that is not named here makes a record unusual.
    """
    parts = [
        _LEADER,
        _field("001", f" *+(?P<id>{_TRIMMED_DATA}) *+"),
        _field("003", f" *+(?P<agency>{_TRIMMED_DATA})? *+") + "?",
        _field("008", f"(?P<field_008>{_TEXT})") + "?",
        f"(?P<standard_number_fields>{_STANDARD_NUMBER_FIELD}*+)",
        f"{_LOCAL_035}*+(?:{_FIRST_OCLC_035}{_LOCAL_035}*+(?P<later_035s>{_ANY_035}*+))?",
        "" if all_dewey else f"{_DEWEY_FIELD}*+",
        f"(?:{_PLAIN_086}|(?P<fields_086>{_ANY_086}++))",
        _field("245", f"(?:{_PUNCTUATED_TITLE}|(?P<other_245>[^\x1d\x1e]++))") + "?",
        f"(?P<fields_856>{_FIELD_856}*+)",
    ]
    return re.compile("".join(parts), re.DOTALL)


def title(record: UsualRecord) -> str | None:
    """Return a record's title, or None if its 245 must be parsed, because it has more than ASCII or is malformed."""
    if not record.other_245:
        parts = record.title + record.after_medium
        if "\x1f" in parts:
            parts = parts.replace("\x1fb", " ").replace("\x1fn", " ").replace("\x1fp", " ")
        return without_final_punctuation(parts)
    if _is_plain_field(record.other_245):
        return title_of(Field("245", record.other_245[:2], plain_subfields(record.other_245)))
    return None


def links(record: UsualRecord) -> list[str]:
    """Return the statements that `work_links` makes of a record's identifiers and addresses, in the same order."""
    statements: list[str] = []
    if record.oclc_number:
        statements += work_links.oclc_links(record.oclc_number)
    if record.later_035s:
        for number in _oclc_numbers_in(record.later_035s):
            statements += work_links.oclc_links(number)
    if record.agency:
        statements += work_links.links_of_001(record.agency, record.id, statements)
    if record.standard_number_fields:
        for tag, subfields in _tags_and_subfields_in(record.standard_number_fields):
            for written in _values_of_a_in(subfields):
                statements += work_links.standard_number_links(tag, written)
    if record.fields_856:
        statements += _online_copies(record.fields_856)
    return statements if len(set(statements)) == len(statements) else list(dict.fromkeys(statements))


def _online_copies(fields_856: str) -> list[str]:
    statements = []
    is_document = True
    for before, plain_address, other_address, after in _addresses_in(fields_856):
        is_document = _leads_to_the_document(before, after, is_document)
        address = web_address(other_address) if other_address else plain_address
        if is_document and address:
            statements.append(f"{_ONLINE_COPY} <{address}>")
    return statements


@lru_cache(maxsize=4096)
def _leads_to_the_document(before_address: str, after_address: str, follows_the_document: bool) -> bool:
    field = Field("856", before_address[:2], plain_subfields(before_address + after_address))
    return field_856.leads_to_the_document(field, follows_the_document=follows_the_document)
