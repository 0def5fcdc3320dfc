"""The hot path: from the bytes of a usual ISO 2709 record straight to its N-Triples.

Nearly all the records in a catalogue of documents are alike. They have an id, a title, some links, and 086s with
nothing but numbers. For those, making a `Record`, a `Description` and its nodes is most of the work. Doing without
them converts such a record in about half the time.

This module has no rules of its own. It writes the lines that `works.describe` would write, in the same order, and
leaves a record with anything unusual in it to that function. `tests/mapping/test_usual_works.py` shows that the two
agree byte for byte.
"""

from functools import lru_cache
from typing import TypeAlias

from marc2rdf.mapping import field_086, number_agencies, series_numbers, work_links
from marc2rdf.mapping.compat import digest_of
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.usual_fields import UsualFieldReader
from marc2rdf.mapping.works import BIBLIOGRAPHIC_LEVEL, SERIAL
from marc2rdf.marc import leader
from marc2rdf.marc.forms import iso2709
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import Record
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.schemes import SUDOCS
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import (
    BF,
    DCTERMS,
    MC,
    RDF,
    RDFS,
    SCHEMA,
    SCHEMES,
    STATUS,
    Node,
    lines_about,
    plain,
    statement,
    text,
)

# The id, the IRI, the document IRI, the N-Triples, their count, the digest, the number of 086s, and the stems.
UsualWork: TypeAlias = tuple[str, str, str, bytes, int, str, int, tuple[str, ...]]
# A subject and the statements about it. It is quicker to make than a `Node`.
_PlainNode: TypeAlias = tuple[str, list[str]]

_BIBLIOGRAPHIC_TYPES = {
    ord(code) for code, format in leader.FORMAT_BY_TYPE.items() if format is leader.Format.BIBLIOGRAPHIC
}
_DELETED = ord("d")
_SERIAL = ord(SERIAL)
_EVIDENCE_OF_YEARS = ParseSettings(series_numbers.TAGS_WITH_EVIDENCE)

_IS_WORK = statement(RDF.type, BF.Work)
_IS_SERIAL = statement(RDF.type, BF.Serial)
_IS_FIELD = statement(RDF.type, MC.GovernmentClassification)
_IS_NUMBER = statement(RDF.type, BF.Classification)
_IS_CANCELLED = statement(BF.status, STATUS.cancinv)
_INDICATES_SUDOCS = statement(MC.indicatedSource, SCHEMES.sudocs)
_ABOUT = MC.about
_CANCELLED_NUMBER = MC.cancelledNumber
_CLASSIFICATION = BF.classification
_CONTROL_AGENCY = MC.controlAgency
_IDENTIFIER = DCTERMS.identifier
_ITEM_PORTION = BF.itemPortion
_LABEL = RDFS.label
_MARC = MC.marc
_NUMBER = MC.number
_PUBLICATION = SCHEMA.publication
_SORT_KEY = MC.sortKey

# Of the properties that a usual record has, these are all that the built-in shapes and their findings need.
CHECKED_PROPERTIES = (
    RDF.type,
    MC.about,
    RDFS.label,
    MC.marc,
    MC.number,
    MC.indicatedSource,
    MC.stem,
    BF.source,
    DCTERMS.identifier,
    MC.cancelledNumber,
)


