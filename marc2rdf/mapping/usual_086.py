"""The part of the hot path that writes the lines of a record's 086s. `usual_works` explains the whole.

Nine in ten records have one *plain* 086, like `086 0#$aA 13.2:F 76`: a single SuDoc number, whose first letters are its
agency. Its lines are filled into a template, in half the time that nodes take. Any other 086s are made of nodes.
"""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TypeAlias

from marc2rdf.mapping import field_086, number_agencies, series_numbers
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.usual_fields import UsualRecord
from marc2rdf.marc.record import Record
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.schemes import SUDOCS
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import (
    BF,
    CLASS,
    MC,
    RDF,
    RDFS,
    SCHEMES,
    STATUS,
    Node,
    lines_about,
    serialize_nodes,
    statement,
)

# The work's lines that point to the numbers, the lines of the 086s as the digest covers them, the same as they are to
# be written, the count of the triples, the count of the 086s, and the stems.
Written086s: TypeAlias = tuple[str, str, str, int, int, tuple[str, ...]]
_Parser: TypeAlias = Callable[[bytes, frozenset[str] | None], Record]
# `subject.join(endings)` gives lines about a subject. The first ending is empty, so that the subject starts a line.
_LineEndings: TypeAlias = tuple[str, ...]

# The properties of a number that neither the built-in shapes nor their findings need.
_UNCHECKED = (BF.classificationPortion, BF.itemPortion, CLASS, MC.agency, MC.agencyName, MC.sortKey)
# The lines that every plain 086 has, with the work's line that points to its number.
_LINES_OF_THE_TEMPLATE = 10
_indicators_and_numbers_in = re.compile("\x1e(0?) +\x1fa([^\x1e]*)").findall

_IS_FIELD = statement(RDF.type, MC.GovernmentClassification)
_IS_NUMBER = statement(RDF.type, BF.Classification)
_IS_CANCELLED = statement(BF.status, STATUS.cancinv)
_INDICATES_SUDOCS = statement(MC.indicatedSource, SCHEMES.sudocs)
_ABOUT = MC.about
_CANCELLED_NUMBER = MC.cancelledNumber
_CLASSIFICATION = BF.classification
_ITEM_PORTION = BF.itemPortion
_LABEL = RDFS.label
_MARC = MC.marc
_NUMBER = MC.number
_SORT_KEY = MC.sortKey


