"""A work's 008, and what else it takes to keep the work's SuDoc numbers in their place on the shelf.

Whether the 950 of `I 19.3:950` is a year or a number in a series depends on the record's dates and series
statement (see `numbers.years`). The graph has only the first date, but its sort key shows what was decided.
Where the first date alone would decide otherwise, the brief record says what the key shows:

    950 is a number    490 0#$vno. 950
    950 is a year      1950 as the second date in the 008
"""

import itertools

from marc2rdf.brief.reading import Described
from marc2rdf.mapping.series_numbers import numbers_in_series
from marc2rdf.marc.record import Field, Record
from marc2rdf.marc.verbatim import ControlField
from marc2rdf.numbers import sudoc
from marc2rdf.rdf.terms import MC, RDFS, SCHEMA

_LENGTH_OF_008 = 40
_NOT_CODED = "|"
# The day on which the record was entered is unknown, and MARC allows no fill character there.
_DATE_ENTERED = "000000"
# No real number has more. It bounds the combinations that are tried.
_MAX_YEARS_IN_A_NUMBER = 4


def date_fields(work: Described, is_serial: bool) -> list[ControlField | Field]:
    """Return an 008 if the year of publication is known, and a 490 if the shelf order needs one."""
    graph = work.graph
    year = graph.text(graph.first(work.subject, SCHEMA.publication) or "", SCHEMA.startDate)[:4]
    # A serial's status is unknown (u), and so is its last year.
    dates = f"u{year}uuuu" if is_serial else f"{_NOT_CODED}{year}"
    if not year:
        dates = ""

    wanted = _numbers_in_series_by_call_number(work)
    for call_number, in_series in wanted.items():
        years_missed = _judged_by(dates, call_number) - in_series
        if years_missed:
            dates = dates[:5] + sudoc.full_year(min(years_missed))
    numbers_missed: set[str] = set()
    for call_number, in_series in wanted.items():
        numbers_missed |= in_series - _judged_by(dates, call_number)

    fields: list[ControlField | Field] = [_field_008(dates)] if dates else []
    fields += [Field("490", "0 ", [("v", f"no. {digits}")]) for digits in sorted(numbers_missed)]
    return fields


def _field_008(dates: str) -> ControlField:
    return ControlField("008", f"{_DATE_ENTERED}{dates}".ljust(_LENGTH_OF_008, _NOT_CODED))


def _judged_by(dates: str, call_number: str) -> set[str]:
    """Return the seeming years that the mapper would file as numbers, if a record had only these dates."""
    record = Record()
    record.add_control(*_field_008(dates))
    return numbers_in_series(record, call_number)


def _numbers_in_series_by_call_number(work: Described) -> dict[str, set[str]]:
    """Return, for each SuDoc number that seems to hold a year, the elements that its key files as numbers."""
    wanted: dict[str, set[str]] = {}
    for node in work.nodes:
        sort_key = work.graph.text(node, MC.sortKey)
        call_number = work.graph.text(node, RDFS.label)
        years = sudoc.years_in(call_number)[:_MAX_YEARS_IN_A_NUMBER]
        if not sort_key or not years:
            continue
        for size in range(len(years) + 1):
            for not_years in itertools.combinations(years, size):
                if sudoc.sort_key(call_number, not_years) == sort_key:
                    wanted.setdefault(call_number, set(not_years))
    return wanted
