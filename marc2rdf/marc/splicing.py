"""Replacing some fields of a record, and nothing else.

A librarian who compares a mended file with the original should see only the mends. But a mend is worked out
on cleaned text, in which a decomposed é, say, has been composed. So wherever a subfield of the new field
equals a cleaned subfield of the old one, the old subfield is written back as it was.

`splice` does that on the bytes of an ISO 2709 record, and `replace_fields` on a record in any form.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import TypeAlias

from marc2rdf.marc import encodings, marc8
from marc2rdf.marc.conforming import conforming_leader, with_codes
from marc2rdf.marc.forms.iso2709_layout import (
    DELIMITER_BYTES,
    FIELD_END,
    RawField,
    RawRecord,
    field_offsets,
    raw_record,
)
from marc2rdf.marc.leader import CHARACTER_CODING, UNICODE
from marc2rdf.marc.record import Field, Subfield, cleaned_subfields
from marc2rdf.marc.verbatim import ControlField, VerbatimRecord
from marc2rdf.marc.writing import DirectoryEntry, DoesNotFitError, iso2709_from_directory, iso2709_from_fields

# The fields that take the place of a field, by its tag and its index among the fields with that tag.
# `{("086", 1): [first, second]}` splits the second 086 in two, and an empty list removes a field.
Replacements: TypeAlias = Mapping[tuple[str, int], list[Field]]

# The two escapes that go back to ASCII in MARC-8.
_BACK_TO_ASCII = (b"\x1b(B", b"\x1bs")


def replace_fields(record: VerbatimRecord, replacements: Replacements) -> list[ControlField | Field]:
    """Return a record's written fields with the replacements made. The record itself is not changed."""
    fields: list[ControlField | Field] = []
    tags = [field.tag for field in record.written]
    for old_field, new_fields in zip(record.written, _replacements_in_order(tags, replacements), strict=True):
        if new_fields is None or isinstance(old_field, ControlField):
            fields.append(old_field)
            continue
        as_written = {_cleaned(old_field.tag, subfield): subfield for subfield in old_field.subfields}
        for new_field in new_fields:
            subfields = [as_written.get(subfield, subfield) for subfield in new_field.subfields]
            fields.append(Field(new_field.tag, new_field.indicators, subfields))
    return fields


def splice(frame: bytes, replacements: Replacements, encoding: str | None) -> bytes:
    """Return an ISO 2709 record with the replacements made.

    Every other byte stays, apart from the lengths and the directory, so a MARC-8 record remains MARC-8.
    `encoding` is the encoding that the user insists on, if any. Raise `DoesNotFitError` if the record is too
    damaged to take apart, or cannot hold the new fields.
    """
    record = raw_record(frame)
    if record is None:
        raise DoesNotFitError("its directory is damaged")
    if not encoding:
        says_unicode = record.leader[CHARACTER_CODING] == ord(UNICODE)
        encoding, _ = encodings.of_binary_record(frame, says_unicode)

    # For each field of the record, the fields to write in its place: usually just that same field.
    successors: list[list[RawField]] = []
    tags = [tag for tag, _ in record.fields]
    for (tag, content), new_fields in zip(
        record.fields, _replacements_in_order(tags, replacements), strict=True
    ):
        if new_fields is None:
            successors.append([(tag, content)])
        else:
            successors.append([(field.tag, _encoded_field(field, content, encoding)) for field in new_fields])

    if record.has_sound_directory:
        return _with_same_layout(frame, record, successors)
    leader = conforming_leader(record.leader.decode())
    return iso2709_from_fields(leader.encode(), chain.from_iterable(successors))


def _with_same_layout(frame: bytes, record: RawRecord, successors: list[list[RawField]]) -> bytes:
    """Return the record with each field's successors where that field lay.

    The data may have gaps, and may be in another order than the directory. Both are kept.
    """
    _, _, old_data = frame.partition(FIELD_END)
    old_offsets = field_offsets(frame)
    indexes_in_data_order = sorted(range(len(record.fields)), key=lambda index: old_offsets[index])

    entries: list[list[DirectoryEntry]] = [[] for _ in record.fields]
    new_data = bytearray()
    copied_up_to = 0
    for index in indexes_in_data_order:
        gap = old_data[copied_up_to : old_offsets[index]]
        new_data += gap
        for tag, content in successors[index]:
            terminated = content + FIELD_END
            entries[index].append(DirectoryEntry(tag, length=len(terminated), offset=len(new_data)))
            new_data += terminated
        _, old_content = record.fields[index]
        copied_up_to = old_offsets[index] + len(old_content) + len(FIELD_END)
    new_data += old_data[copied_up_to:]
    return iso2709_from_directory(record.leader, list(chain.from_iterable(entries)), bytes(new_data))


def _replacements_in_order(tags: Iterable[str], replacements: Replacements) -> Iterator[list[Field] | None]:
    """Yield the replacement for each of a record's fields, given their tags, or None where the field stays."""
    occurrences: Counter[str] = Counter()
    for tag in tags:
        yield replacements.get((tag, occurrences[tag]))
        occurrences[tag] += 1


def _encoded_field(field: Field, old_content: bytes, encoding: str) -> bytes:
    """Return the bytes of a new field, using the old field's bytes for the subfields that have not changed."""
    reusable = _reusable_subfields(field.tag, old_content, encoding)
    try:
        parts = [field.indicators.encode("ascii")]
        # After a delimiter, the first letter of text without a code would become its code.
        for code, value in with_codes(field):
            parts.append(reusable.get((code, value)) or _encoded_text(code + value, encoding))
    except UnicodeError:
        raise DoesNotFitError(f"the new {field.tag} cannot be written in {encoding}") from None
    return DELIMITER_BYTES.join(parts)


def _reusable_subfields(tag: str, content: bytes, encoding: str) -> dict[Subfield, bytes]:
    """Return the bytes of each of a field's subfields that can be copied, by its cleaned code and value."""
    reusable = {}
    # Of several spellings of one subfield, the last to make its first appearance is used.
    for written in dict.fromkeys(content.split(DELIMITER_BYTES)[1:]):
        # In MARC-8, a character set that is left switched on would garble the subfield that comes next.
        ends_in_ascii = b"\x1b" not in written or written.endswith(_BACK_TO_ASCII)
        if written and ends_in_ascii:
            text = encodings.decode(written, encoding)
            reusable[_cleaned(tag, (text[:1], text[1:]))] = written
    return reusable


def _encoded_text(text: str, encoding: str) -> bytes:
    return marc8.encode(text) if encoding == encodings.MARC8 else text.encode(encoding)


def _cleaned(tag: str, subfield: Subfield) -> Subfield:
    """Return a subfield as reading leaves it, or unchanged if reading drops it."""
    cleaned = cleaned_subfields(tag, [subfield])
    return cleaned[0] if cleaned else subfield
