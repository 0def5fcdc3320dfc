"""Records that pymarc has read or a program has built."""

from typing import TYPE_CHECKING

from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.record import Record

if TYPE_CHECKING:
    import pymarc


def from_pymarc(source: "pymarc.Record | None", kind: type[Record] = Record) -> Record:
    """Take a pymarc record. None is what pymarc's reader gives for one that it could not read."""
    if source is None:
        return Record.unreadable(Fault(Cause.NO_FIELDS))
    record = kind(str(source.leader))
    encoding = encodings.UTF8 if record.leader[9] == "a" else encodings.MARC8

    def text(value: str | bytes | None) -> str:
        return encodings.decode(value, encoding) if isinstance(value, bytes) else value or ""

    for field in source.fields:
        if field.control_field:
            record.add_control(field.tag, text(field.data))
        else:
            indicators = "".join([each or " " for each in field.indicators or ()])
            record.add(field.tag, indicators, [(text(code), text(value)) for code, value in field.subfields])
    return record