class Usual086Writer:
    """Writes the 086s of usual records, whose texts need no escaping. `only_checked` is as for `UsualWorks`."""

    def __init__(self, iris: Iris, default_scheme_code: str, parse: _Parser, only_checked: bool) -> None:
        self._iris = iris
        self._default_scheme_code = default_scheme_code
        self._parse = parse
        self._only_checked = only_checked

    def write(self, record: UsualRecord, iris: tuple[str, str], frame: bytes) -> Written086s:
        """Return the lines of a record's 086s. `iris` are those of its work and its document."""
        iri, document = iris
        work = f"<{iri}>"
        plain_number = record.plain_number
        written_stem, colon, book_number = plain_number.partition(":")
        facts = _facts_of_stem(self._iris, written_stem + colon) if plain_number else None
        if facts is None:
            numbers = [("0", plain_number)] if plain_number else _indicators_and_numbers_in(record.fields_086)
            return self._write_by_nodes(numbers, work, document, frame)
        stems, of_stem, checked_of_stem = facts

        field = f"<{document}#086-1>"
        node = f"<{document}#086-1-a1>"
        first_lines = (
            f"{field} {_IS_FIELD} .\n"
            f'{field} {_MARC} "086 0#$a{plain_number}" .\n'
            f"{field} {_ABOUT} {work} .\n"
            f"{field} {_INDICATES_SUDOCS} .\n"
            f"{field} {_NUMBER} {node} .\n"
            f"{node} {_IS_NUMBER} .\n"
            f'{node} {_LABEL} "{plain_number}" .\n'
        )
        item_line = f'{node} {_ITEM_PORTION} "{book_number.lstrip()}" .\n' if book_number else ""
        key = sudoc.key_as_written(plain_number)
        in_digest = (
            f"{first_lines}{item_line}{node.join(of_stem)}"
            f'{node} {_SORT_KEY} "{key}" .\n'
            f"{node} {_ABOUT} {work} .\n"
        )
        stem_line_count = len(of_stem) - 1
        count = _LINES_OF_THE_TEMPLATE + bool(item_line) + stem_line_count

        lines = in_digest
        if self._only_checked:
            lines = f"{first_lines}{node.join(checked_of_stem)}{node} {_ABOUT} {work} .\n"
        elif series_numbers.has_doubtful_year(plain_number):
            not_years = series_numbers.numbers_in_series(self._evidence(frame), plain_number)
            if not_years:
                lines = lines.replace(f'"{key}"', f'"{sudoc.sort_key(plain_number, not_years)}"')
        return f"{work} {_CLASSIFICATION} {node} .\n", in_digest, lines, count, 1, stems

    def _write_by_nodes(
        self, fields: list[tuple[str, str]], work: str, document: str, frame: bytes
    ) -> Written086s:
        """Write any 086s, each given as its first indicator, which is empty for a blank, and its text after `$a`."""
        about_work = f"{_ABOUT} {work}"
        of_work = []
        nodes = []
        sudoc_numbers = {}
        stems: tuple[str, ...] = ()
        for field_count, (indicator, subfields) in enumerate(fields, 1):
            iri = f"{document}#086-{field_count}"
            numbers = subfields.replace("\x1f", "$")
            scheme_code = SUDOCS if indicator else self._default_scheme_code
            of_field = [_IS_FIELD, f'{_MARC} "086 {indicator or "#"}#$a{numbers}"', about_work]
            if indicator:
                of_field.append(_INDICATES_SUDOCS)
            nodes.append(Node(iri, of_field))

            for place, number in enumerate(numbers.split("$z")):
                statements = [*field_086.number_statements(self._iris, number, scheme_code), about_work]
                if place:
                    node = Node(f"{iri}-z{place}", [*statements, _IS_CANCELLED])
                    of_field.append(f"{_CANCELLED_NUMBER} {node.term}")
                else:
                    node = Node(f"{iri}-a1", statements)
                    of_field.append(f"{_NUMBER} {node.term}")
                of_work.append(f"{_CLASSIFICATION} {node.term}")
                nodes.append(node)
                if scheme_code == SUDOCS:
                    sudoc_numbers[node] = number
                    stems += (sudoc.stem_of(sudoc.split(number)[0]),)

        in_digest, count = serialize_nodes(nodes)
        lines = in_digest
        if self._correct(sudoc_numbers, stems, frame):
            lines, count = serialize_nodes(nodes)
        if self._only_checked:
            lines = "".join(map(_checked_lines, nodes))
        return lines_about(work, of_work), in_digest, lines, count + len(of_work), len(fields), stems

    def _correct(self, numbers: dict[Node, str], stems: tuple[str, ...], frame: bytes) -> bool:
        """Change nodes as `works.describe` does once the digest has been taken. Return False if none needs that."""
        has_other_agency = any(map(number_agencies.needs_correction, stems))
        if not (has_other_agency or any(map(series_numbers.has_doubtful_year, numbers.values()))):
            return False
        description = Description(self._evidence(frame), self._iris, iri="", document="")
        description.stems = stems
        number_agencies.correct_agencies(description, numbers)
        series_numbers.correct_sort_keys(description, numbers)
        return True

    def _evidence(self, frame: bytes) -> Record:
        """Return a stand-in for a record, through which `series_numbers` can read the fields that it needs."""
        record = Record()
        record.reparser = partial(self._parse, frame)
        return record


def _checked_lines(node: Node) -> str:
    return lines_about(node.term, [made for made in node.statements if not made.startswith(_UNCHECKED)])


@lru_cache(maxsize=16384)
def _facts_of_stem(iris: Iris, written_stem: str) -> tuple[tuple[str], _LineEndings, _LineEndings] | None:
    """Return a stem in its one spelling, the lines that it gives a number, and the checked ones among those.

    Return None if the stem's first letters are not its agency.
    """
    stem = sudoc.stem_of(written_stem)
    if number_agencies.needs_correction(stem):
        return None
    endings = [""]
    checked_endings = [""]
    for made in field_086.stem_statements(iris, written_stem):
        endings.append(f" {made} .\n")
        if not made.startswith(_UNCHECKED):
            checked_endings.append(endings[-1])
    return (stem,), tuple(endings), tuple(checked_endings)
