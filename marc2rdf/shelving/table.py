"""A shelved list: the librarian's own columns, and then those that marc2rdf adds."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyoxigraph import Literal

from marc2rdf.files.cell_values import CellValue, plain_value, text_of
from marc2rdf.files.outputs import Output, open_output, refuse_to_replace
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import write_table
from marc2rdf.files.workbook_writer import write_workbook
from marc2rdf.findings import Tally
from marc2rdf.rows import Rows
from marc2rdf.shelving.lists import ListRow, WholeList
from marc2rdf.shelving.matches import Match, Matches, MatchKind
from marc2rdf.shelving.places import Place
from marc2rdf.sparql.answers import Answer
from marc2rdf.wording import counted

_PLACE_COLUMNS = ("shelf_number", "office", "office_name", "problem", "source_row")
_MATCH_COLUMNS = ("match", "match_record", "match_number", "match_title", "match_url")
_FORMAT_BY_SUFFIX = {name: name for name in ("table", "csv", "tsv", "xlsx", "json")}
_WORDS_BY_MATCH = {
    MatchKind.NUMBER: "with the same number",
    MatchKind.CANCELLED: "with a cancelled number",
    MatchKind.SERIAL: "under a serial",
}


class _ShelvedRow(NamedTuple):
    row: ListRow
    place: Place
    match: Match | None


@dataclass(kw_only=True)
class Reading:
    """What came to light while the list and the sources were read."""

    findings: Tally
    notes: list[str] = field(default_factory=list)
    input_files: list[str] = field(default_factory=list)


class Shelving(Rows):
    """A list in shelf order, as a sequence of rows. Each row is a dictionary by column.

        shelving = marc2rdf.shelve("weeding.xlsx", against="catalogue")
        print(shelving)
        shelving.write("shelved.xlsx")

    A date from a workbook is a `date`, a number an `int` or a `float`, and an empty cell None. In `columns`, a
    repeated name gets a number, as in `office_2`. A file keeps the list's own headings exactly as they were.
    """

    problems: int
    """The number of rows that have something in the column `problem`."""
    matches: Counter[str]
    """The number of rows by their kind of match: `number`, `cancelled` or `serial`."""
    findings: Tally
    """The faults in reading the list and the sources."""
    notes: list[str]
    """What was left out of the list, such as a title, and how many numbers each source had."""

    def __init__(
        self, whole_list: WholeList, places: list[Place], matches: Matches | None, reading: Reading
    ) -> None:
        rows = [
            _ShelvedRow(row, place, matches.best_for(row) if matches else None)
            for row, place in zip(whole_list.rows, places, strict=True)
        ]
        rows.sort(key=lambda shelved: shelved.place.order)  # Rows with one number keep their order.

        self._own_width = len(whole_list.headings)
        self._is_compared = matches is not None
        self._has_several_sheets = len({row.sheet for row in whole_list.rows}) > 1
        added_columns = list(_PLACE_COLUMNS)
        if self._is_compared:
            added_columns += _MATCH_COLUMNS
        if self._has_several_sheets:
            added_columns.append("source_sheet")
        super().__init__(_distinct([*whole_list.headings, *added_columns]), rows, self._plain_cells)
        self._headings = whole_list.headings + self.columns[self._own_width :]
        self._input_files = reading.input_files

        self.problems = sum(1 for place in places if place.problem)
        self.matches = Counter(str(shelved.match.kind) for shelved in rows if shelved.match)
        self.findings = reading.findings
        self.notes = whole_list.notes + reading.notes

    @property
    def complete(self) -> bool:
        """Whether all of the list and of the sources could be read."""
        return not self.findings.severities["error"]

    def write(self, output: Output, format: str | None = None) -> None:
        """Write the list to a path or a binary stream, as table, csv, tsv, xlsx or json.

        Without `format`, the suffix of the file decides. Raises `OutputError` rather than overwrite an input.
        """
        format = table_format(format, output)
        refuse_to_replace(output, self._input_files)
        rows = map(self._cells_as_read, self._items)
        problem_column = self._own_width + _PLACE_COLUMNS.index("problem")
        with open_output(output) as stream:
            if format == "xlsx":
                write_workbook(
                    stream, self._headings, rows, is_highlighted=lambda cells: cells[problem_column]
                )
            elif format == "json":
                terms = [tuple(map(_as_term, cells)) for cells in rows]
                Answer(self.columns, terms, boolean=None, is_graph=False).write(stream, format)
            else:
                write_table(stream, format, self._headings, (list(map(text_of, cells)) for cells in rows))

    def __str__(self) -> str:
        """Return a few lines with the counts."""
        lines = [
            *self.notes,
            f"{counted(len(self), 'row')} in shelf order, {self.problems:,} with a problem.",
        ]
        if self._is_compared:
            counts = [f"{self.matches[kind]:,} {words}" for kind, words in _WORDS_BY_MATCH.items()]
            lines.append(
                f"Matches: {', '.join(counts)}, {len(self) - self.matches.total():,} without a match."
            )
        return "\n".join(lines)

    def _remarks(self) -> list[str]:
        return super()._remarks() + str(self).splitlines()

    def _cells_as_read(self, shelved: _ShelvedRow) -> list[CellValue]:
        row, place, match = shelved
        cells = row.values + [None] * (self._own_width - len(row.values))
        cells += [place.shelf_number, place.office, place.office_name, place.problem, row.number]
        if match:
            cells += [str(match.kind), match.record, match.number, match.title, match.url]
        elif self._is_compared:
            cells += [None] * len(_MATCH_COLUMNS)
        if self._has_several_sheets:
            cells.append(row.sheet)
        return cells

    def _plain_cells(self, shelved: _ShelvedRow) -> Sequence[Any]:
        return [plain_value(cell) for cell in self._cells_as_read(shelved)]


def table_format(name: str | None, output: Output | None) -> str:
    """Return the format that is asked for, else the one that the output's name implies, else "table"."""
    return choose_format(name, output, _FORMAT_BY_SUFFIX, "table")


def _distinct(headings: Iterable[str]) -> list[str]:
    """Return a name for each column that no earlier column has: `office`, and then `office_2`."""
    names = []
    taken = set()
    for position, heading in enumerate(headings, 1):
        plain_name = heading or f"column_{position}"
        name = plain_name
        count = 1
        while name in taken:
            count += 1
            name = f"{plain_name}_{count}"
        taken.add(name)
        names.append(name)
    return names


def _as_term(cell: CellValue) -> Literal | None:
    value = plain_value(cell)
    if value is None:
        return None
    return Literal(value if isinstance(value, int | float) else text_of(cell))
