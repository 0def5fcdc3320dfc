"""What library systems mean by certain records in their OAI-PMH and SRU replies.

    999 ff$i5c7f...$t1        FOLIO: the record is suppressed from discovery, and so must not be published
    a leader and no fields    Koha: the record exists, but Koha cannot parse it

Neither has that meaning in a file. There a 999 is the library's own business, and an export is no server's excuse.
"""

import re

from marc2rdf.marc.record import Record

_FOLIO_TAG = "999"
_FOLIO_INDICATORS = "ff"
# The subfield `t` with the value 1, as in `code="t">1<`. SRU may escape the quote and the bracket.
_SUPPRESSION_FLAG = re.compile(rb"""code=(?:["']|&\w+;)t(?:["']|&\w+;)\s*(?:>|&gt;)\s*1""")


def is_suppressed(record: Record, frame: bytes) -> bool:
    """Return whether FOLIO has marked a record as suppressed. `frame` is the XML that the record was parsed from."""
    # Every record of FOLIO and Koha has a 999. Looking at the bytes first spares nearly all a second parse.
    tag_position = frame.find(_FOLIO_TAG.encode())
    if tag_position < 0 or not _SUPPRESSION_FLAG.search(frame, tag_position):
        return False
    fields = record.reparse(frozenset({_FOLIO_TAG})).get(_FOLIO_TAG)
    return any(field.indicators == _FOLIO_INDICATORS and "1" in field.values("t") for field in fields)


def has_no_fields(record: Record) -> bool:
    """Return whether a record is nothing but a leader, counting the fields that were not needed too."""
    if record.control or record.fields:
        return False
    whole_record = record.reparse()
    return not (whole_record.control or whole_record.fields)
