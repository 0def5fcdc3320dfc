"""What the readers of all forms share. The package's docstring explains frames."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, TypeAlias

from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.result_pages import ResultPage
from marc2rdf.marc.leader import FORMAT_BY_TYPE, RECORD_TYPE, Format
from marc2rdf.marc.record import Record, Subfield

# The bytes of one record, or a record that needs no parsing, such as a deletion that OAI-PMH announces.
Frame: TypeAlias = bytes | Record
# All that a framer can yield: frames, and what concerns the document as a whole.
Framed: TypeAlias = Frame | Fault | ResultPage

# The codes in leader/06 of the records that are read only in part.
_PARTLY_READ_TYPES = {code for code, format in FORMAT_BY_TYPE.items() if format is not Format.CLASSIFICATION}


class ParseSettings(NamedTuple):
    """How to parse the frames of one document.

    The defaults read every field, and let each record's bytes decide its encoding.
    """

    tags: frozenset[str] | None = None
    """The tags of the fields that are needed, or None for all."""
    encoding: str | None = None
    """The encoding that the user insists on, which overrules everything else."""
    declared_encoding: str | None = None
    """The encoding that the document declares, which may be wrong."""
    record_class: type[Record] = Record
    """The class of the records to make."""

    def tags_for(self, leader: str) -> frozenset[str] | None:
        """Return the tags to read in a record with this leader, or None for all.

        A Classification record is always read whole. So is a record whose leader names no format, because
        its tags must then show the format.
        """
        record_type = leader[RECORD_TYPE : RECORD_TYPE + 1]
        return self.tags if record_type in _PARTLY_READ_TYPES else None

    def text_of(self, frame: bytes) -> tuple[str, list[Fault]]:
        """Return the text of a frame in any form but ISO 2709, and the faults of its encoding."""
        if self.encoding:
            return encodings.decode(frame, self.encoding), []
        encoding, fault = encodings.of_text(frame, self.declared_encoding)
        faults = [fault] if fault else []
        return encodings.decode(frame, encoding), faults


# This is asked for every field, and the cache answers faster than the function.
@lru_cache(maxsize=1024)
def is_control(tag: str, has_subfields: bool = False) -> bool:
    """Return whether a field is a control field: the standard's 00X, or Aleph's FMT.

    Some catalogues, HathiTrust among them, export FMT as a data field.
    """
    return tag.startswith("00") or (tag == "FMT" and not has_subfields)


def any_of_tags(tags: frozenset[str] | None) -> str:
    """Return a regular expression for some tags, or for any tag if none are given."""
    if not tags:
        return "..."
    # Tags grouped by their first digit, as in `0(?:01|86)|2(?:45)`, are tried in half the time.
    alternatives = []
    for first_digit, group in groupby(sorted(tags), key=lambda tag: tag[0]):
        endings = "|".join(tag[1:] for tag in group)
        alternatives.append(f"{first_digit}(?:{endings})")
    return "|".join(alternatives)


def split_subfields(body: str, delimiter: str) -> list[Subfield]:
    """Return the subfields in the text that follows a field's indicators.

    "$aA 1.1:$zB 2" has ("a", "A 1.1:") and ("z", "B 2"). Text before the first delimiter is kept as a
    subfield with an empty code, so that the shapes can report it.
    """
    stray_text, *parts = body.split(delimiter)
    subfields = [(part[0], part[1:]) for part in parts if part]
    if stray_text.strip():
        subfields.insert(0, ("", stray_text))
    return subfields


def split_indicators(body: str, delimiter: str) -> tuple[str, str]:
    """Return a field's indicators and the text after them. An early delimiter leaves fewer than two indicators."""
    indicators, _, _ = body[:2].partition(delimiter)
    return indicators, body[len(indicators) :]
