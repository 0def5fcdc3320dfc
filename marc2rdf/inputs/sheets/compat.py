"""The id of a row that has none, as version 1.1 made it. It is part of published IRIs, so it must not change."""

from marc2rdf.findings import MADE_UP_ID_PREFIX
from marc2rdf.marc.record import Record
from marc2rdf.numbers import sudoc


def made_up_id(number_cell: str, title: str, *, is_sudoc_column: bool) -> str:
    """Return an id from a row's call number as it was typed, and its title.

    Version 1.1 took each line of the cell for one number. The id is the digest of the record that this gives,
    so that an update finds the row again although its numbers are read better.
    """
    record = Record()
    for line in number_cell.splitlines():
        number = line.strip()
        if number:
            indicators = "0 " if is_sudoc_column or sudoc.resembles(number) else "  "
            record.add("086", indicators, [("a", number)])
    if title:
        record.add("245", "00", [("a", title)])
    return MADE_UP_ID_PREFIX + record.digest()
