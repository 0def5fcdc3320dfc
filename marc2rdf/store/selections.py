"""Finding in the index the nodes that a named question starts from. There is a function for each `Selection`."""

import json
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from marc2rdf.numbers import sudoc
from marc2rdf.numbers.series_runs import SeriesRun
from marc2rdf.sparql.index import Listing
from marc2rdf.sparql.kinds import ValueKind
from marc2rdf.sparql.parameters import END_OF_KEYS
from marc2rdf.store.entries import bare_number
from marc2rdf.store.index_file import LAST_CHARACTER, SHELF_ORDER, IndexFile

# For agencies, offices and stems: each symbol with the stems under it.
StemsByDivision: TypeAlias = dict[ValueKind, dict[str, list[str]]]

# A Dewey number is filled up with zeros to this length, as 500 is.
_FILLED_LENGTH = 3


def group_stems(stems: Sequence[str]) -> StemsByDivision:
    """Group stems under their agencies, under their offices, and each under itself."""
    grouped: StemsByDivision = {
        ValueKind.SUDOC_AGENCY: {},
        ValueKind.SUDOC_OFFICE: {},
        ValueKind.SUDOC_STEM: {},
    }
    for stem in stems:
        symbols = {
            ValueKind.SUDOC_AGENCY: sudoc.agency_of(stem),
            ValueKind.SUDOC_OFFICE: sudoc.office_of(stem),
            ValueKind.SUDOC_STEM: stem,
        }
        for kind, symbol in symbols.items():
            if symbol:
                grouped[kind].setdefault(symbol, []).append(stem)
    return grouped


def shelved_numbers(
    file: IndexFile,
    stem_counts: Mapping[str, int],
    stems_by_division: StemsByDivision,
    values: Mapping[ValueKind, Sequence[str]],
) -> Listing[str]:
    """Return exactly the current SuDoc numbers that meet all the parameters, in shelf order."""
    stems = set(stem_counts)
    for kind, stems_by_symbol in stems_by_division.items():
        if kind in values:
            stems &= {stem for symbol in values[kind] for stem in _stems_under(symbol, kind, stems_by_symbol)}

    # The table has no index by stem. So read only the stretch from the first of these stems to the last.
    starts = [sudoc.start_of_keys(stem) for stem in stems] or [""]
    first_stem_key = min(starts)
    last_stem_key = max(start + END_OF_KEYS for start in starts)
    first_key = max([first_stem_key, *values.get(ValueKind.SHELF_START, ())])
    last_key = min([last_stem_key, *values.get(ValueKind.SHELF_END, ())])

    has_whole_stems = ValueKind.SHELF_START not in values and ValueKind.SHELF_END not in values
    length = sum(stem_counts[stem] for stem in stems) if has_whole_stems else None
    query = """
        SELECT node FROM numbers
        WHERE key BETWEEN ? AND ? AND NOT is_cancelled AND stem IN (SELECT value FROM json_each(?))"""
    return file.listing(
        str, query, [first_key, last_key, json.dumps(sorted(stems))], order=SHELF_ORDER, length=length
    )


def call_numbers(file: IndexFile, spellings: Sequence[str]) -> Listing[str]:
    """Return exactly the current numbers that are one of some spellings, which are in capitals and without blanks."""
    query = f"""
        SELECT node, key FROM numbers WHERE NOT is_cancelled AND bare IN (SELECT value FROM json_each(?))
        ORDER BY {SHELF_ORDER}"""
    candidates = file.rows(query, [json.dumps([bare_number(number) for number in spellings])])
    nodes = [node for node, key in candidates if sudoc.number_in_key(key).upper() in spellings]
    return Listing(len(nodes), lambda limit, offset: nodes[offset : offset + limit])


def cancelled_numbers(file: IndexFile, spellings: Sequence[str]) -> Listing[str]:
    """Return the cancelled numbers with the same letters and digits. The question then compares more closely."""
    query = "SELECT node FROM numbers WHERE is_cancelled AND bare IN (SELECT value FROM json_each(?))"
    return file.listing(str, query, [json.dumps([bare_number(number) for number in spellings])])


def components_under(file: IndexFile, labels: Sequence[str]) -> Listing[str]:
    """Return all the components that may lie under any of some labels. The question then drops those that do not."""
    query = f"""
        SELECT DISTINCT node FROM json_each(?) CROSS JOIN notations JOIN components USING (node)
        WHERE label BETWEEN value AND value || '{LAST_CHARACTER}'"""
    beginnings = [_shared_beginning(label) for label in labels]
    return file.listing(str, query, [json.dumps(beginnings)])


def _stems_under(symbol: str, kind: ValueKind, stems_by_symbol: Mapping[str, list[str]]) -> list[str]:
    """Return the stems under a symbol. A body within an office has some of that office's stems."""
    run = SeriesRun.parse(symbol) if kind is ValueKind.SUDOC_OFFICE else None
    if run is None:
        return stems_by_symbol.get(symbol, [])
    return [stem for stem in stems_by_symbol.get(run.office, ()) if run.holds(stem)]


def _shared_beginning(label: str) -> str:
    """Return how all the labels under one begin: "5" for "500", and "610" for the "610." that a span gives."""
    if len(label) == _FILLED_LENGTH:
        return label.rstrip("0")
    return label.rstrip(".")
