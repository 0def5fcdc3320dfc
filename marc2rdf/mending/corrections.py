"""A cataloguer's own corrections: the rows of a sheet of findings, matched to the fields that they mean.

A row names a record, shows a field, and has the corrected field in the column `suggestion`:

    record   field                  suggestion
    702084   086 0#$aA 13/28:AN 4   086 0#$aA 13.28:AN 4

A spreadsheet drops leading zeros, so this row may mean the record 000702084. A row that could mean several
records, or none, is never guessed at. It is noted in `CorrectionSheet.problems` under its number.
"""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from marc2rdf.errors import InputError
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.rows import rows_of_file
from marc2rdf.marc.record import Field, cleaned_subfields
from marc2rdf.mending.drafts import printed
from marc2rdf.mending.mender import Corrections
from marc2rdf.pipeline.converter import Outcome
from marc2rdf.rdf.ntriples import triples_in
from marc2rdf.rdf.terms import MC, plain
from marc2rdf.wording import printable

_REQUIRED_COLUMNS = ("record", "field", "suggestion")
# Between two fields in one cell: a line break, or blanks before something like "086 0#$" or "=086  0\$".
_BETWEEN_FIELDS = re.compile(r"\s*\n\s*|\s+(?==?[0-9]{3} {1,2}[^$]{2} ?\$)")
_MAX_QUOTED_CHARACTERS = 80


class _Target(NamedTuple):
    """One field of the records with one id."""

    record_id: str
    printed_field: str


@dataclass
class _Correction:
    """A row that has a suggestion, and the records that it has been found to fit."""

    row_number: int
    typed_id: str
    """The record's id, perhaps without its leading zeros."""
    typed_position: str
    """The record's number in its file, or an empty string."""
    old_field: str
    new_fields: list[Field]
    uncorrected: dict[str, set[str]] = field(default_factory=dict)
    """By id, the positions of the records that have the old field."""
    corrected: dict[str, set[str]] = field(default_factory=dict)
    """By id, the positions of the records that have the new fields already."""
    id_without_field: str = ""
    """The first id that fits the row, but whose record has neither."""

    def compare(self, outcome: Outcome, printed_fields: set[str]) -> None:
        """Note how the row stands to a record whose id fits."""
        position = str(outcome.position)
        if self.old_field in printed_fields:
            self.uncorrected.setdefault(outcome.name, set()).add(position)
        elif all(new_field.printed() in printed_fields for new_field in self.new_fields):
            self.corrected.setdefault(outcome.name, set()).add(position)
        elif not self.id_without_field:
            self.id_without_field = outcome.name

    def fitting_ids(self) -> list[str]:
        """Return the ids that the row may mean. Where ids differ only in their zeros, the position decides."""
        # A record that has had the correction counts too, or a second run would give it to another.
        positions_by_id = self.corrected | self.uncorrected
        ids_at_position = [
            record_id for record_id, positions in positions_by_id.items() if self.typed_position in positions
        ]
        return ids_at_position if len(ids_at_position) == 1 else sorted(positions_by_id)


