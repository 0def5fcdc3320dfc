"""Whether a record that could be read only in part may lack some of its fields.

Such a record is still converted. But an update does not let it remove or replace a stored record, since what
it lacks may be the very 086 that the stored one has.
"""

import re
from collections.abc import Collection

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.record import Record

# After these, the fields that were read may be another record's, or another column's.
_CAUSES_OF_MIXING = (Cause.SECOND_ID, Cause.UNEVEN_ROW)
# The tag at the start of a quoted line that is not a field: '=500\\$aA note', '.500. |aA note'.
_TAG_OF_STRAY_LINE = re.compile(r"""['"]\W{0,2}(?P<tag>\d{3})(?!\d)""")
# A program that exports these forms always writes a title. They have no mark at the end of a record.
_EXPORTED_TEXT_FORMS = ("marcedit", "aleph", "flat")
_FIRST_TAG_AFTER_NUMBERS = "100"


def may_lack_fields(record: Record, mapped_tags: Collection[str]) -> bool:
    """Return whether a record's faults leave any doubt that it has all of its fields with some tags."""
    for fault in record.faults:
        if fault.cause in _CAUSES_OF_MIXING:
            return True
        if fault.cause is Cause.STRAY_TEXT and not _is_harmless(fault, record, mapped_tags):
            return True
    return False


def seems_cut_off(record: Record, form: str) -> bool:
    """Return whether a Bibliographic record stops among its numbers, in a form that would not show a cut."""
    if form not in _EXPORTED_TEXT_FORMS or "245" in record.fields:
        return False
    return not _has_field_from(record, _FIRST_TAG_AFTER_NUMBERS)


def _is_harmless(stray_line: Fault, record: Record, mapped_tags: Collection[str]) -> bool:
    """Return whether a line that could not be read was clearly some other field, and not where a file broke off."""
    match = _TAG_OF_STRAY_LINE.match(str(stray_line.details[0]))
    if match is None or match["tag"] in mapped_tags:
        return False
    tag = match["tag"]
    return tag > max(filter(str.isdigit, mapped_tags)) or _has_field_from(record, f"{int(tag) + 1:03}")


def _has_field_from(record: Record, first_tag: str) -> bool:
    return any(tag >= first_tag and tag.isdigit() for tag in record.reparse().fields)
