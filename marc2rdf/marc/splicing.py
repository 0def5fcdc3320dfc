"""Replacing some fields of a record, and nothing else."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from marc2rdf.marc import encodings, marc8
from marc2rdf.marc.forms.iso2709 import raw_fields
from marc2rdf.marc.record import Field, Subfield, cleaned_subfields
from marc2rdf.marc.verbatim import ControlField, VerbatimRecord
from marc2rdf.marc.writing import DoesNotFitError, assembled, in_order

# By a field's tag and its place among those with that tag, the fields that take its place.
Replacements: TypeAlias = Mapping[tuple[str, int], list[Field]]


def replace_fields(record: VerbatimRecord, replacements: Replacements) -> list[ControlField | Field]:
    """Give a record's fields with some replaced. A subfield that stays keeps its very text."""
    fields: list[ControlField | Field] = []
    tags = (each.tag for each in record.written)
    for field, new in zip(record.written, _for_each(tags, replacements), strict=True):
        if new is None or isinstance(field, ControlField):
            fields.append(field)
            continue
        kept = {_clean(field.tag, subfield): subfield for subfield in field.subfields}
        fields += [
            Field(each.tag, each.indicators, [kept.get(own, own) for own in each.subfields]) for each in new
        ]
    return fields


def splice(frame: bytes, replacements: Replacements, encoding: str | None) -> bytes:
    """Replace fields in ISO 2709. Every other byte stays, apart from the lengths and the directory."""
    parts = raw_fields(frame)
    if parts is None:
        raise DoesNotFitError("its directory is damaged")
    leader, fields, is_sound = parts
    encoding = encoding or encodings.of_binary_record(frame, says_unicode=leader[9:10] == b"a")[0]
    contents = [
        [(tag, data)] if new is None else [(each.tag, _encoded(each, data, encoding)) for each in new]
        for (tag, data), new in zip(fields, _for_each((tag for tag, _ in fields), replacements), strict=True)
    ]
    if not is_sound:
        return in_order(leader, (field for each in contents for field in each))
    # The data may have gaps, and another order than the directory's.
    base = frame.index(b"\x1e") + 1
    offsets = [int(frame[at + 7 : at + 12]) for at in range(len(leader), base - 1, 12)]
    entries: dict[int, list[tuple[str, int, int]]] = {}
    data, copied = bytearray(), 0
    for at in sorted(range(len(fields)), key=offsets.__getitem__):
        data += frame[base + copied : base + offsets[at]]
        copied = offsets[at] + len(fields[at][1]) + 1
        for tag, content in contents[at]:
            entries.setdefault(at, []).append((tag, len(content) + 1, len(data)))
            data += content + b"\x1e"
    return assembled(
        leader,
        [entry for at in sorted(entries) for entry in entries[at]],
        bytes(data) + frame[base + copied :],
    )


def _for_each(tags: Iterable[str], replacements: Replacements) -> Iterator[list[Field] | None]:
    seen: Counter[str] = Counter()
    for tag in tags:
        yield replacements.get((tag, seen[tag]))
        seen[tag] += 1


def _encoded(field: Field, original: bytes, encoding: str) -> bytes:
    pieces = {piece: encodings.decode(piece, encoding) for piece in original.split(b"\x1f")[1:] if piece}
    # In MARC-8, an escape may reach into the next subfield.
    kept = {
        _clean(field.tag, (text[:1], text[1:])): piece
        for piece, text in pieces.items()
        if b"\x1b" not in piece or piece.endswith((b"\x1b(B", b"\x1bs"))
    }
    try:
        written = [kept.get(each) or _in_encoding("".join(each), encoding) for each in field.subfields]
        return b"\x1f".join([field.indicators.encode("ascii"), *written])
    except UnicodeError:
        raise DoesNotFitError(f"the new {field.tag} cannot be written in {encoding}") from None


def _in_encoding(text: str, encoding: str) -> bytes:
    return marc8.encode(text) if encoding == encodings.MARC8 else text.encode(encoding)


def _clean(tag: str, subfield: Subfield) -> Subfield:
    return next(iter(cleaned_subfields(tag, [subfield])), subfield)
