"""Records that pymarc has read or a program has built, which the Python API accepts in place of a file."""

from typing import TYPE_CHECKING

from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.leader import CHARACTER_CODING, UNICODE
from marc2rdf.marc.record import Record

if TYPE_CHECKING:
    import pymarc


def from_pymarc(original: "pymarc.Record | None", record_class: type[Record] = Record) -> Record:
    """Return a copy of a pymarc record, with all its fields, as an instance of `record_class`.

    pymarc's reader yields None for a record that it could not read, which becomes an unreadable record
    here. With `to_unicode=False` it leaves the values as bytes, which are decoded as leader/09 says.
    """
    if original is None:
        return Record.unreadable(Fault(Cause.NO_FIELDS))
    record = record_class(str(original.leader))
    encoding = encodings.UTF8 if record.leader[CHARACTER_CODING] == UNICODE else encodings.MARC8

    def as_text(value: str | bytes | None) -> str:
        if isinstance(value, bytes):
            return encodings.decode(value, encoding)
        return value or ""

    for field in original.fields:
        if field.control_field:
            record.add_control(field.tag, as_text(field.data))
        else:
            indicators = "".join([indicator or " " for indicator in field.indicators or ()])
            subfields = [(as_text(code), as_text(value)) for code, value in field.subfields]
            record.add(field.tag, indicators, subfields)
    return record