class UsualWorks:
    """Maps usual records under one set of options, whose id field must be 001."""

    def __init__(
        self, iris: Iris, tags: frozenset[str], default_scheme_code: str, *, all_dewey: bool
    ) -> None:
        self._iris = iris
        self._default_scheme_code = default_scheme_code
        self._read_fields = UsualFieldReader(tags, ignored_tags=() if all_dewey else ("082", "083")).read
        self._facts_of_stem = lru_cache(maxsize=16384)(self._work_out_stem)

    def describe(self, frame: bytes, only_checked: bool = False) -> UsualWork | None:
        """Return all that a record gives, or None if it is not a usual one.

        With `only_checked`, the N-Triples are just those that validation needs, though the count is still of all.
        That saves a third of the SHACL engine's time, which mostly goes on parsing.
        """
        fields = self._read_fields(frame)
        if (
            fields is None
            or frame[leader.RECORD_TYPE] not in _BIBLIOGRAPHIC_TYPES
            or frame[leader.STATUS] == _DELETED
        ):
            return None
        record_id, agency, field_008, title, fields_086, links = fields

        iri, document = self._iris.work(record_id)
        work = f"<{iri}>"
        about_work = f"{_ABOUT} {work}"
        of_work = [_IS_WORK, _IS_SERIAL] if frame[BIBLIOGRAPHIC_LEVEL] == _SERIAL else [_IS_WORK]
        of_work.append(f'{_IDENTIFIER} "{record_id}"')
        if title:
            of_work.append(f"{_LABEL} {text(title)}")
        nodes, stems, doubtful_numbers = self._map_086s(fields_086, document, about_work, of_work)
        work_lines = lines_about(work, of_work)
        field_lines, field_triple_count = _serialized(nodes)
        digest = digest_of(work_lines + field_lines)

        if doubtful_numbers:
            self._correct(doubtful_numbers, stems, frame)
            field_lines, field_triple_count = _serialized(nodes)
        publication = f"<{document}#publication>"
        links[f"{_PUBLICATION} {publication}"] = None
        if agency:
            links[f'{_CONTROL_AGENCY} "{agency}"'] = None
        of_publication = (
            *work_links.year_statements(field_008[work_links.TYPE_OF_DATE_AND_FIRST_DATE]),
            about_work,
        )

        triple_count = len(of_work) + len(links) + field_triple_count + len(of_publication)
        if only_checked:
            lines = _checked_lines([(work, of_work), *nodes])
        else:
            lines = f"{work_lines}{lines_about(work, links)}{field_lines}{lines_about(publication, of_publication)}"
        return record_id, iri, document, lines.encode(), triple_count, digest, len(fields_086), stems

    def _map_086s(
        self, fields: list[tuple[str, ...]], document: str, about_work: str, of_work: list[str]
    ) -> tuple[list[_PlainNode], tuple[str, ...], dict[Node, str]]:
        """Return the nodes of the 086s, their stems, and the numbers that may need correcting. Add to `of_work`."""
        nodes = []
        stems: tuple[str, ...] = ()
        doubtful_numbers = {}
        for count, (indicator, numbers) in enumerate(fields, 1):
            field_iri = f"{document}#086-{count}"
            printed = numbers.replace("\x1f", "$")
            of_field = [_IS_FIELD, f'{_MARC} "086 {indicator or "#"}#$a{printed}"', about_work]
            if indicator:
                of_field.append(_INDICATES_SUDOCS)
            nodes.append((f"<{field_iri}>", of_field))

            for place, number in enumerate(printed.split("$z")):
                node = f"<{field_iri}-z{place}>" if place else f"<{field_iri}-a1>"
                if indicator or self._default_scheme_code == SUDOCS:
                    written_stem, colon, book_number = number.partition(":")
                    stem, of_stem, has_other_agency = self._facts_of_stem(written_stem + colon)
                    stems += (stem,)
                    of_number = [_IS_NUMBER, f'{_LABEL} "{number}"']
                    if book_number:
                        of_number.append(f'{_ITEM_PORTION} "{book_number.lstrip()}"')
                    of_number += of_stem
                    of_number.append(f'{_SORT_KEY} "{sudoc.key_as_written(number)}"')
                    if has_other_agency or series_numbers.has_doubtful_year(number):
                        doubtful_numbers[Node(plain(node), of_number)] = number
                else:
                    of_number = field_086.number_statements(self._iris, number, self._default_scheme_code)
                of_number.append(about_work)
                if place:
                    of_field.append(f"{_CANCELLED_NUMBER} {node}")
                    of_number.append(_IS_CANCELLED)
                else:
                    of_field.append(f"{_NUMBER} {node}")
                of_work.append(f"{_CLASSIFICATION} {node}")
                nodes.append((node, of_number))
        return nodes, stems, doubtful_numbers

    def _work_out_stem(self, written_stem: str) -> tuple[str, tuple[str, ...], bool]:
        """Return a stem in its one spelling, what is true of its numbers, and whether their agency is corrected."""
        stem = sudoc.stem_of(written_stem)
        return (
            stem,
            field_086.stem_statements(self._iris, written_stem),
            number_agencies.needs_correction(stem),
        )

    def _correct(self, numbers: dict[Node, str], stems: tuple[str, ...], frame: bytes) -> None:
        """Change the statements of some numbers as `works.describe` does once the digest has been taken."""
        needs_evidence = any(map(series_numbers.has_doubtful_year, numbers.values()))
        evidence = iso2709.parse(frame, _EVIDENCE_OF_YEARS) if needs_evidence else Record()
        description = Description(evidence, self._iris, iri="", document="")
        description.stems = stems
        number_agencies.correct_agencies(description, numbers)
        series_numbers.correct_sort_keys(description, numbers)


def _serialized(nodes: list[_PlainNode]) -> tuple[str, int]:
    """Return the N-Triples of some nodes, and their count."""
    lines = ""
    count = 0
    for subject, statements in nodes:
        lines += lines_about(subject, statements)
        count += len(statements)
    return lines, count


def _checked_lines(nodes: list[_PlainNode]) -> str:
    lines = ""
    for subject, statements in nodes:
        lines += lines_about(subject, [made for made in statements if made.startswith(CHECKED_PROPERTIES)])
    return lines
