"""`shelve`: a librarian's list back whole, in shelf order, checked and compared."""

import dataclasses
import os
from collections.abc import Iterable
from typing import Any

from marc2rdf.findings import Finding
from marc2rdf.inputs.sheets.errors import NotSheetError
from marc2rdf.inputs.sheets.headings import Role, parse_column_choices
from marc2rdf.inputs.sheets.offices import read_office_table
from marc2rdf.inputs.sheets.rows import name_of
from marc2rdf.inputs.sources import Source, Sources, as_sources
from marc2rdf.options import Options
from marc2rdf.pipeline.bookkeeper import Bookkeeper
from marc2rdf.pipeline.converter import Converter
from marc2rdf.pipeline.listener import Listener, listener_or
from marc2rdf.pipeline.run import Run
from marc2rdf.shelving.catalogues import offer_run, offer_store
from marc2rdf.shelving.lists import read_list
from marc2rdf.shelving.matches import Matches
from marc2rdf.shelving.other_lists import offer_list
from marc2rdf.shelving.places import places_of
from marc2rdf.shelving.table import Reading, Shelving
from marc2rdf.store.embedded import has_store
from marc2rdf.wording import counted


def shelve(
    sheet: Source,
    *,
    against: Sources = (),
    options: Options | None = None,
    listener: Listener | None = None,
) -> Shelving:
    """Return every row and column of a sheet or a bare list, in shelf order, with each row's office and problem.

        shelving = marc2rdf.shelve("weeding.xlsx", against=["catalogue", "offers.csv"])
        shelving.write("shelved.xlsx")

    `sheet` is a path, bytes or a binary stream. `against` is one source or several to compare it with, and each may
    be MARC, RDF, a store's folder or another sheet. The list is held in memory, and the sources are not.
    """
    options = options or Options()
    listener = listener_or(Listener, listener)
    offices = read_office_table(options.offices)
    bookkeeper = Bookkeeper(listener)
    whole_list = read_list(sheet, _with_number_choice_only(options), bookkeeper)

    sources = list(as_sources(against))
    reading = Reading(findings=bookkeeper.summary.findings, input_files=_paths_among([sheet, *sources]))
    matches = None
    if sources:
        matches = Matches(whole_list.rows)
        for source in sources:
            count = _offer(source, matches, options, _Relay(listener, bookkeeper))
            reading.notes.append(_note_on(source, count))
    return Shelving(whole_list, places_of(whole_list.rows, offices), matches, reading)


class _Relay(Listener):
    """Adds the findings of a source to those of the list, so that one tally has them all."""

    def __init__(self, listener: Listener, bookkeeper: Bookkeeper) -> None:
        self._listener = listener
        self.bookkeeper = bookkeeper

    def on_finding(self, finding: Finding) -> None:
        self.bookkeeper.report(finding)

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        self._listener.on_progress(stage, done, total)


def _offer(source: Any, matches: Matches, options: Options, relay: _Relay) -> int:
    """Offer the numbers of one source to `matches`, and return how many it has."""
    if isinstance(source, str | os.PathLike) and has_store(source):
        return offer_store(source, matches)
    if hasattr(source, "read"):  # A stream cannot be read again after it has turned out to be no sheet.
        source = source.read()
    try:
        return offer_list(source, matches, options, relay.bookkeeper)
    except NotSheetError:
        return offer_run(Run(source, Converter(options), relay, accept_rdf=True), matches)


def _with_number_choice_only(options: Options) -> Options:
    """Leave out the other choices of columns. They can only be meant for a sheet that the list is compared with."""
    choice = parse_column_choices(options.columns).get(Role.NUMBER)
    return dataclasses.replace(options, columns=(f"{Role.NUMBER}={choice}",) if choice else ())


def _paths_among(sources: Iterable[object]) -> list[str]:
    return [os.fspath(source) for source in sources if isinstance(source, str | os.PathLike)]


def _note_on(source: object, count: int) -> str:
    return f"Compared with {name_of(source)}, which has {counted(count, 'call number')}."
