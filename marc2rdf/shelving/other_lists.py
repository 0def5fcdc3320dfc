"""Comparing a list with another sheet, such as a list of the documents that other libraries have offered."""

import dataclasses
import itertools
from collections import defaultdict

from marc2rdf.inputs.sheets.call_numbers import call_numbers_in
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.errors import SheetError
from marc2rdf.inputs.sheets.headings import Role, is_usual_heading, parse_column_choices
from marc2rdf.inputs.sheets.tables import Table
from marc2rdf.inputs.sources import Source
from marc2rdf.numbers.addresses import web_address
from marc2rdf.options import Options
from marc2rdf.pipeline.bookkeeper import Bookkeeper
from marc2rdf.shelving.matches import Match, Matches, MatchKind
from marc2rdf.shelving.sheets import checked_rows, tables_of

_ROWS_SAMPLED_FOR_TITLES = 200


def offer_list(source: Source, matches: Matches, options: Options, bookkeeper: Bookkeeper) -> int:
    """Offer the numbers of a sheet to `matches`, and return how many it has. `source` may be read several times."""
    *first_attempts, last_attempt = _attempts(options)
    for attempt in first_attempts:
        try:
            return _offer_tables(source, matches, attempt, bookkeeper)
        except SheetError:
            continue
    return _offer_tables(source, matches, last_attempt, bookkeeper)


def _attempts(options: Options) -> list[Options]:
    """Return the options to try in turn, since `--columns` may be meant for the list and not for this sheet.

    A heading that the user chose shows by itself whether it fits. A position fits any sheet, so a call number's
    position is used only if the sheet cannot be read without it.
    """
    choices = parse_column_choices(options.columns)
    without_choices = dataclasses.replace(options, columns=())
    if not choices.get(Role.NUMBER, "").isdecimal():
        return [options, without_choices]
    other_choices = tuple(f"{role}={choice}" for role, choice in choices.items() if role is not Role.NUMBER)
    return [dataclasses.replace(options, columns=other_choices), without_choices, options]


def _offer_tables(source: Source, matches: Matches, options: Options, bookkeeper: Bookkeeper) -> int:
    tables = tables_of(source, options, bookkeeper)
    return sum(_offer_table(table, matches, bookkeeper) for table in tables)


def _offer_table(table: Table, matches: Matches, bookkeeper: Bookkeeper) -> int:
    columns = table.layout.columns
    rows = checked_rows(table, bookkeeper)
    sample = list(itertools.islice(rows, _ROWS_SAMPLED_FOR_TITLES))
    title_column = columns[Role.TITLE] if Role.TITLE in columns else _wordiest_column(sample, table)

    count = 0
    for row in itertools.chain(sample, rows):
        for number in call_numbers_in(row.cell(columns[Role.NUMBER])):
            count += 1
            if not matches.wants(number):
                continue
            match = Match(
                kind=MatchKind.NUMBER,
                record=table.id_of(row) or f"{table.sheet.name}, row {row.number}",
                number=number,
                title=row.cell(title_column),
                url=next(filter(None, map(web_address, row.cells)), ""),
            )
            # A bare stem is the only way in which a list can name a serial.
            matches.offer(number, match, is_serial=True)
    return count


def _wordiest_column(rows: list[SheetRow], table: Table) -> int | None:
    """Guess which column of a sheet without a heading has the titles: the one with the most different words."""
    heading = table.layout.heading
    if heading and any(map(is_usual_heading, heading.cells)):
        return None
    words: defaultdict[int, set[str]] = defaultdict(set)
    for row in rows:
        for column, cell in enumerate(row.cells):
            if column not in table.layout.columns.values():
                words[column].update(word for word in cell.split() if word.isalpha())
    return max(
        (column for column in words if words[column]), key=lambda column: len(words[column]), default=None
    )