class CorrectionSheet:
    """The corrections in a sheet, and what became of each.

    Call `match` once with all the records. Then call `note_refusals` for each record as it is written, and
    read `problems` at the end. Raises InputError if the sheet lacks the columns record, field and suggestion.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.problems: dict[int, str] = {}
        """By the number of a row, why it was not applied."""
        self._by_bare_id: dict[str, list[_Correction]] = {}
        for correction in self._read(path):
            self._by_bare_id.setdefault(correction.typed_id.lstrip("0"), []).append(correction)
        # Each field with what `validate` suggests for it, to tell those rows from rows that were typed.
        self._automatic: set[tuple[_Target, str]] = set()
        self._accepted_rows: dict[_Target, list[_Correction]] = {}

    def match(self, outcomes: Iterable[Outcome]) -> Corrections:
        """Return the corrections to make, given the outcomes of a mender on all the records.

        Nothing is decided before the last record, since only then is it known that a row fits just one id.
        """
        for outcome in outcomes:
            self._compare(outcome)
        corrections: dict[str, dict[str, list[Field]]] = {}
        for target, rows in self._rows_by_target().items():
            new_fields = self._agreed_fields(target, rows)
            if new_fields:
                corrections.setdefault(target.record_id, {})[target.printed_field] = new_fields
        return corrections

    def note_refusals(self, record_id: str, broken_rules: dict[str, str]) -> None:
        """Note the corrections of a record that were taken back. `broken_rules` says why, by printed field."""
        for printed_field, rule in broken_rules.items():
            for correction in self._accepted_rows.get(_Target(record_id, printed_field), ()):
                self.problems[correction.row_number] = f"the new field breaks the rule {rule}"

    def _compare(self, outcome: Outcome) -> None:
        """Compare a record with the rows that may mean it."""
        # An id may have lost zeros in the sheet, but cannot have gained any.
        similar = self._by_bare_id.get(outcome.name.lstrip("0"), ())
        candidates = [correction for correction in similar if outcome.name.endswith(correction.typed_id)]
        if not candidates:
            return
        printed_fields = _printed_fields(outcome)
        for correction in candidates:
            correction.compare(outcome, printed_fields)
        for finding in outcome.findings:
            if finding.field and finding.suggestion:
                self._automatic.add((_Target(outcome.name, finding.field.strip()), finding.suggestion))

    def _rows_by_target(self) -> dict[_Target, list[_Correction]]:
        """Group the rows that are still to be applied by their field, and note those that fit no single id."""
        rows_by_target: dict[_Target, list[_Correction]] = {}
        for corrections in self._by_bare_id.values():
            for correction in corrections:
                record_ids = correction.fitting_ids()
                if len(record_ids) != 1:
                    self.problems[correction.row_number] = _why_unmatched(correction, record_ids)
                elif record_ids[0] in correction.uncorrected:
                    target = _Target(record_ids[0], correction.old_field)
                    rows_by_target.setdefault(target, []).append(correction)
        return rows_by_target

    def _agreed_fields(self, target: _Target, rows: list[_Correction]) -> list[Field] | None:
        """Return the replacement that the rows for one field agree on, or else note that they disagree."""
        # A field with several findings has several rows. What was typed counts before what was suggested.
        typed_rows = [row for row in rows if (target, printed(row.new_fields)) not in self._automatic]
        deciding_rows = typed_rows or rows
        replacements = {printed(row.new_fields) for row in deciding_rows}
        if len(replacements) == 1:
            self._accepted_rows[target] = deciding_rows
            return deciding_rows[0].new_fields
        numbers = ", ".join(str(row.row_number) for row in deciding_rows)
        for row in deciding_rows:
            self.problems[row.row_number] = f"the rows {numbers} correct one field in different ways"
        return None

    def _read(self, path: str | os.PathLike[str]) -> Iterator[_Correction]:
        """Yield the corrections under each heading. Rows above the first heading are passed over."""
        columns: dict[str, int] = {}
        for row in rows_of_file(path, lambda cell: cell.strip().lower() in _REQUIRED_COLUMNS):
            heading = _as_heading(row)
            if heading:
                columns = heading
            elif columns:
                correction = self._read_row(row, columns)
                if correction:
                    yield correction
        if not columns:
            name = printable(os.fspath(path))
            raise InputError(f"{name}: has no heading with the columns {', '.join(_REQUIRED_COLUMNS)}")

    def _read_row(self, row: SheetRow, columns: dict[str, int]) -> _Correction | None:
        """Return a row's correction. Return None if the row has no suggestion, or has a problem."""
        typed_id = row.cell(columns["record"])
        old_field = row.cell(columns["field"])
        suggestion = row.cell(columns["suggestion"])
        new_fields = _typed_fields(suggestion)

        if row.is_broken and not new_fields:
            problem = "a quotation mark is left open, so this row has swallowed later ones"
        elif not suggestion:
            return None
        elif not new_fields:
            problem = f"{suggestion[:_MAX_QUOTED_CHARACTERS]!r} is not a field such as 086 0#$aA 1.1:"
        elif not (typed_id and old_field):
            problem = "it names no record, or no field"
        else:
            return _Correction(
                row_number=row.number,
                typed_id=typed_id,
                typed_position=row.cell(columns.get("position")),
                old_field=old_field,
                new_fields=new_fields,
            )
        self.problems[row.number] = problem
        return None


def _as_heading(row: SheetRow) -> dict[str, int] | None:
    """Return the index of each column by its name, or None if the row is not a heading."""
    columns: dict[str, int] = {}
    for index, cell in enumerate(row.cells):
        columns.setdefault(cell.lower(), index)
    return columns if all(name in columns for name in _REQUIRED_COLUMNS) else None


def _typed_fields(cell: str) -> list[Field] | None:
    """Return the fields in a cell, or None if any of its text is not a field."""
    fields = []
    for line in _BETWEEN_FIELDS.split(cell):
        typed = Field.from_printed(line)
        if typed is None or not re.fullmatch("[ 0-9]{2}", typed.indicators):
            return None
        # Clean the text as reading would, so that the field is what validation will later see.
        fields.append(Field(typed.tag, typed.indicators, cleaned_subfields(typed.tag, typed.subfields)))
    return fields


def _printed_fields(outcome: Outcome) -> set[str]:
    """Return the fields of a converted record, as the cells of a sheet hold them."""
    triples = triples_in(outcome.triples.decode())
    return {plain(value).strip() for _, predicate, value in triples if predicate == MC.marc}


def _why_unmatched(correction: _Correction, record_ids: list[str]) -> str:
    if record_ids:
        return f"it fits the records {', '.join(record_ids)}"
    if correction.id_without_field:
        return f"record {correction.id_without_field} does not have this field"
    return f"no record {correction.typed_id!r} has such a field"
