"""The hot path: from the bytes of a usual record, in ISO 2709 or MARCXML, straight to its N-Triples.

Nearly all the records in a catalogue of documents are alike. They have an id, a title, some links, and 086s with
nothing but numbers. For those, making a `Record`, a `Description` and its nodes is most of the work. Doing without
them converts such a record in less than half the time. There are four steps:

1. `marc/forms/outlines.py` cuts the needed fields out of the frame, as one text.
2. `usual_fields` has the pattern that reads this text, and that fails if there is anything unusual in it.
3. `usual_086` writes the lines of the 086s.
4. This module writes the other lines.

None of them has rules of its own. They write the lines that `works.describe` would write, in the same order, and leave
an unusual record to that function. `tests/mapping/test_usual_works.py` shows that the two agree byte for byte.
"""

from itertools import compress
from typing import TypeAlias

from marc2rdf.mapping import usual_fields, work_links
from marc2rdf.mapping.compat import digest_of
from marc2rdf.mapping.usual_086 import Usual086Writer, Written086s
from marc2rdf.mapping.usual_fields import UsualRecord
from marc2rdf.mapping.works import SERIAL, title_of
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.forms.outlines import outliner_of
from marc2rdf.marc.record import Record
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SCHEMA, lines_about, statement, text

# The id, the IRI, the document IRI, the N-Triples, their count, the digest, the number of 086s, and the stems.
UsualWork: TypeAlias = tuple[str, str, str, bytes, int, str, int, tuple[str, ...]]

# Each step is taken for so many records before the next step begins. The processor then keeps both the step's code and
# the records in its caches, which takes some 7% off the time of going record by record.
_RECORDS_IN_A_LOT = 50
# The lines that every work has beside those of its links and its 086s: its type, its id and its publication's owner.
_LINES_OF_EVERY_WORK = 3

_IS_WORK = statement(RDF.type, BF.Work)
_IS_SERIAL = statement(RDF.type, BF.Serial)
_ABOUT = MC.about
_CONTROL_AGENCY = MC.controlAgency
_IDENTIFIER = DCTERMS.identifier
_LABEL = RDFS.label
_PUBLICATION = SCHEMA.publication


class UsualWorks:
    """Maps the usual records of one document, whose id field must be 001.

    With `only_checked`, most lines are left out that the built-in shapes and their findings do not need, though the
    count is still of all. That saves a third of the SHACL engine's time, which mostly goes on parsing.
    """

    def __init__(
        self,
        form: str,
        settings: ParseSettings,
        iris: Iris,
        default_scheme_code: str,
        *,
        all_dewey: bool,
        only_checked: bool,
    ) -> None:
        self._form = form_named(form)
        self._outliner = outliner_of(form)
        self._settings = settings
        self._iris = iris
        self._only_checked = only_checked
        self._all_dewey = all_dewey
        self._writer_of_086s = Usual086Writer(iris, default_scheme_code, self._parse, only_checked)

    def describe(self, frames: list[bytes]) -> list[UsualWork | None]:
        """Return all that each record gives, or None where a record is not a usual one."""
        works = []
        for start in range(0, len(frames), _RECORDS_IN_A_LOT):
            works += self._describe_lot(frames[start : start + _RECORDS_IN_A_LOT])
        return works

    def _describe_lot(self, frames: list[bytes]) -> list[UsualWork | None]:
        # Most records of a general catalogue have no 086, and are not worth outlining.
        outline = self._outliner
        outlines = [outline(frame, self._settings) if frame.find(b"086") > 0 else None for frame in frames]
        read_records = usual_fields.read(outlines, all_dewey=self._all_dewey)
        records = [record for record in read_records if record]
        usual_frames = list(compress(frames, read_records))

        titles = list(map(usual_fields.title, records))
        links = list(map(usual_fields.links, records))
        iris = [self._iris.work(record.id) for record in records]
        lines_of_086s = list(map(self._writer_of_086s.write, records, iris, usual_frames))
        works = map(self._work, records, titles, links, iris, lines_of_086s, usual_frames)
        return [next(works) if record else None for record in read_records]

    def _work(
        self,
        record: UsualRecord,
        title: str | None,
        links: list[str],
        iris: tuple[str, str],
        lines_of_086s: Written086s,
        frame: bytes,
    ) -> UsualWork | None:
        """Put together the lines of one record. Return None if its title proves to be damaged."""
        if title is None:
            title = self._parsed_title(frame)
            if title is None:
                return None
        iri, document = iris
        lines_to_numbers, field_lines_in_digest, field_lines, count, field_count, stems = lines_of_086s

        work = f"<{iri}>"
        serial_line = f"{work} {_IS_SERIAL} .\n" if record.level == SERIAL else ""
        title_line = f"{work} {_LABEL} {text(title)} .\n" if title else ""
        work_lines = f'{work} {_IS_WORK} .\n{serial_line}{work} {_IDENTIFIER} "{record.id}" .\n{title_line}'
        digest = digest_of(f"{work_lines}{lines_to_numbers}{field_lines_in_digest}")

        publication = f"<{document}#publication>"
        links.append(f"{_PUBLICATION} {publication}")
        if record.agency:
            links.append(f'{_CONTROL_AGENCY} "{record.agency}"')
        year = work_links.year_statements(record.field_008[work_links.TYPE_OF_DATE_AND_FIRST_DATE])
        year_line = f"{publication} {year[0]} .\n" if year else ""
        count += _LINES_OF_EVERY_WORK + bool(serial_line) + bool(title_line) + len(links) + len(year)

        if self._only_checked:
            lines = work_lines + field_lines
        else:
            lines = (
                f"{work_lines}"
                f"{lines_to_numbers}"
                f"{lines_about(work, links)}"
                f"{field_lines}"
                f"{year_line}"
                f"{publication} {_ABOUT} {work} .\n"
            )
        return record.id, iri, document, lines.encode(), count, digest, field_count, stems

    def _parsed_title(self, frame: bytes) -> str | None:
        record = self._parse(frame, frozenset(("245",)))
        if record.faults or "245" not in record.fields:
            return None
        return title_of(record.fields["245"][0])

    def _parse(self, frame: bytes, tags: frozenset[str] | None) -> Record:
        """Read some fields in the ordinary way, for the few records that need that."""
        return self._form.parse(frame, ParseSettings(tags, None, self._settings.declared_encoding))
