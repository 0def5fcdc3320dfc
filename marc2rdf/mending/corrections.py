"""A cataloguer's own corrections: the rows of a sheet of findings, matched to the fields that they mean."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.errors import InputError
from marc2rdf.inputs.sheets.rows import SheetRow, rows_of_file
from marc2rdf.marc.record import Field, cleaned_subfields
from marc2rdf.mending.drafts import printed
from marc2rdf.pipeline.converter import Outcome
from marc2rdf.rdf.terms import MC, plain
from marc2rdf.wording import printable

_COLUMNS = ("record", "field", "suggestion")
_FIELD_START = re.compile(r"\s*\n\s*|\s+(?==?[0-9]{3} {1,2}[^$]{2} ?\$)")
_PRINTED_FIELD = re.compile(rf'^\S+ {re.escape(MC.marc)} (".*") \.$', re.MULTILINE)


class Correction(NamedTuple):
    """A row with a suggestion."""

    row: int
    record: str
    field: str
    fields: list[Field]
    position: str


class CorrectionSheet:
    """The corrections in a sheet, and what became of each."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.problems: dict[int, str] = {}
        """By row, why it was not applied."""
        self._rows_of: dict[tuple[str, str], list[int]] = {}
        self._by_id: dict[str, list[Correction]] = {}
        for correction in self._read(path):
            self._by_id.setdefault(correction.record.lstrip("0"), []).append(correction)

    def match(self, outcomes: Iterable[Outcome]) -> dict[str, dict[str, list[Field]]]:
        """Go through all the records, since only the last can show that a row fits just one."""
        # By row and then by id, the positions of the records that have its field, or have had its correction.
        holders: dict[int, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        done: dict[int, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        automatic: set[tuple[str, str, str]] = set()
        states: dict[int, str] = {}
        for outcome in outcomes:
            name, position = outcome.name, str(outcome.position)
            own = [each for each in self._by_id.get(name.lstrip("0"), ()) if name.endswith(each.record)]
            if not own:
                continue
            fields = {plain(each).strip() for each in _PRINTED_FIELD.findall(outcome.triples.decode())}
            for each in own:
                if each.field in fields:
                    holders[each.row][name].add(position)
                elif fields.issuperset(printed(each.fields).split("\n")):
                    done[each.row][name].add(position)
                else:
                    states.setdefault(each.row, f"record {name} does not have this field")
            automatic |= {
                (name, str(f.field).strip(), f.suggestion) for f in outcome.findings if f.suggestion
            }
        wanted: dict[tuple[str, str], list[Correction]] = {}
        for each in (each for rows in self._by_id.values() for each in rows):
            # A record that has had the correction counts too, or a second run would give it to another.
            pending = holders.get(each.row, {})
            names = _narrowed(done.get(each.row, {}) | pending, each.position)
            if len(names) > 1:
                self.problems[each.row] = f"it fits the records {', '.join(names)}"
            elif not names:
                self.problems[each.row] = states.get(each.row, f"no record {each.record!r} has such a field")
            elif names[0] in pending:
                wanted.setdefault((names[0], each.field), []).append(each)
        return self._agreed(wanted, automatic)

    def refuse(self, record: str, rules: dict[str, str]) -> None:
        """Note, by field, the rules that the corrections of a record would have broken."""
        for field, rule in rules.items():
            for row in self._rows_of.get((record, field), ()):
                self.problems[row] = f"the new field breaks the rule {rule}"

    def _agreed(
        self, wanted: dict[tuple[str, str], list[Correction]], automatic: set[tuple[str, str, str]]
    ) -> dict[str, dict[str, list[Field]]]:
        corrections: dict[str, dict[str, list[Field]]] = {}
        for (name, field), rows in wanted.items():
            # A field with several findings has several rows. What was typed counts before what was suggested.
            rows = [each for each in rows if (name, field, printed(each.fields)) not in automatic] or rows
            if len({printed(each.fields) for each in rows}) == 1:
                corrections.setdefault(name, {})[field] = rows[0].fields
                self._rows_of[name, field] = [each.row for each in rows]
            else:
                listed = ", ".join(str(each.row) for each in rows)
                self.problems |= {
                    each.row: f"the rows {listed} correct one field in different ways" for each in rows
                }
        return corrections

    def _read(self, path: str | os.PathLike[str]) -> Iterator[Correction]:
        columns: dict[str, int] = {}
        for row in rows_of_file(path, lambda cell: cell.strip().lower() in _COLUMNS):
            names = {cell.lower(): at for at, cell in reversed(list(enumerate(row.cells)))}
            if names.keys() >= set(_COLUMNS):
                columns = names
            elif columns and (correction := self._correction(row, columns)):
                yield correction
        if not columns:
            raise InputError(
                f"{printable(os.fspath(path))}: has no heading with the columns {', '.join(_COLUMNS)}"
            )

    def _correction(self, row: SheetRow, columns: dict[str, int]) -> Correction | None:
        record, field, suggestion, position = (
            row.cell(columns.get(name)) for name in (*_COLUMNS, "position")
        )
        fields = [_clean(Field.from_printed(line)) for line in _FIELD_START.split(suggestion)]
        if row.is_broken and not all(fields):
            self.problems[row.number] = "a quotation mark is left open, so this row has swallowed later ones"
        elif suggestion and not all(fields):
            self.problems[row.number] = f"{suggestion[:80]!r} is not a field such as 086 0#$aA 1.1:"
        elif suggestion and not (record and field):
            self.problems[row.number] = "it names no record, or no field"
        elif suggestion:
            return Correction(row.number, record, field, list(filter(None, fields)), position)
        return None


def _clean(field: Field | None) -> Field | None:
    """Take typed text as reading would, so that a field is what validation will later see."""
    if field is None or not re.fullmatch("[ 0-9]{2}", field.indicators):
        return None
    return Field(field.tag, field.indicators, cleaned_subfields(field.tag, field.subfields))


def _narrowed(holders: dict[str, set[str]], position: str) -> list[str]:
    """Where ids differ only in their zeros, let the position decide."""
    placed = [name for name, positions in holders.items() if position in positions]
    return placed if len(placed) == 1 else sorted(holders)
